package text

import (
	"bufio"
	"cmp"
	"compress/flate"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
)

const (
	bufferSize = 64 << 10
	gzipMagic  = "\x1f\x8b"
)

// A source gives a file's bytes, decompressed, up to a limit. Its first error is final.
type source struct {
	r       io.Reader
	gzipped bool
	limit   int64
	read    int64
	err     error
}

func newSource(r io.Reader, limit int64) *source {
	buffered := bufio.NewReaderSize(r, bufferSize)
	s := &source{r: buffered, limit: limit}
	magic, err := buffered.Peek(len(gzipMagic))
	if err == io.EOF {
		s.r = strings.NewReader(string(magic))
		return s
	}
	if string(magic) == gzipMagic {
		s.gzipped = true
		if s.r, err = gzip.NewReader(buffered); err == io.EOF {
			err = io.ErrUnexpectedEOF
		}
	}
	s.err = s.explain(err)
	return s
}

func (s *source) Read(p []byte) (int, error) {
	if s.err != nil {
		return 0, s.err
	}
	n, err := s.r.Read(p)
	s.err = s.explain(err)
	if room := s.limit - s.read; int64(n) > room {
		n = int(room)
		s.err = tooMuchText(s.limit)
	}
	s.read += int64(n)
	return n, s.err
}

// CheckSize refuses r if it is a regular file, not gzipped, with more than maxBytes left to read; 0 means 1 GiB.
// It consumes nothing. [NewLines] calls it, so only a reader that wraps the file needs to.
func CheckSize(name string, r io.Reader, maxBytes int64) error {
	file, ok := r.(*os.File)
	if !ok {
		return nil
	}
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	limit := cmp.Or(maxBytes, defaultMaxBytes)
	at, err := file.Seek(0, io.SeekCurrent)
	if err != nil || info.Size()-at <= limit {
		return nil
	}
	var magic [len(gzipMagic)]byte
	if _, err := file.ReadAt(magic[:], at); err != nil || string(magic[:]) == gzipMagic {
		return nil
	}
	return Errorf(name, 0, "%w", tooMuchText(limit))
}

func tooMuchText(limit int64) error {
	return fmt.Errorf("the file holds more than the limit of %s of text", sizeName(limit))
}

// explain rewords the errors of gzip and of the file system. Others, nil and io.EOF included, pass through.
func (s *source) explain(err error) error {
	if err == nil {
		return nil
	}
	var corrupt flate.CorruptInputError
	switch {
	case s.gzipped && errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("the gzip data is cut off; copy or download the file again")
	case errors.Is(err, gzip.ErrChecksum), errors.Is(err, gzip.ErrHeader), errors.As(err, &corrupt):
		return errors.New("the gzip data is damaged; copy or download the file again")
	}
	return WithoutPath(err)
}

// WithoutPath drops the operation and path from a file system error, since the message starts with the name.
func WithoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
