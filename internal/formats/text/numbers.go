package text

import (
	"math"
	"strings"
)

// Numbers collects the finite numbers of one table. They are read together because 1,234 and 1.234
// each have two readings, and any other number in the table, however late, can settle which is meant.
//
// If none does, 1.234 has a decimal point in a table separated by commas, pipes or spaces. Spreadsheets
// that write thousands with a point use semicolons or tabs, so there it is an error, as 1,234 is anywhere.
type Numbers struct {
	lines        *Lines
	pointIsUsual bool
	values       []float64
	decimal      byte         // '.' or ',', or 0 while unknown
	settledBy    numberedLine // the first number that showed the decimal mark
	doubts       []doubt
	unsettled    numberedLine // the first number that is an error if the mark stays unknown
}

// A doubt is a number with two readings. Until it is settled, its value is that with a decimal point.
type doubt struct {
	index     int
	withComma float64
}

// Numbers returns an empty collection for cells of t.
func (t *Table) Numbers() *Numbers {
	return &Numbers{lines: t.lines, pointIsUsual: t.sep != semicolon && t.sep != tab}
}

// Add reads a cell from the given line. Errors call it what, such as "weight".
func (n *Numbers) Add(line int, what, cell string) error {
	if indexEither(cell, '.', ',') < 0 {
		return n.add(line, what, cell, '.')
	}
	withPoint, pointFits := parseNumeral(cell, '.')
	if pointFits && n.decimal == '.' && !math.IsInf(withPoint, 0) { // the other reading no longer matters
		n.values = Append(n.values, withPoint)
		return nil
	}
	withComma, commaFits := parseNumeral(cell, ',')
	switch {
	case pointFits && commaFits:
		if n.unsettled.number == 0 && (!n.pointIsUsual || strings.Contains(cell, ",")) {
			n.unsettled = numberedLine{line, cell}
		}
		n.doubts = Append(n.doubts, doubt{len(n.values), withComma})
		n.values = Append(n.values, withPoint)
		return nil
	case commaFits:
		return n.settle(line, what, cell, ',')
	}
	return n.settle(line, what, cell, '.')
}

// AddPlain is [Numbers.Add] for text in a programming language's syntax, where a point is always decimal.
func (n *Numbers) AddPlain(line int, what, cell string) error {
	return n.add(line, what, cell, '.')
}

// settle adds a number that only one decimal mark fits, and holds the table to that mark.
func (n *Numbers) settle(line int, what, cell string, decimal byte) error {
	if err := n.add(line, what, cell, decimal); err != nil {
		return err
	}
	if n.decimal == 0 {
		n.decimal, n.settledBy = decimal, numberedLine{line, cell}
	}
	if n.decimal != decimal {
		return n.lines.Errorf(line, "%s %s and %s on line %d use different decimal marks; use a point throughout, or a comma throughout",
			what, Quote(cell), Quote(n.settledBy.text), n.settledBy.number)
	}
	return nil
}

func (n *Numbers) add(line int, what, cell string, decimal byte) error {
	value, ok := parseNumeral(cell, decimal)
	if math.IsInf(value, 0) || !ok && namesNonFinite(cell) {
		return n.lines.Errorf(line, "%s %s is not finite; give a finite number", what, Quote(cell))
	}
	if !ok {
		return n.lines.Errorf(line, "%s %s is not a number; write it like -1234.5", what, Quote(cell))
	}
	n.values = Append(n.values, value)
	return nil
}

// Values returns the numbers in the order they were added. Call it after the last row.
func (n *Numbers) Values() ([]float64, error) {
	if n.decimal == 0 && n.unsettled.number != 0 {
		cell := n.unsettled.text
		return nil, n.lines.Errorf(n.unsettled.number, "%s is ambiguous, and no other number shows the decimal mark; write %s for thousands or %s0 for a decimal",
			Quote(cell), strings.NewReplacer(".", "", ",", "").Replace(cell), cell)
	}
	if n.decimal == ',' {
		for _, d := range n.doubts {
			n.values[d.index] = d.withComma
		}
	}
	return n.values, nil
}
