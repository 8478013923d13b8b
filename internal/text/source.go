package text

import (
	"bufio"
	"compress/flate"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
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
		s.err = fmt.Errorf("the file holds more than the limit of %s of text", sizeName(s.limit))
	}
	s.read += int64(n)
	return n, s.err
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
	return withoutPath(err)
}

// withoutPath drops the operation and path from a file system error, since the message starts with the name.
func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
