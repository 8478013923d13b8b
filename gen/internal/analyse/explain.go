package analyse

import (
	"fmt"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/gen/internal/lift"
	"github.com/smcgraph/smcgraph/gen/internal/lower"
)

// Explain says how each state is drawn, and what became of each method.
func (m *Model) Explain() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %s\n", lift.Line(m.Position), m.Name)
	for _, f := range m.Fields {
		var notes []string
		if f.Kind == State {
			notes = m.explainState(f)
		} else if f.Function != nil {
			notes = slices.Concat(m.explainPart(f), f.Function.explain(), m.explainDraws(f))
		}
		if notes != nil {
			fmt.Fprintf(&text, "  %s\n    %s\n", f.Name, strings.Join(notes, "\n    "))
		}
	}
	return text.String()
}

// ways says how an adapted proposal of each family draws.
var ways = map[lift.Family]string{
	lift.Normal:   "a normal",
	lift.VonMises: "a von Mises",
	lift.Finite:   "enumeration of its domain",
}

// fallbacks says when a derived proposal is not the adapted one.
var fallbacks = map[lift.Family]string{
	lift.Normal:   "if the factors that it completes make no normal",
	lift.VonMises: "if it completes no factor to adapt to",
	lift.Finite:   "if it has no domain",
}

func (m *Model) explainState(state *Field) (notes []string) {
	for _, p := range m.Of(Proposal) {
		neverUsed := p.Derived && p.From != nil && state.Type.Underlying() == lift.Bool // a bool always has a domain
		if p.For != state || neverUsed {
			continue
		}
		note := fmt.Sprintf("drawn by %s, adapted to %s", ways[p.Family], names(p.Adapt))
		if p.From != nil {
			note = "drawn from " + names(p.From)
		} else if p.Function != nil {
			note = "drawn from " + p.Function.Name
		}
		if notes != nil && p.Derived {
			note += ", " + fallbacks[lift.FamilyOf(state.Type)]
		}
		if notes != nil {
			note = "or else " + note
		}
		notes = append(notes, fmt.Sprintf("%s (%s)", note, p.Name))
	}
	return notes
}

func names(fields []*Field) string {
	if fields == nil {
		return "no factor"
	}
	var list []string
	for _, f := range fields {
		list = append(list, f.Name)
	}
	return strings.Join(list, ", ")
}

// explainPart says why a factor stays out of the proposals, if it does.
func (m *Model) explainPart(f *Field) []string {
	used := func(p *Field) bool { return slices.Contains(p.Adapt, f) || slices.Contains(p.From, f) }
	if f.Kind != Factor {
		return nil
	}
	if slices.ContainsFunc(m.Of(Proposal), used) {
		for _, p := range m.Of(Proposal) {
			if p.Derived && p.Adapt != nil && f.draws(p.For) && !slices.Contains(p.Adapt, f) {
				return []string{fmt.Sprintf("in the weight wherever %s is drawn by %s", p.For.Name, ways[p.Family])}
			}
		}
		return nil
	}
	for _, p := range m.Of(Proposal) {
		if p.Derived && p.Family != "" && f.isOn(p.For) && f.Function.Vector != nil {
			if f.Function.Weight {
				return []string{"in the weight: it " + weightIsNotRead}
			}
			return []string{fmt.Sprintf("in the weight: its logarithm is not %s %s", shapes[p.Family], p.For.Name)}
		}
	}
	return []string{"in the weight"}
}

func (fn *Function) explain() []string {
	if fn.Urn != nil {
		return []string{"vector code in a draw, as it is linear in a cell of " + fn.Tally.Name}
	}
	if fn.Vector == nil {
		return []string{fmt.Sprintf("%s is called for each particle: %v", fn.Name, fn.whyScalar)}
	}
	notes := []string{"vector code"}
	for _, e := range lower.Loops(fn.Vector.Value) {
		// What is not a number, such as a slice, is made within the loop that uses it.
		if note := explainLoop(e); lift.IsLane(e.Type) && !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	return notes
}

func explainLoop(e *lift.Expr) string {
	line := lift.Line(e.Position)
	cause := "a look-up, or an operation that is not on float64"
	switch {
	case e.Obstacle != nil:
		cause = "a call that is not inlined: " + e.Obstacle.Error()
		if what, sameLine := strings.CutPrefix(e.Obstacle.Error(), line+" has "); sameLine {
			cause = what
		}
	case e.Op == lift.Call:
		cause = "the exact " + e.Text + " that a branch, index or call needs"
	case e.Form&lift.Costly != 0:
		cause = "a call"
	}
	return line + " takes a loop over the particles, for " + cause
}

// explainDraws says if a distribution that may be drawn from has no vector draw.
func (m *Model) explainDraws(f *Field) []string {
	drawsFromIt := func(p *Field) bool { return p == f || slices.Contains(p.From, f) }
	drawn := slices.ContainsFunc(m.Of(Proposal), drawsFromIt)
	if vector := f.Function.Vector; drawn && vector != nil && vector.Draw == "" {
		return []string{"if it is drawn from, Rand is called for each particle"}
	}
	return nil
}
