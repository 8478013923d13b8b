package analyse

import (
	"fmt"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/gen/internal/lift"
)

func (a *analyser) resolveProposal(f *Field) {
	if !a.resolveFor(f) {
		return
	}
	switch {
	case f.tag["dist"] != "":
		a.resolveOwnDistribution(f)
	case f.tag["given"] != "" || f.tag["reads"] != "":
		a.errorf(f.pos, "%s: given= and reads= go only with dist=: factors have their own", f.Name)
	case f.tag["from"] != "":
		a.resolveFrom(f)
	default:
		a.resolveAdapt(f)
	}
}

func (a *analyser) resolveOwnDistribution(f *Field) {
	var given []Slot
	if f.tag["given"] != "" {
		slots, ok := a.slots(f, "given")
		if !ok {
			return
		}
		given = slots
	}
	f.Scope = append(given, Slot{State: f.For})
	a.resolveMethod(f, f.tag["dist"], f.Scope)
}

func (a *analyser) resolveFrom(f *Field) {
	f.From = a.factors(f, "from")
	for _, factor := range f.From {
		if !factor.draws(f.For) {
			a.errorf(f.pos, "%s cannot draw from %s: that needs dist=, and %s last in its on=",
				f.Name, factor.Name, f.For.Name)
		}
	}
}

func (a *analyser) resolveAdapt(f *Field) {
	f.Family = lift.FamilyOf(f.Type)
	if f.Family == "" {
		a.errorf(f.pos, "%s: adapt= needs a state of float64, dist.Angle, bool or an integer type: "+
			"use from= or dist= for %s", f.Name, a.Show(f.Type))
		return
	}
	f.Adapt = a.factors(f, "adapt")
	for _, factor := range f.Adapt {
		if err := factor.adapt(f.For); err != nil {
			a.errorf(f.pos, "%s cannot adapt to %v", f.Name, err)
		}
	}
}

// factors returns those of the listed factors that have no fault of their own.
func (a *analyser) factors(f *Field, key string) (factors []*Field) {
	for name := range strings.SplitSeq(f.tag[key], "+") {
		if factor := a.lookup(f, key, strings.TrimSpace(name), Factor); factor != nil && factor.Function != nil {
			factors = append(factors, factor)
		}
	}
	return factors
}

// draws reports whether a factor is a distribution over a variable of the state.
func (f *Field) draws(state *Field) bool {
	return f.Function.Dist && variable(f.Scope) == state
}

func (f *Field) isOn(state *Field) bool {
	return slices.ContainsFunc(f.Scope, func(s Slot) bool { return s.State == state })
}

// adapt works out a factor's coefficients at each position of a state.
func (f *Field) adapt(state *Field) error {
	fn, family := f.Function, lift.FamilyOf(state.Type)
	switch {
	case !f.isOn(state):
		return fmt.Errorf("%s, which is not on %s", f.Name, state.Name)
	case family == lift.Finite: // any factor can be enumerated
		return nil
	case fn.Vector == nil:
		return fmt.Errorf("%s, because smcgen cannot read %s as a formula (%v): simplify it, or leave it out of adapt=",
			f.Name, fn.Name, fn.whyScalar)
	}
	found := false
	for position, slot := range fn.Args {
		if slot.State != state {
			continue
		}
		if c := fn.Vector.Coefficients(position, family); c != nil {
			if fn.Coefficients == nil {
				fn.Coefficients = make([]*lift.Coefficients, len(fn.Args))
			}
			fn.Coefficients[position] = c
			found = true
		}
	}
	if !found && fn.Weight {
		return fmt.Errorf("%s, which %s", f.Name, weightIsNotRead)
	}
	if !found {
		return fmt.Errorf("%s, whose logarithm is not %s a variable of %s: "+
			"leave it out of adapt=, and it goes in the weight", f.Name, shapes[family], state.Name)
	}
	return nil
}

const weightIsNotRead = "has weight=, and a continuous draw adapts only to log= or dist="

// shapes says what a factor's logarithm must be for a family to adapt to it.
var shapes = map[lift.Family]string{lift.Normal: "a quadratic in", lift.VonMises: "linear in the cosine and sine of"}

// deriveProposals gives proposals to the states that have none.
func (a *analyser) deriveProposals() {
	given := a.model.Of(Proposal)
	if slices.ContainsFunc(given, func(p *Field) bool { return p.For == nil }) ||
		slices.ContainsFunc(a.model.Of(Factor), func(f *Field) bool { return f.Function == nil }) {
		return // the faulty field may be meant for any state
	}
	for _, state := range a.model.Of(State) {
		if state.sound && !slices.ContainsFunc(given, func(p *Field) bool { return p.For == state }) {
			a.derive(state)
		}
	}
}

// derive adapts to every factor that allows it. Where that gives no distribution,
// a variable is drawn from a factor that is one.
func (a *analyser) derive(state *Field) {
	family := lift.FamilyOf(state.Type)
	proper := family == lift.Finite || family == lift.VonMises // a normal needs a square too
	var adapt, from []*Field
	for _, factor := range a.model.Of(Factor) {
		if family != "" && factor.adapt(state) == nil {
			adapt = append(adapt, factor)
			proper = proper || factor.curves(state)
		}
		if factor.draws(state) {
			from = append(from, factor)
		}
	}
	if proper {
		p := a.addDerived(state)
		p.Family = family
		p.Adapt = adapt
	}
	if from != nil {
		a.addDerived(state).From = from
	}
	if !proper && from == nil {
		a.errorf(state.pos, "no proposal can be derived for %s, since %s: give a factor that ends in %[1]s a dist=, "+
			"or add a field of type framework.Proposal[%[3]s] tagged `smc:\"for=%[1]s,dist=method\"`",
			state.Name, a.whyUnderived(state), a.Show(state.Type))
	}
}

// addDerived adds a proposal for a state to the model, and returns it to be filled in.
func (a *analyser) addDerived(state *Field) *Field {
	p := &Field{
		Name:    "derived",
		Kind:    Proposal,
		Index:   len(a.model.Of(Proposal)),
		Type:    state.Type,
		For:     state,
		Derived: true,
	}
	a.model.Fields = append(a.model.Fields, p)
	return p
}

// curves reports whether an adapted factor has a square in some variable of the state.
func (f *Field) curves(state *Field) bool {
	for position, c := range f.Function.Coefficients {
		if c != nil && c.Quadratic != nil && f.Scope[position].State == state {
			return true
		}
	}
	return false
}

func (a *analyser) whyUnderived(state *Field) string {
	if lift.FamilyOf(state.Type) == "" {
		return "no factor is a distribution over it"
	}
	why := "no factor is a distribution over it or has a logarithm that is a quadratic in it"
	for _, f := range a.model.Of(Factor) {
		if f.isOn(state) && f.Function.Vector == nil {
			why += fmt.Sprintf(" (%s cannot be read: %v)", f.Function.Name, f.Function.whyScalar)
		} else if f.isOn(state) && f.Function.Weight {
			why += fmt.Sprintf(" (%s %s)", f.Name, weightIsNotRead)
		}
	}
	return why
}

// adaptToLookaheads works out the coefficients of those that have the form of an adapted proposal.
func (a *analyser) adaptToLookaheads() {
	for _, p := range a.model.Of(Proposal) {
		for _, f := range a.model.Of(Lookahead) {
			if p.Family != "" && f.Function != nil {
				_ = f.adapt(p.For) // any other goes in the weight
			}
		}
	}
}
