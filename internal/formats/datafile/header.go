package datafile

import (
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// firstAbsent returns the position of the first name that row lacks, or -1.
func firstAbsent(row text.Row, names []string) int {
	return slices.IndexFunc(names, func(name string) bool { return len(row.Find(name)) == 0 })
}

// findColumns returns the position of each name in a header that has them all. Letter case decides
// only between columns such as x and X.
func findColumns(lines *text.Lines, header text.Row, names []string) ([]int, error) {
	at := make([]int, len(names))
	for i, name := range names {
		found := header.Find(name)
		if len(found) > 1 {
			found = slices.DeleteFunc(found, func(i int) bool { return header.Cells[i] != name })
		}
		if len(found) != 1 {
			return nil, lines.Errorf(header.Line, "several columns are named %s; delete or rename all but one", text.Quote(name))
		}
		at[i] = found[0]
	}
	return at, nil
}

// explainNoHeader returns the error for a file in which no row has all the names. It takes the first
// of the widest rows near the top to be the header.
func explainNoHeader(lines *text.Lines, file *text.Table, names []string) error {
	const (
		searched = 21 // rows
		listed   = 30 // columns
	)
	var header text.Row
	for range searched {
		if !file.Next() {
			break
		}
		row := file.Row()
		if len(header.Cells) > 1 && slices.ContainsFunc(row.Cells, text.IsNumber) {
			break
		}
		if len(row.Cells) > len(header.Cells) {
			header = text.Row{Line: row.Line, Cells: slices.Clone(row.Cells)}
		}
	}
	if err := file.Err(); err != nil {
		return err
	}
	absent := firstAbsent(header, names)
	if len(header.Cells) == 0 || absent < 0 {
		return lines.Errorf(header.Line, "the file has no table; start it with a header, and add a row for each node")
	}
	var quoted []string
	for _, cell := range header.Cells[:min(listed, len(header.Cells))] {
		quoted = append(quoted, text.Quote(cell))
	}
	if len(header.Cells) > listed {
		quoted = append(quoted, "...")
	}
	fix := "name one of these, or correct the header"
	if !slices.ContainsFunc(header.Cells[min(1, len(header.Cells)-1):], isWord) {
		fix = "add a header that names the columns"
	}
	return lines.Errorf(header.Line, "no column is named %s among %s; %s",
		text.Quote(names[absent]), strings.Join(quoted, ", "), fix)
}
