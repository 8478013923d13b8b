// Package text reads text files as people, Windows and spreadsheets save them. Every file format is built on it.
//
// [Lines] gives the lines of a file as UTF-8. [Table] splits them into cells, and [Numbers] reads
// cells as numbers. Where a file can be read in two ways, the result is an error rather than a guess.
// Errors read "name:line: cause; fix".
//
// The same three read a stream whose rows must be answered as they arrive: see [NewLiveLines]. What the later rows
// of a file would have settled is then settled by the rows so far, and a row that contradicts it is an error.
package text

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
)

const (
	defaultMaxBytes = 1 << 30
	maxLineBytes    = 64 << 20
)

// Lines streams the lines of a text file. It undoes gzip, byte-order marks, UTF-16 and Windows-1252,
// accepts LF, CRLF and CR as line ends, and refuses binary files and lines longer than 64 MiB.
type Lines struct {
	name     string
	r        *bufio.Reader
	live     bool // the next line may not have been written yet
	encoding encoding
	raw      []byte // the current line as read
	text     []byte // the current line as UTF-8
	line     int
	afterCR  bool // the last line ended in CR, so an LF next belongs to it
	done     bool
	err      error
}

// NewLines reads r, which errors call name. It refuses more than maxBytes of text, counted after
// decompression; 0 means 1 GiB. If [CheckSize] can refuse r, no line is returned.
func NewLines(name string, r io.Reader, maxBytes int64) *Lines {
	tooLarge := CheckSize(name, r, maxBytes) // before reading moves the file's position
	l := &Lines{name: name}
	l.start(r, cmp.Or(maxBytes, defaultMaxBytes))
	if l.err == nil && tooLarge != nil {
		l.stop(tooLarge)
	}
	return l
}

// NewLiveLines reads a stream of any length, such as a pipe. It waits for the first line, and neither the result
// nor a [Table] of it ever waits for more than the line or row that is asked for.
//
// As in a file, the last line needs no line end. Where that may mean that the writer died in the middle of a
// number, ask [Lines.Ended] before trusting a row.
func NewLiveLines(name string, r io.Reader) *Lines {
	l := &Lines{name: name, live: true}
	l.start(r, math.MaxInt64)
	return l
}

// start finds out how the text is packed and encoded.
func (l *Lines) start(r io.Reader, maxBytes int64) {
	var err error
	l.r, l.encoding, err = sniff(newSource(r, maxBytes), l.live)
	if err != nil {
		l.stop(l.Errorf(0, "%w", err))
	}
}

func (l *Lines) stop(err error) {
	l.done = true
	l.err = err
}

// Next moves to the next line. It returns false at the end and on an error; see [Lines.Err].
// A line that an error cuts short is never returned.
func (l *Lines) Next() bool {
	if l.done {
		return false
	}
	err := l.readRaw()
	if err == io.EOF {
		l.done = true
		if len(l.raw) == 0 {
			return false
		}
		err = nil
	}
	l.line++
	if err == nil {
		l.text, err = l.encoding.decode(l.raw)
	}
	if err != nil {
		l.stop(l.Errorf(l.line, "%w", err))
	}
	return err == nil
}

// readRaw fills l.raw up to the next line end. It returns io.EOF if the file ends first.
func (l *Lines) readRaw() error {
	l.raw = l.raw[:0]
	for {
		if _, err := l.r.Peek(1); err != nil {
			return err
		}
		// Peek and Discard cannot fail within the buffered bytes.
		chunk, _ := l.r.Peek(l.r.Buffered())
		endsCRLF := l.afterCR && chunk[0] == '\n'
		l.afterCR = false
		if endsCRLF {
			l.r.Discard(1)
			continue
		}
		end := bytes.IndexAny(chunk, "\r\n")
		if end < 0 {
			end = len(chunk)
		}
		if len(l.raw)+end > maxLineBytes {
			return fmt.Errorf("the line is longer than the limit of %s; check that this is the right file",
				sizeName(maxLineBytes))
		}
		l.raw = append(l.raw, chunk[:end]...)
		if end < len(chunk) {
			l.afterCR = chunk[end] == '\r'
			l.r.Discard(end + 1)
			return nil
		}
		l.r.Discard(end)
	}
}

// Bytes returns the current line without its line end. The next call to [Lines.Next] overwrites it.
func (l *Lines) Bytes() []byte { return l.text }

// Text returns the current line without its line end.
func (l *Lines) Text() string { return string(l.text) }

// Line returns the number of the current line, counted from 1.
func (l *Lines) Line() int { return l.line }

// Ended reports whether the current line has a line end. Only the last line of a file can lack one.
func (l *Lines) Ended() bool { return !l.done }

// Err returns the error that stopped [Lines.Next], or nil at the end of a sound file.
func (l *Lines) Err() error { return l.err }

// Errorf returns an error that reads "name:line: cause". Line 0 stands for the whole file.
func (l *Lines) Errorf(line int, format string, args ...any) error {
	return Errorf(l.name, line, format, args...)
}
