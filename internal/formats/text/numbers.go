package text

import (
	"math"
	"strings"
)

// Numbers collects the finite numbers of one table. They are read together because 1,234 and 1.234 each have
// two readings, and any other number up to the next call of [Numbers.Values] can settle which is meant.
//
// If none does, 1.234 has a decimal point in a table separated by commas, pipes or spaces. Spreadsheets
// that write thousands with a point use semicolons or tabs, so there it is an error, as 1,234 is anywhere.
type Numbers struct {
	table     *Table
	values    []float64
	decimal   byte         // '.' or ',', or 0 while unknown
	settledBy numberedLine // the first number that showed the decimal mark

	doubts     []doubt      // among values
	firstDoubt numberedLine // of the whole table
	unsettled  numberedLine // the first number that is an error if the mark stays unknown
	tookPoint  bool         // Values has returned firstDoubt with a decimal point, while the mark was unknown
}

// A doubt is a number with two readings. Until it is settled, its value is that with a decimal point.
type doubt struct {
	index     int
	withComma float64
}

// Numbers returns an empty collection for cells of t.
func (t *Table) Numbers() *Numbers { return &Numbers{table: t} }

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
		n.addDoubt(numberedLine{line, cell}, withPoint, withComma)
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

// addDoubt adds a number that both decimal marks fit.
func (n *Numbers) addDoubt(cell numberedLine, withPoint, withComma float64) {
	if n.firstDoubt.number == 0 {
		n.firstDoubt = cell
	}
	pointIsUsual := n.table.sep != semicolon && n.table.sep != tab
	if n.unsettled.number == 0 && (!pointIsUsual || strings.Contains(cell.text, ",")) {
		n.unsettled = cell
	}
	n.doubts = Append(n.doubts, doubt{len(n.values), withComma})
	n.values = Append(n.values, withPoint)
}

// settle adds a number that only one decimal mark fits, and holds the table to that mark.
func (n *Numbers) settle(line int, what, cell string, decimal byte) error {
	if err := n.add(line, what, cell, decimal); err != nil {
		return err
	}
	if n.decimal == 0 && n.tookPoint && decimal == ',' {
		return n.errorf(line, "%s %s has a decimal comma, but %s on line %d was read with a decimal point; "+
			"use a point throughout, or write no marks between thousands",
			what, Quote(cell), Quote(n.firstDoubt.text), n.firstDoubt.number)
	}
	if n.decimal == 0 {
		n.decimal = decimal
		n.settledBy = numberedLine{line, cell}
	}
	if n.decimal != decimal {
		return n.errorf(line, "%s %s and %s on line %d use different decimal marks; "+
			"use a point throughout, or a comma throughout",
			what, Quote(cell), Quote(n.settledBy.text), n.settledBy.number)
	}
	return nil
}

func (n *Numbers) add(line int, what, cell string, decimal byte) error {
	value, ok := parseNumeral(cell, decimal)
	if math.IsInf(value, 0) || !ok && namesNonFinite(cell) {
		return n.errorf(line, "%s %s is not finite; give a finite number", what, Quote(cell))
	}
	if !ok {
		return n.errorf(line, "%s %s is not a number; write it like -1234.5", what, Quote(cell))
	}
	n.values = Append(n.values, value)
	return nil
}

// Values returns the numbers added since it was last called, in their order. The next number added overwrites them.
//
// For a file, call it once after the last row. For a stream, call it after each row: nothing then grows, and a
// number that would change the reading of one already returned is an error.
func (n *Numbers) Values() ([]float64, error) {
	if n.decimal == 0 && n.unsettled.number != 0 {
		return nil, n.ambiguous()
	}
	if n.decimal == 0 && len(n.doubts) > 0 {
		n.tookPoint = true
	}
	values := n.values
	if n.decimal == ',' {
		for _, d := range n.doubts {
			values[d.index] = d.withComma
		}
	}
	n.values = n.values[:0]
	n.doubts = n.doubts[:0]
	return values, nil
}

func (n *Numbers) ambiguous() error {
	cell := n.unsettled.text
	digits := strings.NewReplacer(".", "", ",", "").Replace(cell)
	return n.errorf(n.unsettled.number, "%s is ambiguous, and no other number shows the decimal mark; "+
		"write %s for thousands or %s0 for a decimal", Quote(cell), digits, cell)
}

func (n *Numbers) errorf(line int, format string, args ...any) error {
	return n.table.lines.Errorf(line, format, args...)
}
