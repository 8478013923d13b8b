package framework

import (
	"fmt"
	"math"

	"github.com/smcgraph/smcgraph/internal/graph"
	"github.com/smcgraph/smcgraph/internal/model"
)

// A Lattice is a rectangle of sites, numbered from 0 row by row.
//
// Its orders add one site at each step: that site's variable in every State.
type Lattice struct {
	Rows, Columns int
	Periodic      bool // the edges wrap around, making a torus
}

// Check reports whether the lattice has at least one site, and no more than a
// model may have variables.
func (l Lattice) Check() error {
	if l.Rows < 1 || l.Columns < 1 {
		return fmt.Errorf("a %dx%d lattice has no sites", l.Rows, l.Columns)
	}
	if l.Rows > model.MaxVariables/l.Columns {
		return fmt.Errorf("a %dx%d lattice has more than the limit of %d sites", l.Rows, l.Columns, model.MaxVariables)
	}
	return nil
}

// Sites returns the number of sites, or math.MaxInt if there are more.
func (l Lattice) Sites() int {
	if l.Rows > 0 && l.Columns > math.MaxInt/l.Rows {
		return math.MaxInt
	}
	return l.Rows * l.Columns
}

// Edges joins each site to the one on its right, and then to the one below. On
// a torus, a side of 2 joins its sites twice, and a side of 1 not at all.
// A lattice that fails Check has no edges.
func (l Lattice) Edges() [][2]int {
	if l.Check() != nil {
		return nil
	}
	edges := make([][2]int, 0, 2*l.Sites())
	for site := range l.Sites() {
		row, column := site/l.Columns, site%l.Columns
		if column+1 < l.Columns || l.Periodic && l.Columns > 1 {
			edges = append(edges, [2]int{site, row*l.Columns + (column+1)%l.Columns})
		}
		if row+1 < l.Rows || l.Periodic && l.Rows > 1 {
			edges = append(edges, [2]int{site, (row+1)%l.Rows*l.Columns + column})
		}
	}
	return edges
}

// LeftRight goes along each row from the left, top row first.
func (l Lattice) LeftRight() Order {
	return l.order(func(visit func(row, column int)) {
		for site := range l.Sites() {
			visit(site/l.Columns, site%l.Columns)
		}
	})
}

// Snake is LeftRight with every second row reversed.
func (l Lattice) Snake() Order {
	return l.order(func(visit func(row, column int)) {
		for site := range l.Sites() {
			visit(l.snake(site))
		}
	})
}

// snake returns the site of the given step.
func (l Lattice) snake(step int) (row, column int) {
	row, column = step/l.Columns, step%l.Columns
	if row%2 == 1 {
		column = l.Columns - 1 - column
	}
	return row, column
}

// Diagonal starts at the top left, and goes up each diagonal from its lower left end.
func (l Lattice) Diagonal() Order {
	return l.order(func(visit func(row, column int)) {
		for sum := range l.Rows + l.Columns - 1 {
			for row := min(sum, l.Rows-1); row >= 0 && sum-row < l.Columns; row-- {
				visit(row, sum-row)
			}
		}
	})
}

// Spiral starts at the top right, and winds anticlockwise to the middle.
func (l Lattice) Spiral() Order {
	return l.order(func(visit func(row, column int)) {
		row, column := 0, l.Columns // just outside
		down, right := 0, -1
		leg, nextLeg := l.Columns, l.Rows-1
		for leg > 0 {
			for range leg {
				row += down
				column += right
				visit(row, column)
			}
			down, right = -right, down // a left turn
			leg, nextLeg = nextLeg, leg-1
		}
	})
}

func (l Lattice) order(walk func(visit func(row, column int))) Order {
	return Order{func(m *model.Model) (s graph.Schedule, err error) {
		if err := l.fits(m); err != nil {
			return s, err
		}
		walk(func(row, column int) {
			s.Order = l.appendSite(s.Order, m, row, column)
			s.Ends = append(s.Ends, len(s.Order))
		})
		return s, nil
	}}
}

func (l Lattice) fits(m *model.Model) error {
	if err := l.Check(); err != nil {
		return err
	}
	for _, state := range m.Spec.States {
		if state.Len != l.Sites() {
			return fmt.Errorf("the settings are for a %dx%d lattice, but %s has %d variables",
				l.Rows, l.Columns, state.Name, state.Len)
		}
	}
	return nil
}

// appendSite appends a site's variable in every state.
func (l Lattice) appendSite(variables []int, m *model.Model, row, column int) []int {
	for state := range m.Spec.States {
		variables = append(variables, state*l.Sites()+row*l.Columns+column)
	}
	return variables
}
