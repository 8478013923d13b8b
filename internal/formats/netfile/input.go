package netfile

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

const (
	maxTextBytes = 256 << 20
	maxLines     = 1 << 25

	// The bytes that are charged. The last two allow for the copies that a growing slice leaves behind.
	numberBytes = 8   // for a table entry or an index
	recordBytes = 192 // for a variable, a state's name, a factor or a statement
	letterBytes = 4   // for a byte of BIF that is kept
)

// An input is a file being read, and the memory that is left for what it holds.
type input struct {
	lines       *text.Lines
	rest        []byte // of the current line
	err         error
	room, limit float64
	settings    Settings

	namedScopes int    // of a UAI file, those with a comment in the style of aGrUM
	observed    string // the state that a property of the current BIF block gives as observed
}

func newInput(name string, r io.Reader, memory int64) *input {
	return &input{lines: text.NewLines(name, r, maxTextBytes), room: float64(memory), limit: float64(memory)}
}

func (in *input) line() int { return in.lines.Line() }

// nextLine returns false at the end, and after setting in.err.
func (in *input) nextLine() bool {
	in.rest = nil
	switch {
	case in.err != nil:
		return false
	case !in.lines.Next():
		in.err = in.lines.Err()
		return false
	case in.line() > maxLines:
		in.err = in.lines.Errorf(in.line(), "the file has more than the limit of %d lines", maxLines)
		return false
	}
	in.rest = in.lines.Bytes()
	return true
}

// skipToWord passes over spaces and comments, which start with # or are lines that start with the word c.
// It returns false if nothing else is left.
func (in *input) skipToWord() bool {
	for {
		in.rest = bytes.TrimLeftFunc(in.rest, unicode.IsSpace)
		if len(in.rest) > 0 && in.rest[0] != '#' {
			return true
		}
		if !in.nextLine() {
			return false
		}
		if rest, ok := bytes.CutPrefix(in.rest, []byte("c")); ok && (len(rest) == 0 || rest[0] <= ' ') {
			in.rest = nil
		}
	}
}

// word takes the next word, or returns "" at the end.
func (in *input) word() string {
	if !in.skipToWord() {
		return ""
	}
	end := bytes.IndexFunc(in.rest, func(r rune) bool { return r == '#' || unicode.IsSpace(r) })
	if end < 0 {
		end = len(in.rest)
	}
	word := in.rest[:end]
	in.rest = in.rest[end:]
	return string(word)
}

// errorf returns an error at a line, unless reading has failed, which is then the cause.
func (in *input) errorf(line int, format string, args ...any) error {
	if in.err != nil {
		return in.err
	}
	return in.lines.Errorf(line, format, args...)
}

// reserve reports whether there is room for so many more bytes, and takes it.
func (in *input) reserve(bytes float64) bool {
	in.room -= bytes
	return in.room >= 0
}

// tooLarge is the error for what reserve found no room for.
func (in *input) tooLarge(line int, format string, args ...any) error {
	return in.errorf(line, "%s takes the model past the limit of %.4g MiB for its tables and names",
		fmt.Sprintf(format, args...), in.limit/(1<<20))
}

// parseEntry reads an entry of a table. If it is not one, fault says why.
func parseEntry(word string) (value float64, fault string) {
	value, err := strconv.ParseFloat(word, 64)
	switch {
	case math.IsNaN(value) || math.IsInf(value, 0):
		return 0, "is not finite; give a finite number"
	case err != nil || strings.ContainsAny(word, "xX_"):
		return 0, "is not a number; write it like 0.25 or 2.5e-7"
	case value < 0:
		return 0, "is negative; give probabilities or weights, not their logarithms"
	case value == 0 && hasNonzeroDigit(word):
		return 0, "is too small for a 64-bit float; scale the table, or write 0"
	}
	return math.Abs(value), "" // −0 is 0
}

// hasNonzeroDigit reports whether a number has a digit other than 0 before its exponent.
func hasNonzeroDigit(number string) bool {
	first := strings.IndexAny(number, "123456789eE")
	return first >= 0 && number[first] != 'e' && number[first] != 'E'
}

// List writes names for an error message, and shortens a long list. That then starts
// with the names that contain the wanted one, whatever their letter case.
func List(names []string, wanted string) string {
	const most = 60
	wanted = strings.ToLower(wanted)
	kept := names
	if len(names) > most {
		var like, unlike []string
		for _, name := range names {
			if strings.Contains(strings.ToLower(name), wanted) {
				like = append(like, name)
			} else {
				unlike = append(unlike, name)
			}
		}
		kept = append(like, unlike...)
	}
	var quoted []string
	for _, name := range kept[:min(len(kept), most)] {
		quoted = append(quoted, text.Quote(name))
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(names)-most)
	}
	return strings.Join(quoted, ", ")
}
