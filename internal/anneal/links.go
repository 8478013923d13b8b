package anneal

import (
	"math"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/program"
)

// A variable has all that its moves need.
type variable struct {
	family kernel.Family // of its moves, or 0 if they are drawn from its proposal
	colour int32         // of an angle: no adapted term reads two of one colour
	from   *model.Term   // that the program draws it from, if any
	links  []link
}

// A link is a term in the target of a variable's moves.
type link struct {
	term           *model.Term
	coefficients   kernel.TermsFunc // in the variable, or nil
	enters, leaves int32            // steps
	gradual        bool             // it enters as part of W
}

// never is when a term leaves that stays to the end.
const never = math.MaxInt32

// A phase says what power a term has in a target.
type phase uint8

const (
	rising  phase = iota // b
	falling              // 1 − b
	whole                // 1
	spent                // 0, but particles have never gone where it is zero, so moves must not
	absent
)

func (l *link) phase(step int32) phase {
	switch {
	case step < l.enters:
		return absent
	case step > l.leaves:
		return spent
	case step == l.leaves:
		return falling
	case step == l.enters && l.gradual:
		return rising
	}
	return whole
}

// onlyZeros stands for the power 0. It leaves log 0 as it is, and rounds any other value away.
const onlyZeros = 1e-300

func (p phase) power(b float64) float64 {
	switch p {
	case rising:
		return b
	case falling:
		return max(1-b, onlyZeros)
	case spent:
		return onlyZeros
	}
	return 1
}

// linkVariables gives each variable of a program the terms that read it.
func linkVariables(p *program.Program) []variable {
	leaves := map[*model.Term]int32{}
	for k, step := range p.Steps {
		for _, t := range step.Losses {
			leaves[t] = int32(k)
		}
	}
	variables := make([]variable, len(p.Model.Variables))
	enter := func(k int, gradual bool, terms ...*model.Term) {
		for _, t := range terms {
			l := link{term: t, enters: int32(k), leaves: never, gradual: gradual}
			if step, ok := leaves[t]; ok {
				l.leaves = step
			}
			for position, v := range t.Scope {
				l.coefficients = t.CoefficientsAt(position)
				variables[v].links = append(variables[v].links, l)
			}
		}
	}
	for k, step := range p.Steps {
		for _, d := range step.Draws {
			variables[d.Variable].family = p.FamilyOf(&d)
			variables[d.Variable].from = d.From
			if d.IsAdapted() {
				enter(k, false, d.Product...)
			} else {
				enter(k, false, d.From)
			}
		}
		enter(k, false, step.Multipliers...)
		enter(k, true, step.Gains...)
	}
	return variables
}
