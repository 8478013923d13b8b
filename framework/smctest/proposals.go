package smctest

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/probe"
)

// Proposals checks the distributions that the sampler draws from: those of
// Proposal fields, and of the factors that they name in from=. The draws of each
// must follow its density, constant included, and it must reach every value that
// the model allows. Adapted proposals are generated code: see [Generated].
//
// Of the settings it uses Order, Seed, Memory and Particles.
func Proposals[X any](t testing.TB, model framework.Model[X], settings ...framework.Settings) {
	t.Helper()
	report(t, "Proposals", func() ([]string, error) {
		s, err := newSubject(model, settings...)
		if err != nil {
			return nil, err
		}
		visits, err := s.visit()
		if err != nil {
			return nil, err
		}
		fields := probe.DrawnFrom(s.program)
		notes, err := s.checkDraws(fields, visits, 32, "")
		notes = append(notes, adaptedNotes(s.model.Spec)...)
		pools := s.valuesByState(visits)
		for _, terms := range fields {
			if !terms[0].IsFactor() { // the model is zero wherever one of its factors is
				more, fault := s.checkSupport(terms, visits, pools)
				notes = append(notes, more...)
				err = errors.Join(err, fault)
			}
		}
		return notes, err
	})
}

// adaptedNotes has a note for each adapted proposal, which Proposals leaves out.
func adaptedNotes(spec *kernel.Spec) (notes []string) {
	for _, p := range spec.Proposals {
		if p.Family == 0 {
			continue
		}
		name := fmt.Sprintf("proposal %s.%s", spec.Name, p.Name)
		if p.Derived {
			name = fmt.Sprintf("the proposal derived for %s.%s", spec.Name, spec.States[p.For].Name)
		}
		notes = append(notes, name+" is adapted, so Generated checks it")
	}
	return notes
}

// Distribution checks that the draws of d follow its density, constant included.
// T must hold no pointer, as for a state.
func Distribution[T any](t testing.TB, d interface {
	Rand(*dist.Rand) T
	LogProb(T) float64
}) {
	t.Helper()
	report(t, "Distribution", func() (notes []string, err error) {
		var zero T
		blank := fmt.Sprintf("%#v", zero)
		if strings.Contains(blank, "(nil)") || strings.Contains(blank, "<nil>") || strings.Contains(blank, `""`) {
			return nil, fmt.Errorf("%T holds a pointer, slice, string or map, which a state cannot", zero)
		}
		r := dist.NewRand(0)
		words := kernel.StateOf[T]("", 0, 0).Words
		at := func(v value) kernel.Values[T] { return kernel.Values[T]{Data: v, Stride: 1} }
		l := law{
			layout: layoutOf(words, func(v value) string { return fmt.Sprintf("%#v", at(append(v, 0)).At(0)) }),
			words:  words,
			format: func(v value) string { return fmt.Sprint(at(v).At(0)) },
			draw: func(values []value) {
				for _, v := range values {
					at(v).Set(0, d.Rand(r))
				}
			},
			logDensity: func(values []value, logs []float64) {
				for i, v := range values {
					logs[i] = d.LogProb(at(v).At(0))
				}
			},
		}
		note, err := l.check(falseAlarm, mostBatches, r, "")
		if err != nil {
			return nil, fmt.Errorf("%T%+[1]v %w", d, err)
		}
		if note != "" {
			notes = append(notes, fmt.Sprintf("%T %s", d, note))
		}
		return notes, nil
	})
}

// checkDraws shares some checks of draws against densities among the fields, and
// those of a field among its scopes and the values that they are given.
func (s *subject) checkDraws(
	fields [][]probe.Term, visits [][]float64, checks int, advice string,
) (notes []string, err error) {
	each := max(2, checks/max(1, len(fields)))
	alarm := falseAlarm / float64(each*len(fields))
	for _, terms := range fields {
		chosen := spread(terms, each)
		if terms[0].Arity() > 1 || terms[0].Reads > 0 {
			chosen = slices.Repeat(chosen, min(4, each/len(chosen)))
		}
		batches := mostBatches // for the first, since a wrong formula is mostly wrong everywhere
		for i, term := range chosen {
			var note string
			fault := guard("its method", func() (err error) {
				note, err = s.lawOf(term, visits[i]).check(alarm, batches, s.random, advice)
				return err
			})
			batches = mostBatches / 10
			if fault != nil {
				err = errors.Join(err, fmt.Errorf("%s%s %w", term, s.given(term, visits[i]), fault))
				break
			}
			if note != "" {
				notes = append(notes, fmt.Sprint(term, " ", note))
			}
		}
	}
	return notes, err
}

// lawOf loads the probe, and returns the distribution of a term given an assignment.
func (s *subject) lawOf(term probe.Term, x []float64) law {
	p := s.probe
	last := term.Arity() - 1
	slot := term.Arg(last)
	p.Load(term, slices.Repeat([][]float64{x}, width))
	return law{
		layout: s.layouts[slot.State],
		words:  slot.Words,
		format: func(v value) string { return s.format(slot, v) },
		draw: func(values []value) {
			p.Block.Len = len(values)
			p.Draw() // invalid parameters show in the density
			for i, v := range values {
				p.Get(last, i, v[:slot.Words])
			}
		},
		logDensity: func(values []value, logs []float64) {
			p.Block.Len = len(values)
			for i, v := range values {
				p.Set(last, i, v[:slot.Words])
			}
			copy(logs, p.Method())
		},
	}
}

func (s *subject) format(slot probe.Slot, v value) string {
	return slot.Name + " = " + s.model.Spec.States[slot.State].Format(kernel.Column{Data: v, Stride: 1}, 0)
}

// given describes the values that a term's distribution depends on.
func (s *subject) given(term probe.Term, x []float64) string {
	var values []string
	for position := range term.Arity() - 1 {
		slot := term.Arg(position)
		values = append(values, s.format(slot, slot.Of(x)))
	}
	if values == nil {
		return ""
	}
	return ", given " + strings.Join(values, ", ") + ","
}
