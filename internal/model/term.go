package model

import (
	"fmt"
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/graph"
)

// A Term is one placement of a field's function, on one scope.
type Term struct {
	*kernel.Function
	Kind   Kind
	Field  int16 // among the fields of its kind
	Index  int32 // of the scope, within the field
	Target int32 // the variable that a proposal, multiplier or look-ahead is for
	Scope  []int32
	Free   []int32 // the scope without the variables that are held fixed
}

// NewTerm returns a term of a function that the samplers made themselves.
func NewTerm(f *kernel.Function, kind Kind, index int, scope []int32) Term {
	return Term{Function: f, Kind: kind, Index: int32(index), Scope: scope, Free: scope}
}

// A Kind is the type of a term's field.
type Kind uint8

// The kinds.
const (
	Factor Kind = iota
	Proposal
	Multiplier
	Lookahead
	Sum
	Tally
)

func (k Kind) String() string {
	return [...]string{"factor", "proposal", "multiplier", "look-ahead", "sum", "tally"}[k]
}

// Label returns the term's name, such as Drift[3].
func (t *Term) Label() string { return fmt.Sprintf("%s[%d]", t.Name, t.Index) }

// Add adds the term's values to out. Its variables must be the arguments of b.
func (t *Term) Add(b *kernel.Block, out *kernel.Total) { t.Value(b, int(t.Index), out) }

// IsVector reports whether Add runs vector code in place of the model's own method.
func (t *Term) IsVector() bool { return t.Scalar != nil }

// AddByMethod is Add by the model's own method.
func (t *Term) AddByMethod(b *kernel.Block, out *kernel.Total) {
	if t.IsVector() {
		t.Scalar(b, int(t.Index), out)
	} else {
		t.Value(b, int(t.Index), out)
	}
}

// Last returns the last variable of the scope, which is the one that a distribution is over.
func (t *Term) Last() int32 { return t.Scope[len(t.Scope)-1] }

// IsDistributionOf reports whether v can be drawn from the term.
func (t *Term) IsDistributionOf(v int32) bool { return t.Draw != nil && t.Last() == v }

// CoefficientsAt returns the function that gives the term's coefficients in one argument, or nil if it has none.
func (t *Term) CoefficientsAt(position int) kernel.TermsFunc {
	if position >= len(t.Terms) {
		return nil
	}
	return t.Terms[position]
}

// CoefficientsIn is CoefficientsAt for a variable of the scope.
func (t *Term) CoefficientsIn(v int32) kernel.TermsFunc {
	return t.CoefficientsAt(slices.Index(t.Scope, v))
}

// TallyRead returns the Tally field that the term is given, if there is one.
func (t *Term) TallyRead() (field int, reads bool) { return t.Reads - 1, t.ReadsTally() }

// ReadsTally reports whether the term is given a tally.
func (t *Term) ReadsTally() bool { return t.Reads > 0 }

// Adapts reports whether a proposal can take a factor into its product, to draw the variable at a position.
func (t *Term) Adapts(p *kernel.Proposal, position int) bool {
	if !slices.Contains(p.Adapt, int(t.Field)) {
		return false
	}
	return p.Family == kernel.Finite || t.Over[position] == p.For && t.Terms[position] != nil
}

// Curves reports whether the log of the term is more than a straight line in the variable at a position.
func (t *Term) Curves(position int) bool { return !slices.Contains(t.Flat, position) }

// Guides reports whether a multiplier or look-ahead has a part in a plan: its
// arguments must come before the step of the variable that it is for.
func (t *Term) Guides(plan *graph.Plan) bool {
	return len(t.Free) > 0 && plan.Complete(t.Free) < plan.Added[t.Target]
}

// ByTarget lists, for each variable, the terms that are for it.
func (m *Model) ByTarget(terms []Term) graph.Lists {
	return graph.Group(len(m.Variables), func(add func(key, item int32)) {
		for i := range terms {
			add(terms[i].Target, int32(i))
		}
	})
}
