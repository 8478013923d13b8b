package model

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// checkDomain checks that a state has a domain if its proposals need one, and only then.
func checkDomain(spec *kernel.Spec, s int) error {
	state := &spec.States[s]
	enumerates, hasFallback := false, false
	for _, p := range spec.Proposals {
		if p.For == s {
			enumerates = enumerates || p.Family == kernel.Finite
			hasFallback = hasFallback || p.Derived && p.From != nil
		}
	}
	switch {
	case !enumerates && state.Domain != 0:
		return errors.New("has a domain, which only an adapted proposal for integers or bool can keep to")
	case !enumerates, hasFallback && state.Domain == 0:
		return nil
	case state.Domain < 1 || state.Domain > kernel.MaxDomain:
		return fmt.Errorf("has a domain of %d values: call its SetDomain or SetValues with 1 to %d",
			state.Domain, kernel.MaxDomain)
	}
	return state.Err
}

// PassesOver reports whether a proposal is for a domain that its state lacks.
func (m *Model) PassesOver(p *kernel.Proposal) bool {
	return p.Family == kernel.Finite && m.Spec.States[p.For].Domain == 0
}

// KeepsToDomain reports whether a variable is always drawn by enumeration.
func (m *Model) KeepsToDomain(v int32) bool {
	state := int(m.Variable(v).State)
	for i := range m.Spec.Proposals {
		if p := &m.Spec.Proposals[i]; p.For == state {
			return p.Family == kernel.Finite && m.Spec.States[state].Domain > 0
		}
	}
	return false
}

// Values returns the word of each value of a finite variable, and nothing for any other.
func (m *Model) Values(v int32) []float64 {
	state := m.State(v)
	if state.Sizes != nil {
		return state.Values[:state.Sizes[m.Variable(v).Index]]
	}
	return state.Values
}

// CheckFinite reports a variable that does not keep to a domain.
func (m *Model) CheckFinite() error {
	for s, state := range m.Spec.States {
		if state.Len > 0 && !m.KeepsToDomain(int32(m.starts[s])) {
			return fmt.Errorf("%s.%s is not drawn by enumeration of a domain", m.Spec.Name, state.Name)
		}
	}
	return nil
}

// TotalValues returns the sum of the sizes of the variables' domains.
func (m *Model) TotalValues() (total int) {
	for v := range m.Variables {
		total += len(m.Values(int32(v)))
	}
	return total
}

// NewMarginals returns a zero for each value of each variable.
func (m *Model) NewMarginals() [][]float64 {
	marginals := make([][]float64, len(m.Variables))
	room := make([]float64, m.TotalValues())
	for v := range marginals {
		size := len(m.Values(int32(v)))
		marginals[v] = room[:size:size]
		room = room[size:]
	}
	return marginals
}

// CheckDomains reports a variable whose value in an assignment is outside its domain.
func (m *Model) CheckDomains(assignment []float64) error {
	for i, variable := range m.Variables {
		v := int32(i)
		domain := vec.Bits(m.Values(v))
		word := math.Float64bits(assignment[variable.Word])
		if word < uint64(len(domain)) && domain[word] == word { // the usual case, with no search
			continue
		}
		if len(domain) > 0 && !slices.Contains(domain, word) {
			value := m.State(v).Format(kernel.Column{Data: assignment}, variable.Word)
			return fmt.Errorf("the state is impossible: %s is %s, and its domain has %d values",
				m.Name(v), value, len(domain))
		}
	}
	return nil
}

// IsUrn reports whether a factor is linear in a tally that has one cell for each value of its variable.
// A draw from that factor alone then needs no enumeration.
func (m *Model) IsUrn(t *Term) bool {
	if t.Urn == nil {
		return false
	}
	field, _ := t.TallyRead()
	state := m.State(t.Last())
	return !state.Listed && state.Sizes == nil && m.Spec.Tallies[field].Width == state.Domain
}

// Bounded reports whether a family's variables range over a set of finite measure.
// A flat product is then a distribution.
func Bounded(f kernel.Family) bool { return f == kernel.VonMises || f == kernel.Finite }
