package datafile

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

const maxLevels = 100

// categories collects a column of words, such as urban and rural, or TRUE and FALSE.
type categories struct {
	name   string
	levels map[string]string // each spelling, by its lower case
	cells  []string          // "" where one is missing
}

// isLevel reports whether a cell can name a category. One such as <5, 12% or Inf is rather a faulty number.
func isLevel(cell string) bool {
	first, _ := utf8.DecodeRuneInString(cell)
	return unicode.IsLetter(first) && (!text.IsPlaceholder(cell) || strings.EqualFold(cell, "none"))
}

func (c *categories) add(cell string) error {
	if text.IsMissing(cell) {
		c.cells = append(c.cells, "")
		return nil
	}
	if text.IsNumber(cell) {
		return fmt.Errorf("column %s has both the number %s and the word %s; give only numbers, or only categories",
			text.Quote(c.name), text.Quote(cell), text.Quote(c.cells[0]))
	}
	cell = text.ID(cell)
	folded := strings.ToLower(cell)
	level, seen := c.levels[folded]
	switch {
	case seen && level != cell:
		return fmt.Errorf("column %s has both %s and %s; spell each category in one way",
			text.Quote(c.name), text.Quote(level), text.Quote(cell))
	case !seen && len(c.levels) == maxLevels:
		return fmt.Errorf("column %s has more than the limit of %d categories; merge some", text.Quote(c.name), maxLevels)
	case !seen:
		level = strings.Clone(cell)
		c.levels[folded] = level
	}
	c.cells = append(c.cells, level)
	return nil
}

// addTo gives the table a column of 0 and 1 for each level but the first in alphabetical order.
func (c *categories) addTo(t *Table, name string) error {
	order := slices.Sorted(maps.Keys(c.levels))
	base := text.Quote(c.levels[order[0]])
	if len(order) == 1 {
		return text.Errorf(t.Name, 0, "column %s has only the category %s; leave it out", text.Quote(c.name), base)
	}
	for _, folded := range order[1:] {
		level := c.levels[folded]
		column := make([]float64, len(c.cells))
		for row, cell := range c.cells {
			switch cell {
			case level:
				column[row] = 1
			case "":
				column[row] = math.NaN()
			}
		}
		own := name
		if len(order) > 2 {
			own += "_" + level
		}
		t.Names = append(t.Names, own)
		t.Columns = append(t.Columns, column)
		t.note(fmt.Sprintf("%s is 1 where column %s has %s, against the baseline %s",
			text.Quote(own), text.Quote(c.name), text.Quote(level), base))
	}
	return nil
}
