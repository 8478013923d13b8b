package engine

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/team"
)

// explain finds the term that made the weight of particle i NaN or infinite.
func (w *worker) explain(i int, adapted []draw, gains, losses []*term) error {
	for _, t := range slices.Concat(gains, losses) {
		value := w.valueOf(t)[i]
		if !(value < math.Inf(1)) {
			return w.badValue(t, w.args, i, fmt.Sprint("returned ", value))
		}
		if math.IsInf(value, -1) && t.kind == proposalKind {
			return w.badValue(t, w.args, i, "gives no density to a value that it drew or must reach")
		}
		if math.IsInf(value, -1) && t.kind != factorKind {
			return w.badValue(t, w.args, i, "is zero where the model is not")
		}
	}
	for _, d := range adapted {
		if err := w.explainProduct(i, &d); err != nil {
			return err
		}
	}
	return errors.New("the log factors add up to more than a float64 can hold")
}

// explainProduct looks for the fault in an adapted draw, by evaluating its
// factors at a harmless value.
func (w *worker) explainProduct(i int, d *draw) error {
	if d.family == kernel.Finite {
		return fmt.Errorf("cannot draw %s: %s is negative or not finite at some value", w.name(d.variable), d.product[0].name())
	}
	w.setHarmless(d, i)
	cause := "its log must be concave in the variable, and its coefficients finite; if it cannot be, give the state a Proposal field with from= or dist="
	if d.family == kernel.VonMises {
		cause = "its concentration must be under 1e150"
	}
	var names []string
	for _, c := range d.product {
		if value := w.valueOf(c)[i]; !(value < math.Inf(1)) {
			return w.badValue(c, w.args, i, fmt.Sprint("returned ", value))
		}
		names = append(names, c.name())
	}
	return fmt.Errorf("cannot draw %s from the product of %s: %s", w.name(d.variable), strings.Join(names, ", "), cause)
}

// badValue reports a term at particle i of the block that it is bound to.
func (m *Model) badValue(t *term, b *kernel.Block, i int, what string) error {
	const most = 12
	var values []string
	for position, v := range t.scope[:min(most, len(t.scope))] {
		values = append(values, m.name(v)+" = "+m.state(v).Format(b.Bind(len(t.scope))[position], i))
	}
	if len(t.scope) > most {
		values = append(values, "…")
	}
	if len(values) > 0 {
		what += " at " + strings.Join(values, ", ")
	}
	return fmt.Errorf("%s %s %s", t.kind, t.name(), what)
}

// checkFresh compares vector code with the method it was made from, which may
// have been edited since. Rounding can part the two at an odd particle, so up
// to one in a hundred may differ.
func (w *worker) checkFresh() error {
	w.args.Literal = true
	defer func() { w.args.Literal = false }()
	for _, t := range w.step.checks {
		w.other.Reset(w.buffer(spareBuffer))
		t.Scalar(w.bind(t), int(t.index), &w.other)
		scalar := w.other.Values()
		if err := w.compare(t, w.valueOf(t), scalar); err != nil {
			return err
		}
	}
	return nil
}

func (w *worker) compare(t *term, vector, scalar []float64) error {
	differ := 0
	for i, want := range scalar {
		if !alike(vector[i], want) && w.alive(i) {
			if differ++; differ > len(scalar)/100 {
				return w.stale(t, w.args, i, vector[i], want)
			}
		}
	}
	return nil
}

func (m *Model) stale(t *term, b *kernel.Block, i int, vector, scalar float64) error {
	return m.badValue(t, b, i, fmt.Sprintf("has changed since smcgen ran: run go generate. The method returns %g and the generated code %g", scalar, vector))
}

// alike allows for rounding, and for overflow that comes a little sooner or later.
func alike(a, b float64) bool {
	const huge = 1e290
	if !(math.Abs(a) < huge) && !(math.Abs(b) < huge) {
		return true
	}
	return math.Abs(a-b) <= 1e-4*(1+min(math.Abs(a), math.Abs(b)))
}

// panicked describes the panic that is under way in a model's method.
func (w *worker) panicked(cause any) error {
	if w.term == nil {
		return team.Panicked("the sampler", cause)
	}
	t := w.term
	who := fmt.Sprintf("%s %s on %s", t.kind, t.name(), w.names(t.scope))
	err := team.Panicked(who, cause)
	if t.Scalar != nil && cause != nil {
		// The panic was in generated code. The method's own is of more use.
		func() {
			defer func() {
				if cause := recover(); cause != nil {
					err = team.Panicked(who, cause)
				}
			}()
			w.other.Reset(w.buffers[otherBuffer][:w.args.Len])
			t.Scalar(w.bind(t), int(t.index), &w.other)
		}()
	}
	return err
}
