package discrete

import (
	"fmt"
	"slices"
	"strings"
)

// knownValues has, by variable, the value of each one that is observed or has only one state.
type knownValues map[int]int

func (m *Model) checkEvidence(evidence []Observation) error {
	for _, o := range evidence {
		if o.Variable < 0 || o.Variable >= len(m.sizes) {
			return fmt.Errorf("the evidence has variable %d, but the network has %d, counted from 0",
				o.Variable, len(m.sizes))
		}
		if size := m.sizes[o.Variable]; o.State < 0 || o.State >= size {
			return fmt.Errorf("the evidence gives variable %q the state %d, but it has %d, counted from 0",
				m.network.name(o.Variable), o.State, size)
		}
	}
	return nil
}

// observe returns the known values, and for each observed variable a factor that holds it at its value.
func (m *Model) observe(evidence []Observation) (known knownValues, holders []Factor) {
	known = knownValues{}
	holderOf := map[int]Factor{}
	for _, o := range evidence {
		v := o.Variable
		switch earlier, seen := known[v]; {
		case !seen:
			holder := Factor{Scope: []int{v}, Table: make([]float64, m.sizes[v])}
			holder.Table[o.State] = 1
			holders = append(holders, holder)
			holderOf[v] = holder
			known[v] = o.State
		case earlier != o.State:
			holderOf[v].Table[earlier] = 0
			if m.impossible == "" {
				m.impossible = fmt.Sprintf("it has both %s and %s", m.setting(v, earlier), m.setting(v, o.State))
			}
		}
	}
	m.observed = len(holders)
	for v, size := range m.sizes {
		if size == 1 {
			known[v] = 0
		}
	}
	return known, holders
}

// slice returns the part of a factor in which the known variables have their values.
func (m *Model) slice(f Factor, known knownValues) Factor {
	var free, strides []int
	at := 0 // in the factor's table
	stride := len(f.Table)
	size := 1
	for _, v := range f.Scope {
		stride /= m.sizes[v]
		if value, isKnown := known[v]; isKnown {
			at += stride * value
			continue
		}
		free = append(free, v)
		strides = append(strides, stride)
		size *= m.sizes[v]
	}
	if size == len(f.Table) {
		return Factor{Scope: free, Table: f.Table}
	}
	table := make([]float64, size)
	x := make([]int, len(free))
	for i := range table {
		table[i] = f.Table[at]
		for k, v := range slices.Backward(free) { // on to the next joint value
			x[k]++
			at += strides[k]
			if x[k] < m.sizes[v] {
				break
			}
			x[k] = 0
			at -= m.sizes[v] * strides[k]
		}
	}
	return Factor{Scope: free, Table: table}
}

// describe names the observed values in a scope.
func (m *Model) describe(scope []int, known knownValues) string {
	var settings []string
	for _, v := range scope {
		if value, isKnown := known[v]; isKnown && m.sizes[v] > 1 {
			settings = append(settings, m.setting(v, value))
		}
	}
	if settings == nil {
		return ""
	}
	return ", at " + strings.Join(settings, " and ") + ","
}

func (m *Model) setting(v, state int) string {
	name, states := m.network.Names(v)
	return name + "=" + states[state]
}
