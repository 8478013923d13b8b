// Package discrete is any graphical model of finite variables whose factors are
// tables: a Markov network, or a Bayesian network.
//
// Write a [Network] in Go, or [Read] one from a UAI or BIF file. [New] applies
// evidence to it. Then [Model.Infer] gives log Z, marginals and weighted draws, and
// [Model.Sample] runs Markov chains. For a Bayesian network, Z is the probability
// of the evidence.
package discrete

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/smcgraph/smcgraph/internal/formats/netfile"
	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// A Network is a product of tables.
type Network struct {
	Variables []Variable
	Factors   []Factor
}

// A Variable takes the values from 0 up to Size, which is at most 65536.
type Variable struct {
	Name   string   // default its index, as in "7"
	Size   int      // default the number of States
	States []string // the names of the values; default "0", "1", …
}

// A Factor has a finite entry, 0 or more, for each joint value of the variables in
// its scope. The last variable changes fastest. With an empty scope, it is a constant.
type Factor struct {
	Scope []int
	Table []float64
}

// An Observation gives the value of one variable. Both are counted from 0.
type Observation struct{ Variable, State int }

func (v Variable) size() int {
	if v.Size == 0 {
		return len(v.States)
	}
	return v.Size
}

// Names returns the name of variable v and those of its states, with the defaults filled in.
func (n *Network) Names(v int) (name string, states []string) {
	states = slices.Clone(n.Variables[v].States)
	for s := len(states); s < n.Variables[v].Size; s++ {
		states = append(states, strconv.Itoa(s))
	}
	return n.name(v), states
}

func (n *Network) name(v int) string {
	if n.Variables[v].Name == "" {
		return strconv.Itoa(v)
	}
	return n.Variables[v].Name
}

// Index returns the index of a variable. The error for an unknown one lists the names.
func (n *Network) Index(name string) (int, error) {
	return find(name, len(n.Variables), n.name, "there is no variable %s; the variables are %s")
}

// Observe returns an observation, given the names of a variable and of one of its states.
func (n *Network) Observe(variable, state string) (Observation, error) {
	v, err := n.Index(variable)
	if err != nil {
		return Observation{}, err
	}
	_, states := n.Names(v)
	s, err := find(state, len(states), func(s int) string { return states[s] }, "has no state %s; its states are %s")
	if err != nil {
		return Observation{}, fmt.Errorf("variable %s %w", text.Quote(variable), err)
	}
	return Observation{v, s}, nil
}

// find looks for a name among some. Its error has the given format, of that name and all the others.
func find(name string, count int, nameOf func(int) string, format string) (int, error) {
	id := text.ID(name) // the form that a reader gives it
	for i := range count {
		if other := nameOf(i); other == name || other == id {
			return i, nil
		}
	}
	names := make([]string, count)
	for i := range names {
		names[i] = nameOf(i)
	}
	return 0, fmt.Errorf(format, text.Quote(name), netfile.List(names, name))
}

func (n *Network) sizes() []int {
	sizes := make([]int, len(n.Variables))
	for v, variable := range n.Variables {
		sizes[v] = variable.size()
	}
	return sizes
}

func (n *Network) checkVariables() error {
	if count := len(n.Variables); count < 1 || count > netfile.MaxVariables {
		return fmt.Errorf("the network has %d variables: it must have from 1 to %d", count, netfile.MaxVariables)
	}
	named := map[string]bool{}
	for v, variable := range n.Variables {
		size, name := variable.size(), n.name(v)
		distinct := len(slices.Compact(slices.Sorted(slices.Values(variable.States))))
		switch {
		case size < 1 || size > netfile.MaxStates:
			return fmt.Errorf("variable %q has %d states: it must have from 1 to %d", name, size, netfile.MaxStates)
		case len(variable.States) > 0 && (distinct != size || len(variable.States) != size):
			return fmt.Errorf("variable %q has %d states, but %d names for them, of which %d differ",
				name, size, len(variable.States), distinct)
		case named[variable.Name]:
			return fmt.Errorf("two variables are named %q", name)
		case variable.Name != "":
			named[name] = true
		}
	}
	for v, variable := range n.Variables {
		if variable.Name == "" && len(named) > 0 && named[n.name(v)] {
			return fmt.Errorf("variable %d has no name, and another is named \"%[1]d\"", v)
		}
	}
	return nil
}

func (n *Network) checkFactors() error {
	lastUse := make([]int, len(n.Variables)) // a factor, counted from 1
	for f, factor := range n.Factors {
		size := 1.0 // it may pass any integer
		for _, v := range factor.Scope {
			if v < 0 || v >= len(n.Variables) {
				return fmt.Errorf("factor %d has variable %d, but the network has %d, counted from 0",
					f, v, len(n.Variables))
			}
			if lastUse[v] == f+1 {
				return fmt.Errorf("factor %d has variable %d twice", f, v)
			}
			lastUse[v] = f + 1
			size *= float64(n.Variables[v].size())
		}
		if float64(len(factor.Table)) != size {
			return fmt.Errorf("factor %d has %d entries, but its variables have %g joint values",
				f, len(factor.Table), size)
		}
		invalid := func(x float64) bool { return !(x >= 0 && x <= math.MaxFloat64) }
		if i := slices.IndexFunc(factor.Table, invalid); i >= 0 {
			return fmt.Errorf("entry %d of factor %d is %g: it must be finite, and 0 or more", i, f, factor.Table[i])
		}
	}
	return nil
}
