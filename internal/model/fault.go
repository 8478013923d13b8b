package model

import (
	"fmt"
	"strings"

	"github.com/smcgraph/smcgraph/framework/kernel"
)

// Fault says what is wrong with a term, at particle i of the block that it is bound to.
func (m *Model) Fault(t *Term, b *kernel.Block, i int, what string) error {
	const mostShown = 12
	args := b.Bind(len(t.Scope))
	var values []string
	for position, v := range t.Scope[:min(mostShown, len(t.Scope))] {
		values = append(values, m.Name(v)+" = "+m.State(v).Format(args[position], i))
	}
	if len(t.Scope) > mostShown {
		values = append(values, "…")
	}
	if len(values) > 0 {
		what += " at " + strings.Join(values, ", ")
	}
	return fmt.Errorf("%s %s %s", t.Kind, t.Label(), what)
}

// Stale is the Fault of vector code that disagrees with its method.
func (m *Model) Stale(t *Term, b *kernel.Block, i int, vector, scalar float64) error {
	const format = "has changed since smcgen ran: run go generate. The method returns %g and the generated code %g"
	return m.Fault(t, b, i, fmt.Sprintf(format, scalar, vector))
}
