package smc

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/team"
)

// explain finds what made the weight of particle i NaN or infinite: one of some terms,
// or else the normaliser of an adapted draw, which may be nil.
func (w *Worker) explain(i int, adapted *program.Draw, terms ...[]*model.Term) error {
	for _, t := range slices.Concat(terms...) {
		switch value := w.ValueOf(t)[i]; {
		case model.IsFaulty(value):
			return w.model.Fault(t, w.args, i, fmt.Sprint("returned ", value))
		case model.IsZero(value) && t.Kind == model.Proposal:
			return w.model.Fault(t, w.args, i, "gives no density to a value that it drew or must reach")
		case model.IsZero(value) && t.Kind != model.Factor:
			return w.model.Fault(t, w.args, i, "is zero where the model is not")
		}
	}
	if adapted != nil {
		return familyOf(adapted).explain(w, adapted, i)
	}
	return errors.New("the log factors add up to more than a float64 can hold")
}

// explainProduct looks for a fault in the factors of a draw, at a harmless value.
// If there is none, it states what their product must be.
func (w *Worker) explainProduct(d *program.Draw, i int, harmless []float64, requirement string) error {
	w.set(d.Variable, i, harmless)
	var labels []string
	for _, t := range d.Product {
		if value := w.ValueOf(t)[i]; model.IsFaulty(value) {
			return w.model.Fault(t, w.args, i, fmt.Sprint("returned ", value))
		}
		labels = append(labels, t.Label())
	}
	return fmt.Errorf("cannot draw %s from the product of %s: %s",
		w.model.Name(d.Variable), strings.Join(labels, ", "), requirement)
}

// panicked describes the panic that is under way in a model's method.
func (w *Worker) panicked(cause any) error {
	t := w.term
	if t == nil {
		return team.Panicked("the sampler", cause)
	}
	who := fmt.Sprintf("%s %s on %s", t.Kind, t.Label(), w.model.Names(t.Scope))
	err := team.Panicked(who, cause)
	if t.IsVector() && cause != nil { // it was in generated code, and the method's own is of more use
		if own := w.panicOfMethod(t, who); own != nil {
			return own
		}
	}
	return err
}

func (w *Worker) panicOfMethod(t *model.Term, who string) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = team.Panicked(who, cause)
		}
	}()
	w.other.Reset(w.buffer(otherBuffer))
	t.AddByMethod(w.Bind(t), &w.other)
	return nil
}
