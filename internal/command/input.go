package command

import (
	"cmp"
	"context"
	"io"
	"os"
)

// Until returns what load does or, as soon as ctx ends, the cause of that. Nothing can stop a load that
// waits for a pipe to open, so it is left running, and must write to nothing that the caller uses.
func Until[T any](ctx context.Context, load func() (T, error)) (T, error) {
	var loaded, none T
	done := make(chan error, 1)
	go func() {
		var err error
		loaded, err = load()
		done <- err
	}()
	select {
	case err := <-done:
		if err != nil {
			return none, cmp.Or(context.Cause(ctx), err)
		}
		return loaded, nil
	case <-ctx.Done():
		return none, context.Cause(ctx)
	}
}

// ReadUntil is [Until] for reading one file. It closes the file when ctx ends, which stops read too.
func ReadUntil[T any](ctx context.Context, path string, read func(io.Reader) (T, error)) (T, error) {
	return Until(ctx, func() (none T, _ error) {
		file, err := os.Open(path)
		if err != nil {
			return none, err
		}
		defer file.Close()
		stop := context.AfterFunc(ctx, func() { file.Close() })
		defer stop()
		return read(file)
	})
}
