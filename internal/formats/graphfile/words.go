package graphfile

import (
	"io"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// words streams the rows of a file whose values hold no spaces, without its empty rows and comments.
type words struct {
	lines *text.Lines
	table *text.Table
	row   []string // what is left of the current row
	line  int      // of the current row, or of the last one after the end
}

func newWords(name string, r io.Reader) (*words, error) {
	lines := text.NewLines(name, r, 0)
	table, err := text.NewTable(lines, text.TableSettings{Ragged: true})
	return &words{lines: lines, table: table}, err
}

// nextRow returns false at the end and on an error, which w.table holds.
func (w *words) nextRow() bool {
	w.row = nil
	for len(w.row) == 0 && w.table.Next() {
		row := w.table.Row()
		values, _, _ := strings.Cut(strings.Join(row.Cells, " "), " #")
		w.row = strings.Fields(values)
		w.line = row.Line
	}
	return len(w.row) > 0
}

// next takes one word, from the next row if the current one is used up.
func (w *words) next() (string, bool) {
	if len(w.row) == 0 && !w.nextRow() {
		return "", false
	}
	word := w.row[0]
	w.row = w.row[1:]
	return word, true
}

// quote returns the rest of the row for an error message.
func (w *words) quote() string { return text.Quote(strings.Join(w.row, " ")) }

// errorf returns an error at the current row, unless reading has failed, which is then the cause.
func (w *words) errorf(format string, args ...any) error {
	if err := w.table.Err(); err != nil {
		return err
	}
	return w.lines.Errorf(w.line, format, args...)
}
