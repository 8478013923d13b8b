package netfile

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// sumTolerance is how far from 1 the sum of a row may be, by rounding, without remark.
const sumTolerance = 0.02

// A conditional is the table of one variable being filled. It has a row for each joint state of the parents.
type conditional struct {
	*bif
	child    int
	parents  []int
	width    int
	table    []float64
	given    []int32   // the line of each row, or 0
	fallback []float64 // the default row
}

func (b *bif) readTable(child int, block *block) error {
	scope := b.Factors[child].Scope
	c := &conditional{bif: b, child: child, parents: scope[:len(scope)-1], width: b.Variables[child].Size}
	c.table = make([]float64, int(b.tableSize(scope)))
	c.given = make([]int32, len(c.table)/c.width)
	for _, p := range block.body {
		var err error
		keyword, rest := p.keyword()
		switch {
		case keyword == "table":
			err = c.readFlat(rest)
		case keyword == "default":
			err = c.readDefault(rest)
		case strings.HasPrefix(p.text, "(") && strings.Contains(p.text, ")"):
			err = c.readRow(p)
		default:
			err = b.errorf(p.line, "%s is not a row of %s; "+
				"start it with the parents' states in brackets, with table or with default", p.quote(), b.name(child))
		}
		if err != nil {
			return err
		}
	}
	b.Factors[child].Table = c.table
	return c.finish(block.head.line)
}

func (c *conditional) row(r int) []float64 { return c.table[r*c.width:][:c.width] }

// readEntries reads exactly count entries, and passes each on with its position.
func (c *conditional) readEntries(p phrase, count int, set func(i int, value float64)) error {
	isGap := func(r rune) bool { return r == ',' || unicode.IsSpace(r) }
	found, offset := 0, 0
	for word := range strings.FieldsFuncSeq(p.text, isGap) {
		offset += strings.Index(p.text[offset:], word) + len(word)
		value, fault := parseEntry(word)
		if fault != "" {
			return c.errorf(p.lineAt(offset), "the entry %s of %s %s", text.Quote(word), c.name(c.child), fault)
		}
		if found < count {
			set(found, value)
		}
		found++
	}
	if found != count {
		return c.errorf(p.line, "%s needs %d entries here, but has %d; "+
			"give one for each state, with a decimal point, and end them with a semicolon", c.name(c.child), count, found)
	}
	return nil
}

// readRow reads "(state, state) 0.1, 0.9".
func (c *conditional) readRow(p phrase) error {
	end := strings.LastIndexByte(p.text, ')')
	labels, count := splitNames(p.text[1:end], len(c.parents))
	if count != len(c.parents) {
		return c.errorf(p.line, "%s has %d parents, but the row %s names %d states; "+
			"name one for each parent, and end each row with a semicolon",
			c.name(c.child), len(c.parents), p.quote(), count)
	}
	r := 0
	for k, parent := range c.parents {
		s, ok := c.states[state{parent, labels[k]}]
		if !ok {
			return c.errorf(p.line, "variable %s has no state %s; its states are %s",
				c.name(parent), text.Quote(labels[k]), List(c.Variables[parent].States, labels[k]))
		}
		r = r*c.Variables[parent].Size + s
	}
	if err := c.claim(r, p.line); err != nil {
		return err
	}
	return c.readEntries(p.from(end+1), c.width, func(i int, value float64) { c.row(r)[i] = value })
}

// readFlat reads a whole table, in which the child changes slowest and the last parent fastest.
func (c *conditional) readFlat(p phrase) error {
	rows := len(c.given)
	for r := range rows {
		if err := c.claim(r, p.line); err != nil {
			return err
		}
	}
	fitsByRows := true // whether it would be a distribution with the child fastest
	sum := 0.0
	err := c.readEntries(p, len(c.table), func(i int, value float64) {
		c.row(i % rows)[i/rows] = value
		sum += value
		if (i+1)%c.width == 0 {
			fitsByRows = fitsByRows && math.Abs(sum-1) <= sumTolerance
			sum = 0
		}
	})
	if err != nil {
		return err
	}
	if _, _, found := c.firstOddRow(); found && fitsByRows {
		return c.errorf(p.line, "the table of %s sums to 1 only if %[1]s changes fastest, but in BIF it changes slowest; "+
			"reorder it, or write a row for each state of the parents", c.name(c.child))
	}
	return nil
}

func (c *conditional) readDefault(p phrase) error {
	if c.fallback != nil {
		return c.errorf(p.line, "%s has a second default row; remove one", c.name(c.child))
	}
	c.fallback = make([]float64, c.width)
	return c.readEntries(p, c.width, func(i int, value float64) { c.fallback[i] = value })
}

// claim notes that a line gives a row.
func (c *conditional) claim(r, line int) error {
	if first := c.given[r]; first != 0 {
		return c.errorf(line, "%s is already given on line %d; remove one", c.rowName(r), first)
	}
	c.given[r] = int32(line)
	return nil
}

// finish gives the default to the rows that have nothing else. It warns of the first table that is not a distribution.
func (c *conditional) finish(line int) error {
	for r, given := range c.given {
		if given != 0 {
			continue
		}
		if c.fallback == nil {
			return c.errorf(line, "%s is missing; add it, or a default row", c.rowName(r))
		}
		copy(c.row(r), c.fallback)
	}
	if r, sum, found := c.firstOddRow(); found && len(c.Warnings) == 0 {
		warning := c.errorf(max(line, int(c.given[r])),
			"%s sums to %.6g, not 1; rows are used as given, so Z is not a probability", c.rowName(r), sum)
		c.Warnings = append(c.Warnings, warning.Error())
	}
	return nil
}

// firstOddRow returns the first row that does not sum to about 1, and its sum.
func (c *conditional) firstOddRow() (r int, sum float64, found bool) {
	for r := range c.given {
		sum := 0.0
		for _, value := range c.row(r) {
			sum += value
		}
		if math.Abs(sum-1) > sumTolerance {
			return r, sum, true
		}
	}
	return 0, 0, false
}

func (c *conditional) rowName(r int) string {
	if len(c.parents) == 0 {
		return "the row of " + c.name(c.child)
	}
	labels := make([]string, len(c.parents))
	for k, parent := range slices.Backward(c.parents) {
		v := c.Variables[parent]
		labels[k] = v.States[r%v.Size]
		r /= v.Size
	}
	return "the row (" + List(labels, "") + ") of " + c.name(c.child)
}
