package analyse

import (
	"cmp"
	"go/types"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/gen/internal/lift"
)

// maxStateBytes bounds the type of a variable.
const maxStateBytes = 4096

// resolve follows the names in a field's tag.
func (a *analyser) resolve(f *Field) {
	f.Placed = f
	switch f.Kind {
	case State:
		f.sound = a.checkState(f)
	case Factor:
		a.resolveFactor(f)
	case Proposal:
		a.resolveProposal(f)
	case Multiplier, Lookahead:
		given, givenOK := a.slots(f, "given")
		forOK := a.resolveFor(f)
		if givenOK && forOK {
			f.Scope = append(given, Slot{State: f.For})
			a.resolveMethod(f, f.tag["log"], given)
		}
	case Sum:
		a.resolveSum(f)
	case Tally:
		if state := a.lookup(f, "of", f.tag["of"], State); state != nil {
			a.checkType(f, state)
			f.Scope = []Slot{{State: state}}
			f.Placed = nil
			a.resolveMethod(f, f.tag["add"], f.Scope)
		}
	}
}

func (a *analyser) checkState(f *Field) bool {
	if shared := lift.Reference(f.Type); shared != nil {
		a.errorf(f.pos, "%s: a state cannot hold a %s, which resampled particles would share: "+
			"use numbers, booleans, arrays and structs", f.Name, a.Show(shared))
		return false
	}
	if size := a.Package.TypesSizes.Sizeof(f.Type); size < 1 || size > maxStateBytes {
		a.errorf(f.pos, "%s: a state's type must take from 1 to %d bytes, and %s takes %d",
			f.Name, maxStateBytes, a.Show(f.Type), size)
		return false
	}
	return true
}

// lookup finds a field of one of the kinds, or reports that there is none.
func (a *analyser) lookup(f *Field, key, name string, kinds ...Kind) *Field {
	var names, wanted []string
	for _, kind := range kinds {
		wanted = append(wanted, string(kind))
		for _, other := range a.model.Of(kind) {
			if other.Name == name {
				return other
			}
			names = append(names, other.Name)
		}
	}
	a.errorf(f.pos, "%s: %s= names %q, which is not a %s of %s (it has %s)", f.Name, key, name,
		strings.Join(wanted, " or "), a.model.Name, cmp.Or(strings.Join(names, ", "), "none"))
	return nil
}

// slots reads a list of states such as A+B...+A.
func (a *analyser) slots(f *Field, key string) (slots []Slot, ok bool) {
	ok = true
	for name := range strings.SplitSeq(f.tag[key], "+") {
		name, repeats := strings.CutSuffix(strings.TrimSpace(name), "...")
		if repeats && slices.ContainsFunc(slots, Slot.repeats) {
			a.errorf(f.pos, "%s: only one state in %s= may end in ...", f.Name, key)
			return nil, false
		}
		state := a.lookup(f, key, name, State)
		slots = append(slots, Slot{State: state, Repeats: repeats})
		ok = ok && state != nil
	}
	return slots, ok
}

func (a *analyser) checkType(f, state *Field) {
	if !types.Identical(f.Type, state.Type) {
		a.errorf(f.pos, "%s must be a framework.%s[%s], to match %s", f.Name, f.Kind, a.Show(state.Type), state.Name)
	}
}

func (a *analyser) resolveFor(f *Field) bool {
	f.For = a.lookup(f, "for", f.tag["for"], State)
	if f.For != nil {
		a.checkType(f, f.For)
	}
	return f.For != nil
}

func (a *analyser) resolveFactor(f *Field) {
	scope, ok := a.slots(f, "on")
	if !ok {
		return
	}
	f.Scope = scope
	last := scope[len(scope)-1]
	a.checkType(f, last.State)
	if f.tag["dist"] != "" && last.Repeats {
		a.errorf(f.pos, "%s: a distribution is over one variable: end on= with it, as in on=%s...+%[2]s",
			f.Name, last.State.Name)
		return
	}
	a.resolveMethod(f, cmp.Or(f.tag["dist"], f.tag["log"], f.tag["weight"]), scope)
}

func (a *analyser) resolveSum(f *Field) {
	over := a.lookup(f, "over", f.tag["over"], State, Factor)
	switch {
	case over == nil:
	case over.Kind == State:
		f.Scope = []Slot{{State: over}}
		f.Placed = nil
	default:
		f.Scope = over.Scope
		f.Placed = over
	}
	if f.Scope != nil {
		a.resolveMethod(f, f.tag["term"], f.Scope)
	}
}
