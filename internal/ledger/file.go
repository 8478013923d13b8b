package ledger

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// A file is a checkpoint that this process alone may write. The lock is on a
// second file, since the checkpoint itself is replaced whenever it is saved.
type file struct {
	name, path string // as given, and with links followed
	lock       *flock.Flock
}

func claim(name string) (*file, error) {
	f := &file{name: name, path: followLinks(name)}
	if info, err := os.Stat(f.path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s cannot be a checkpoint: it is not a plain file", name)
	}
	for {
		f.lock = flock.New(f.path+".lock", flock.SetPermissions(0o666), flock.SetFlag(os.O_CREATE|os.O_RDWR))
		switch locked, err := f.lock.TryLock(); {
		case errors.Is(err, errors.ErrUnsupported): // as on some parallel file systems
			return f, nil
		case err != nil:
			return nil, fmt.Errorf("cannot write %s: %w", name, cause(err))
		case !locked:
			return nil, fmt.Errorf("%s is in use by another process", name)
		}
		// The last owner removes the lock's file, so this one may be gone.
		held, err := f.lock.Stat()
		if err != nil { // there is no telling
			return f, nil
		}
		if named, err := os.Stat(f.lock.Path()); err == nil && os.SameFile(held, named) {
			return f, nil
		}
		f.lock.Close()
	}
}

// followLinks also follows one to a file that is not there yet.
func followLinks(path string) string {
	for range 40 {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			folder, _ := filepath.Split(path)
			target = folder + target
		}
		path = target
	}
	return path
}

func (f *file) release() {
	// Windows removes no open file, and elsewhere it must go while it is held.
	err := os.Remove(f.lock.Path())
	f.lock.Close()
	if err != nil {
		os.Remove(f.lock.Path())
	}
}

// replace leaves either the old content or all of the new, even if the power fails.
func (f *file) replace(content io.WriterTo) error {
	temporary := f.path + ".saving"
	os.Remove(temporary) // of a process that was killed
	err := f.writeNew(temporary, content)
	if err == nil {
		err = os.Rename(temporary, f.path)
	}
	if err != nil {
		os.Remove(temporary)
		return fmt.Errorf("cannot save %s, which is left as it was: %w", f.name, cause(err))
	}
	if folder, err := os.Open(filepath.Dir(f.path)); err == nil {
		_ = folder.Sync() // not every system can
		folder.Close()
	}
	return nil
}

// writeNew writes a new file through to the disk, with the checkpoint's mode.
func (f *file) writeNew(path string, content io.WriterTo) error {
	out, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	if old, err := os.Stat(f.path); err == nil {
		_ = out.Chmod(old.Mode()) // not every file system has modes
	}
	_, err = content.WriteTo(out)
	if err == nil {
		err = out.Sync()
	}
	closeErr := out.Close()
	return cmp.Or(err, closeErr)
}

// cause drops the name of a file that the user did not give.
func cause(err error) error {
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		return path.Err
	}
	return err
}
