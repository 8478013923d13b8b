package topicfile

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// A tableReader fills a matrix from text, row by row.
type tableReader struct {
	*matrix
	header   []string
	numbers  *text.Numbers
	labelled bool  // the first column holds the rows' names
	logZeros []int // positions of -inf, which text.Numbers refuses
}

// readTable reads a matrix from text. Its rows and columns may have labels, as pandas and R write them.
func readTable(in *input) (*matrix, error) {
	r := &tableReader{matrix: &matrix{in: in}}
	table, err := text.NewTable(in.lines(), text.TableSettings{IsHeader: isHeader, IsData: r.isLabelledRow})
	if err != nil {
		return nil, err
	}
	r.header = table.Header.Cells
	r.numbers = table.Numbers()
	for table.Next() {
		if err := r.addRow(table.Row()); err != nil {
			return nil, err
		}
	}
	if err := table.Err(); err != nil {
		return nil, err
	}
	if err := r.finish(); err != nil {
		return nil, err
	}
	return r.matrix, nil
}

// isLabelledRow reports whether a comment could be a row. A word such as #news makes a comment of its row,
// which would give every later word the wrong id.
func (r *tableReader) isLabelledRow(row text.Row) bool {
	cells := len(row.Cells)
	if cells < 2 || count(row.Cells[1:], text.IsNumber) < cells-1 {
		return false
	}
	if r.rows > 0 {
		return r.labelled && cells == 1+r.columns
	}
	return cells == len(r.header) || r.header == nil && cells > 2 && isName(row.Cells[0])
}

func (r *tableReader) hasBlankCorner() bool { return len(r.header) > 0 && r.header[0] == "" }

func (r *tableReader) addRow(row text.Row) error {
	cells := row.Cells
	if r.rows == 0 {
		r.labelled = r.hasBlankCorner() || isName(cells[0])
	}
	if r.labelled {
		r.rowNames = append(r.rowNames, strings.Clone(cells[0]))
		cells = cells[1:]
	}
	r.columns = len(cells)
	r.lines = append(r.lines, row.Line)
	if r.columns > maxListed/len(r.lines) {
		return r.in.errorf(row.Line, "the table exceeds the limit of %d entries for a text file; save it with numpy.save",
			maxListed)
	}
	// This row is not counted, since the first may only number the columns.
	if err := checkSize(r.in, row.Line, 0, r.rows); err != nil {
		return err
	}
	for j, cell := range cells {
		if strings.EqualFold(cell, "-inf") || strings.EqualFold(cell, "-infinity") {
			r.logZeros = append(r.logZeros, r.rows*r.columns+j)
			cell = "0"
		}
		if err := r.numbers.Add(row.Line, "weight", cell); err != nil {
			return err
		}
	}
	r.rows++
	return nil
}

// finish gives the matrix its values and the names of its columns.
func (r *tableReader) finish() error {
	if r.labelled && !r.hasBlankCorner() && 2*count(r.rowNames, text.IsNumber) >= r.rows {
		return r.in.errorf(r.lines[0], "weight %s is not a number; write it like 0.25, or give every row a name",
			text.Quote(r.rowNames[0]))
	}
	values, err := r.numbers.Values()
	if err != nil || len(values) == 0 {
		return err
	}
	for _, i := range r.logZeros {
		values[i] = math.Inf(-1)
	}
	r.values = values
	if len(r.header) > 0 {
		r.columnNames = r.header
		if r.labelled {
			r.columnNames = r.header[1:]
		}
	}
	r.dropNumbering()
	return nil
}

func isHeader(row text.Row, first bool) bool {
	rest := row.Cells[1:]
	names := count(rest, isName)
	hasCorner := row.Cells[0] == ""
	// Words such as 2019 are numbers too, but a row of weights with a slip in it has fractions, or only one name.
	isFraction := func(cell string) bool { return text.IsNumber(cell) && strings.ContainsAny(cell, ".,") }
	hasNumericWords := names > 1 && !slices.ContainsFunc(row.Cells, isFraction)
	return 2*names > len(rest) || hasCorner && names > 0 || first && (hasNumericWords || hasCorner && isNumbering(rest))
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
	if err != nil || start > 1 {
		return false
	}
	for i, label := range labels {
		if label != prefix+strconv.Itoa(start+i) {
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
	// counts reports whether the n values that lie step apart only count up. Totals are the sums across them.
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
		m.rows--
		m.values = m.values[m.columns:]
		m.lines = m.lines[1:]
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
