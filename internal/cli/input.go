package cli

import (
	"cmp"
	"context"
	"io"
	"iter"
	"os"

	"github.com/smcgraph/smcgraph/models/lda"
)

// until returns what load does or, as soon as ctx ends, the cause of that. Nothing can stop a load that
// waits for a pipe to open, so it is left running, and must write to nothing that the caller uses.
func until[T any](ctx context.Context, load func() (T, error)) (T, error) {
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

// readUntil is until for reading one file. It closes the file when ctx ends, which stops read too.
func readUntil[T any](ctx context.Context, path string, read func(io.Reader) (T, error)) (T, error) {
	return until(ctx, func() (none T, _ error) {
		file, err := os.Open(path)
		if err != nil {
			return none, err
		}
		defer file.Close()
		defer context.AfterFunc(ctx, func() { file.Close() })()
		return read(file)
	})
}

// ldaInput is a topic model and its open file of documents.
type ldaInput struct {
	model  *lda.Model
	corpus *lda.Corpus
	notes  []string
}

// openLDA reads a model and opens its documents. The caller closes the corpus.
func openLDA(ctx context.Context, files lda.Files, docs, format string) (ldaInput, error) {
	return until(ctx, func() (in ldaInput, err error) {
		if in.model, in.notes, err = files.Read(); err == nil {
			in.corpus, err = in.model.Open(docs, format)
		}
		return in, err
	})
}

// documents reads the corpus, which fails with the cause once ctx ends.
func (in ldaInput) documents(ctx context.Context) iter.Seq2[lda.Document, error] {
	return func(yield func(lda.Document, error) bool) {
		defer context.AfterFunc(ctx, func() { in.corpus.Close() })()
		for d, err := range in.corpus.All() {
			if err != nil {
				err = cmp.Or(context.Cause(ctx), err)
			}
			if !yield(d, err) {
				return
			}
		}
	}
}
