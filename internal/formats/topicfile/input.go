// Package topicfile reads topic models and documents as gensim, scikit-learn, MALLET and lda-c write them.
//
// Where a file can be read in two ways, the result is an error that names the doubt. Errors read
// "name:line: cause; fix", and name the flags of smc lda.
package topicfile

import (
	"bytes"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"unicode"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

const (
	maxTopics  = 1 << 16
	maxWords   = 1 << 22 // in a text file
	maxEntries = 1 << 28 // topics times words
	maxListed  = 1 << 26 // the same, in a text file that lists them all
	maxTokens  = 1 << 22 // in one document

	maxModelBytes = 8 << 30 // of text
	anySize       = math.MaxInt64
)

// An input is a file that is read once, so that it may be a pipe.
type input struct {
	name  string
	file  *os.File
	size  int64 // 0 if unknown
	isNPY bool
	start *bytes.Buffer // read to detect the format, and not yet consumed
	read  atomic.Int64  // bytes consumed
}

// open opens a file, and refuses the binary forms in which the tools save their own objects. It
// also refuses a file whose size shows that it has more than maxBytes of text; 0 means 1 GiB.
func open(path string, maxBytes int64) (*input, error) {
	in := &input{name: path, start: new(bytes.Buffer)}
	info, err := os.Stat(path)
	if err != nil {
		return nil, in.systemError(err)
	}
	if info.IsDir() {
		return nil, in.errorf(0, "this is a folder; give the path of a file")
	}
	if info.Mode().IsRegular() {
		in.size = info.Size()
	}
	if in.file, err = os.Open(path); err != nil {
		return nil, in.systemError(err)
	}
	tooLarge := text.CheckSize(path, in.file, maxBytes) // before reading moves the file's position
	err = in.sniff()
	if err == nil && !in.isNPY {
		err = tooLarge
	}
	if err != nil {
		in.file.Close()
		return nil, err
	}
	return in, nil
}

func (in *input) sniff() error {
	if _, err := io.CopyN(in.start, in.file, 256); err != nil && err != io.EOF {
		return in.systemError(err)
	}
	start := in.start.String()
	switch {
	case strings.HasPrefix(start, "PK\x03\x04") && strings.Contains(start, ".npy"):
		return in.errorf(0, "this is an .npz archive of arrays; "+
			"save topics or α with numpy.save, and documents with scipy.io.mmwrite")
	case len(start) > 1 && start[0] == 0x80 && start[1] >= 2 && start[1] <= 5:
		return in.errorf(0, "this is a Python pickle; "+
			"load it in Python, and export the topics with numpy.save and the words as text")
	case strings.HasPrefix(start, "\xac\xed\x00\x05"):
		return in.errorf(0, "this is a serialised Java object; "+
			"give MALLET's --output-state for the topics, and plain text for the documents")
	}
	in.isNPY = strings.HasPrefix(start, npyMagic)
	return nil
}

func (in *input) Read(p []byte) (n int, err error) {
	if in.start.Len() > 0 {
		n, err = in.start.Read(p)
	} else {
		n, err = in.file.Read(p)
	}
	in.read.Add(int64(n))
	return n, err
}

// head returns the first lines that are not blank, trimmed, and consumes nothing.
func (in *input) head() ([]string, error) {
	const (
		enoughLines = 100
		enoughBytes = 1 << 16
		mostLines   = 1 << 16 // blank ones included
	)
	again := io.MultiReader(bytes.NewReader(bytes.Clone(in.start.Bytes())), io.TeeReader(in.file, in.start))
	lines := text.NewLines(in.name, again, 0)
	var head []string
	size := 0
	wantsMore := func() bool { return len(head) < enoughLines && size < enoughBytes && lines.Line() < mostLines }
	for wantsMore() && lines.Next() {
		if line := strings.TrimSpace(lines.Text()); line != "" {
			head = append(head, line)
			size += len(line)
		}
	}
	return head, lines.Err()
}

// lines consumes the file as the text of a model.
func (in *input) lines() *text.Lines { return text.NewLines(in.name, in, maxModelBytes) }

// errorf returns an error that reads "name:line: cause". Line 0 stands for the whole file.
func (in *input) errorf(line int, format string, args ...any) error {
	return text.Errorf(in.name, line, format, args...)
}

func (in *input) systemError(err error) error {
	return in.errorf(0, "%w", text.WithoutPath(err))
}

// checkFormat accepts one of formats, or "".
func (in *input) checkFormat(format string, formats []string) error {
	if format != "" && !slices.Contains(formats, format) {
		return in.errorf(0, "the format %q is unknown; use one of %s", format, strings.Join(formats, ", "))
	}
	return nil
}

// hasLetters reports whether s has a letter that cannot be part of a number.
func hasLetters(s string) bool {
	return strings.ContainsFunc(s, func(r rune) bool { return unicode.IsLetter(r) && r != 'e' && r != 'E' })
}

// count returns how many of the strings pass the test.
func count(all []string, test func(string) bool) int {
	n := 0
	for _, s := range all {
		if test(s) {
			n++
		}
	}
	return n
}
