package netfile

import (
	"bytes"
	"fmt"
	"math"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// readUAI reads the sizes of the variables, the scopes, and then the tables. Line ends
// mean nothing. BAYES is read as MARKOV is: published files have rows that do not sum to 1.
func readUAI(in *input) (*Network, error) {
	kind := startsUAI.Find(in.rest)
	isBayes := bytes.EqualFold(kind, []byte("bayes"))
	in.rest = in.rest[len(kind):]
	n := new(Network)
	for _, read := range []func(*input) error{n.readSizes, n.readScopes, n.readTables} {
		if err := read(in); err != nil {
			return nil, err
		}
	}
	if word := in.word(); word != "" || in.err != nil {
		return nil, in.errorf(in.line(), "%s follows the last of the %d tables; "+
			"check the number of factors, and put evidence in a file of its own",
			text.Quote(word), len(n.Factors))
	}
	if err := n.settleOrder(in, isBayes); err != nil {
		return nil, err
	}
	return n, nil
}

// noIndex goes with a description that has no place for one.
const noIndex = -1

// whole reads a whole number from least to most. Errors call it what, which is a format for the index.
func (in *input) whole(least, most int, what string, index int) (int, error) {
	word := in.word()
	value, ok := text.Whole(word)
	if ok && word != "" && value >= least && value <= most {
		return value, nil
	}
	if index != noIndex {
		what = fmt.Sprintf(what, index)
	}
	if word == "" {
		return 0, in.errorf(in.line(), "the file ends before %s; it may be cut off", what)
	}
	return 0, in.errorf(in.line(), "%s is %s; it must be a whole number from %d to %d",
		what, text.Quote(word), least, most)
}

func (n *Network) readSizes(in *input) error {
	count, err := in.whole(0, MaxVariables, "the number of variables", noIndex)
	if err != nil {
		return err
	}
	for v := range count {
		size, err := in.whole(1, MaxStates, "the number of states of variable %d", v)
		if err != nil {
			return err
		}
		if !in.reserve(float64(recordBytes + numberBytes*size)) {
			return in.tooLarge(in.line(), "variable %d", v)
		}
		n.Variables = append(n.Variables, Variable{Size: size})
	}
	return nil
}

func (n *Network) readScopes(in *input) error {
	count, err := in.whole(0, MaxMemory/recordBytes, "the number of factors", noIndex)
	if err != nil {
		return err
	}
	lastUse := make([]int, len(n.Variables)) // a factor, counted from 1
	for f := range count {
		arity, err := in.whole(0, len(n.Variables), "the number of variables of factor %d", f)
		if err != nil {
			return err
		}
		scope := make([]int, arity)
		for k := range scope {
			if scope[k], err = in.whole(0, len(n.Variables)-1, "a variable of factor %d", f); err != nil {
				return err
			}
			if lastUse[scope[k]] == f+1 {
				return in.errorf(in.line(), "factor %d has variable %d twice; list each variable of a scope once", f, scope[k])
			}
			lastUse[scope[k]] = f + 1
		}
		if bytes.HasPrefix(in.rest, []byte("   # ")) {
			in.namedScopes++
		}
		size := n.tableSize(scope)
		if !in.reserve(recordBytes + numberBytes*(float64(arity)+size)) {
			return in.tooLarge(in.line(), "factor %d, with %s entries,", f, countName(size))
		}
		n.Factors = append(n.Factors, Factor{Scope: scope})
	}
	return nil
}

func (n *Network) readTables(in *input) error {
	for f := range n.Factors {
		size := int(n.tableSize(n.Factors[f].Scope))
		word := in.word()
		if word == "" {
			return in.errorf(in.line(), "the file ends before the table of factor %d; it may be cut off", f)
		}
		if declared, ok := text.Whole(word); !ok || declared != size {
			return in.errorf(in.line(), "the table of factor %d starts with %s, not with its number of entries, %d; "+
				"check its scope, and the length of what comes before",
				f, text.Quote(word), size)
		}
		table := make([]float64, size)
		for i := range table {
			word := in.word()
			if word == "" {
				return in.errorf(in.line(), "the file ends after %d of the %d entries of factor %d; it may be cut off", i, size, f)
			}
			value, fault := parseEntry(word)
			if fault != "" {
				return in.errorf(in.line(), "the entry %s of factor %d %s", text.Quote(word), f, fault)
			}
			table[i] = value
		}
		n.Factors[f].Table = table
	}
	return nil
}

func countName(count float64) string {
	if math.IsInf(count, 1) {
		return "more than 1e+308"
	}
	return fmt.Sprintf("%.10g", count)
}
