package netfile

import "slices"

// The orders in which the tables of a UAI file may list their entries.
const (
	lastFastest        = "last-fastest"         // the format's own
	firstFastest       = "first-fastest"        // pgmpy's, for a Bayesian network
	firstParentFastest = "first-parent-fastest" // aGrUM's: the child, and then the parents from the first
)

// TableOrders lists the values of [Settings.TableOrder].
var TableOrders = []string{lastFastest, firstFastest, firstParentFastest}

// reordered returns a factor's table, which was listed in the given order, with the last variable changing fastest.
func (n *Network) reordered(f Factor, order string) []float64 {
	if order == lastFastest || len(f.Scope) < 2 {
		return f.Table
	}
	listed := f.Scope // the fastest first
	if order == firstParentFastest {
		last := len(f.Scope) - 1
		listed = slices.Concat(f.Scope[last:], f.Scope[:last])
	}
	strides := map[int]int{}
	stride := 1
	for _, v := range listed {
		strides[v] = stride
		stride *= n.Variables[v].Size
	}
	free := slices.DeleteFunc(slices.Clone(f.Scope), func(v int) bool { return n.Variables[v].Size == 1 })
	table := make([]float64, len(f.Table))
	states := make([]int, len(free))
	at := 0
	for i := range table {
		table[i] = f.Table[at]
		for k, v := range slices.Backward(free) { // on to the next joint value
			states[k]++
			at += strides[v]
			if states[k] < n.Variables[v].Size {
				break
			}
			at -= states[k] * strides[v]
			states[k] = 0
		}
	}
	return table
}

// settleOrder puts the tables of a UAI file in the format's order. If none was given, it warns of signs of another.
func (n *Network) settleOrder(in *input, isBayes bool) error {
	if in.settings.TableOrder == "" {
		if !isBayes {
			return nil
		}
		if doubt := n.doubtOrder(in); doubt != "" {
			n.Warnings = append(n.Warnings, in.errorf(0, "%s, or confirm with --table-order %s", doubt, lastFastest).Error())
		}
		return nil
	}
	for f, factor := range n.Factors {
		if in.settings.TableOrder != lastFastest && in.room < numberBytes*float64(len(factor.Table)) {
			return in.tooLarge(0, "reordering factor %d", f)
		}
		n.Factors[f].Table = n.reordered(factor, in.settings.TableOrder)
	}
	return nil
}

// doubtOrder says why the tables of a Bayesian network may be in another order, or returns "".
func (n *Network) doubtOrder(in *input) string {
	hasParents := func(f Factor) bool { return len(f.Scope) > 2 }
	switch {
	case !n.hasOwnChildren():
	case !n.allSumToOne(false) && n.allSumToOne(true):
		return "the tables sum to 1 only if the child changes slowest, as pgmpy writes them, " +
			"but they were read with the child fastest; give --table-order " + firstFastest
	case in.namedScopes == len(n.Factors) && slices.ContainsFunc(n.Factors, hasParents):
		return "the comments are like those of aGrUM, in whose tables the first parent changes faster than the last, " +
			"but they were read the other way; give --table-order " + firstParentFastest
	}
	return ""
}

// hasOwnChildren reports whether each scope ends in a variable that ends no other.
func (n *Network) hasOwnChildren() bool {
	isChild := make([]bool, len(n.Variables))
	for _, f := range n.Factors {
		if len(f.Scope) == 0 || isChild[f.Scope[len(f.Scope)-1]] {
			return false
		}
		isChild[f.Scope[len(f.Scope)-1]] = true
	}
	return true
}

// allSumToOne reports whether each table is a distribution of its child, if that changes slowest or else fastest.
func (n *Network) allSumToOne(childSlowest bool) bool {
	for _, f := range n.Factors {
		states := n.Variables[f.Scope[len(f.Scope)-1]].Size
		rows := len(f.Table) / states
		for row := range rows {
			sum := 0.0
			for state := range states {
				at := row*states + state
				if childSlowest {
					at = state*rows + row
				}
				sum += f.Table[at]
			}
			if sum < 1-sumTolerance || sum > 1+sumTolerance {
				return false
			}
		}
	}
	return true
}
