package topicfile

import (
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// This file has what MALLET's three files share. Each of them has a file of its own.

// eachLine visits the rest of the lines that are not blank. MALLET ends every line, and its files
// have no totals, so a missing line end is the only sign that one is cut off.
func eachLine(lines *text.Lines, visit func(line string) error) error {
	for {
		if _, ok := nextFilled(lines); !ok {
			return lines.Err()
		}
		if !lines.Ended() {
			return lines.Errorf(lines.Line(), "the last line has no line end, so the file looks cut off; "+
				"copy it again, or end the line if it is whole")
		}
		if err := visit(strings.TrimFunc(lines.Text(), isASCIISpace)); err != nil {
			return err
		}
	}
}

// checkWords refuses a model with no words, or with a word twice.
func (t *Topics) checkWords(in *input) error {
	if t.Words == 0 {
		return in.errorf(0, "the file has no words; give a file that MALLET wrote after training")
	}
	_, err := wordIDs(in, t.Vocabulary)
	return err
}

// isASCIISpace reports whether r separates MALLET's fields. Others, such as a no-break space, can be in its words.
func isASCIISpace(r rune) bool { return r == ' ' || r >= '\t' && r <= '\r' }
