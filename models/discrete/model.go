package discrete

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/smcgraph/smcgraph/framework"
)

//go:generate go tool smcgen

// A Model is a network with evidence. Its variables and factors are numbered as the network's.
// After those factors comes one for each observed variable, which holds it at its value.
//
//smc:model
type Model struct {
	network  *Network
	sizes    []int
	factors  []Factor // without the variables whose values are known
	observed int      // variables
	bytes    int64    // of the network's tables and of these

	// impossible says why Z is zero, if the evidence or one table shows that.
	impossible string

	X     framework.State[int]    `smc:"latent"`
	table framework.Factor[int]   `smc:"on=X...,weight=entry"`
	next  framework.Proposal[int] `smc:"for=X,adapt=table"`
}

func (m *Model) entry(f int, x []int) float64 {
	factor, i := &m.factors[f], 0
	for k, v := range factor.Scope {
		i = i*m.sizes[v] + x[k]
	}
	return factor.Table[i]
}

// New applies evidence to a network, which must not change while the model is in use.
// Evidence that gives a variable two values is no error: it makes Z zero.
func New(n *Network, evidence ...Observation) (*Model, error) {
	if err := n.checkVariables(); err != nil {
		return nil, err
	}
	m := &Model{network: n, sizes: n.sizes()}
	if err := cmp.Or(n.checkFactors(), m.checkEvidence(evidence)); err != nil {
		return nil, err
	}
	m.X.SetDomains(m.sizes...)
	m.table.Clear()
	known, holders := m.observe(evidence)
	for f, factor := range n.Factors {
		sliced := m.slice(factor, known)
		m.bytes += 8 * int64(len(factor.Table))
		if len(sliced.Table) < len(factor.Table) {
			m.bytes += 8 * int64(len(sliced.Table))
		}
		if m.impossible == "" && slices.Max(sliced.Table) == 0 {
			m.impossible = fmt.Sprintf("factor %d%s is 0 throughout", f, m.describe(factor.Scope, known))
		}
		m.factors = append(m.factors, sliced)
	}
	m.factors = append(m.factors, holders...)
	for _, factor := range m.factors {
		m.table.Add(factor.Scope...)
	}
	return m, nil
}
