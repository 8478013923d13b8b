package topicfile

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// readTable reads a matrix from text. Its rows and columns may have labels, as pandas and R write them.
func readTable(in *input) (*matrix, error) {
	m := &matrix{in: in}
	var header []string
	labels := 0 // columns of labels
	// A word such as #news makes a comment of its row, which would give every later word the wrong id.
	isLabelledRow := func(row text.Row) bool {
		cells := len(row.Cells)
		if cells < 2 || count(row.Cells[1:], text.IsNumber) < cells-1 {
			return false
		}
		if m.rows > 0 {
			return labels == 1 && cells == 1+m.columns
		}
		return cells == len(header) || header == nil && cells > 2 && isName(row.Cells[0])
	}
	table, err := text.NewTable(in.lines(), text.TableSettings{IsHeader: isHeader, IsData: isLabelledRow})
	if err != nil {
		return nil, err
	}
	header = table.Header.Cells
	numbers := table.Numbers()
	blankCorner := len(header) > 0 && header[0] == ""
	var logZeros []int // positions of -inf, which text.Numbers refuses
	for ; table.Next(); m.rows++ {
		row := table.Row()
		if m.rows == 0 && (blankCorner || isName(row.Cells[0])) {
			labels = 1
		}
		if labels == 1 {
			m.rowNames = append(m.rowNames, strings.Clone(row.Cells[0]))
		}
		m.columns, m.lines = len(row.Cells)-labels, append(m.lines, row.Line)
		if m.columns > maxListed/len(m.lines) {
			return nil, in.errorf(row.Line, "the table exceeds the limit of %d entries for a text file; save it with numpy.save", maxListed)
		}
		if err := checkSize(in, row.Line, 0, len(m.lines)-1); err != nil { // the first row may only number the columns
			return nil, err
		}
		for j, cell := range row.Cells[labels:] {
			if strings.EqualFold(cell, "-inf") || strings.EqualFold(cell, "-infinity") {
				logZeros, cell = append(logZeros, m.rows*m.columns+j), "0"
			}
			if err := numbers.Add(row.Line, "weight", cell); err != nil {
				return nil, err
			}
		}
	}
	if err := table.Err(); err != nil {
		return nil, err
	}
	if labels == 1 && !blankCorner && 2*count(m.rowNames, text.IsNumber) >= m.rows {
		return nil, in.errorf(m.lines[0], "weight %s is not a number; write it like 0.25, or give every row a name", text.Quote(m.rowNames[0]))
	}
	if m.values, err = numbers.Values(); err != nil || len(m.values) == 0 {
		return m, err
	}
	for _, i := range logZeros {
		m.values[i] = math.Inf(-1)
	}
	if len(header) > 0 {
		m.columnNames = header[labels:]
	}
	m.dropNumbering()
	return m, nil
}

func isHeader(row text.Row, first bool) bool {
	rest := row.Cells[1:]
	return 2*count(rest, isName) > len(rest) || first && row.Cells[0] == "" && isNumbering(rest)
}

// isName reports whether a cell is a label, rather than a number or a missing one.
func isName(cell string) bool {
	switch strings.ToLower(strings.TrimLeft(cell, "+-")) {
	case "nan", "na", "inf", "infinity":
		return false
	}
	return hasLetters(cell)
}

// isNumbering reports whether labels only count, like 0, 1, 2 or V1, V2, V3.
func isNumbering(labels []string) bool {
	if len(labels) == 0 {
		return false
	}
	prefix := strings.TrimRight(labels[0], "0123456789")
	start, err := strconv.Atoi(labels[0][len(prefix):])
	for i, label := range labels {
		if err != nil || start > 1 || label != prefix+strconv.Itoa(start+i) {
			return false
		}
	}
	return true
}

// dropNumbering removes a first row or column that only numbers the others, and forgets labels that do.
func (m *matrix) dropNumbering() {
	fractions := slices.ContainsFunc(m.values, func(x float64) bool { return x != math.Floor(x) })
	rowSums, columnSums := sums(m.values, m.columns)
	normalised := allOne(rowSums) || allOne(columnSums)
	counts := func(n, step int, totals []float64) bool {
		for i := range n {
			if m.values[i*step] != m.values[0]+float64(i) {
				return false
			}
		}
		// A short run may be weights, and among whole numbers 1, 2, 3 may be counts. So 1, 2 numbers
		// two topics only if each sums to 1 without it.
		if m.values[0] == 0 {
			return n > 2 || n == 2 && fractions && !normalised
		}
		return m.values[0] == 1 && fractions && (n > 2 || n == 2 && allOne([]float64{totals[0] - 1, totals[1] - 2}))
	}
	if m.columnNames == nil && m.rows > 1 && counts(m.columns, 1, columnSums) {
		m.rows, m.values, m.lines = m.rows-1, m.values[m.columns:], m.lines[1:]
		if m.rowNames != nil {
			m.rowNames = m.rowNames[1:]
		}
		m.notes = append(m.notes, "The first row only numbers the columns, and was left out.")
	}
	if m.rowNames == nil && m.columns > 1 && counts(m.rows, m.columns, rowSums[len(rowSums)-m.rows:]) {
		m.values = transpose(transpose(m.values, m.columns)[m.rows:], m.rows)
		m.columns--
		if m.columnNames != nil {
			m.columnNames = m.columnNames[1:]
		}
		m.notes = append(m.notes, "The first column only numbers the rows, and was left out.")
	}
	if isNumbering(m.rowNames) {
		m.rowNames = nil
	}
	if isNumbering(m.columnNames) {
		m.columnNames = nil
	}
}
