package netfile

import (
	"iter"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// build turns the probability blocks into one factor for each variable, in the variables' order.
// It checks the whole graph, and the size of every table, before it allocates any.
func (b *bif) build() (*Network, error) {
	if len(b.Variables) == 0 {
		return nil, b.errorf(0, "the network has no variables; the file may be cut off")
	}
	b.Factors = make([]Factor, len(b.Variables))
	blocks := make([]*block, len(b.Variables)) // by child
	for i, block := range b.blocks {
		line := block.head.line
		scope, err := b.readScope(block.head)
		if err != nil {
			return nil, err
		}
		child := scope[len(scope)-1]
		size := b.tableSize(scope)
		if first := blocks[child]; first != nil {
			return nil, b.errorf(line, "variable %s already has a probability block, on line %d; remove one",
				b.name(child), first.head.line)
		}
		if !b.reserve(numberBytes * (size + float64(len(scope)))) {
			return nil, b.tooLarge(line, "the table of %s, with %s entries,", b.name(child), countName(size))
		}
		blocks[child] = &b.blocks[i]
		b.Factors[child].Scope = scope
	}
	if v := slices.Index(blocks, nil); v >= 0 {
		return nil, b.errorf(b.declared[v], "variable %s has no probability block; "+
			"add one, or check that the file is not cut off", b.name(v))
	}
	if cycle := b.findCycle(); cycle != nil {
		return nil, b.errorf(blocks[cycle[0]].head.line,
			"the network has a cycle, in which each of these is a child of the next: %s; remove one of those links",
			List(b.namesOf(cycle), ""))
	}
	for v, block := range blocks {
		if err := b.readTable(v, block); err != nil {
			return nil, err
		}
	}
	b.warnOfEvidence()
	b.warnOfEncoding()
	return &Network{Variables: b.Variables, Factors: b.Factors, Warnings: b.Warnings}, nil
}

// readScope reads "( child | parent, parent )", in which the bar and the commas are optional.
// It returns the parents and then the child.
func (b *bif) readScope(head phrase) ([]int, error) {
	list, opens := strings.CutPrefix(strings.TrimSpace(head.text), "(")
	list, closes := strings.CutSuffix(list, ")")
	if !opens || !closes {
		list = ""
	}
	var scope []int
	used := map[int]bool{}
	for name := range b.variableNames(list) {
		v, ok := b.index[name]
		switch {
		case !ok:
			all := make([]int, len(b.Variables))
			for v := range all {
				all[v] = v
			}
			return nil, b.errorf(head.line, "there is no variable %s; the variables are %s",
				text.Quote(name), List(b.namesOf(all), name))
		case used[v]:
			return nil, b.errorf(head.line, "variable %s is listed twice; "+
				"it can be neither a parent twice nor, in a cycle, its own parent", text.Quote(name))
		}
		scope = append(scope, v)
		used[v] = true
	}
	if len(scope) == 0 {
		return nil, b.errorf(head.line, "the probability block names no variable in brackets; "+
			"write it like probability ( child | parent, parent )")
	}
	if before, _, found := strings.Cut(list, "|"); found && !strings.Contains(before, `"`) {
		if count := len(slices.Collect(b.variableNames(before))); count != 1 {
			return nil, b.errorf(head.line, "the probability block has %d variables before the bar; "+
				"give each variable a block of its own", count)
		}
	}
	return append(scope[1:], scope[0]), nil
}

// variableNames yields the names in the head of a probability block.
// Spaces set them apart, except within a declared name.
func (b *bif) variableNames(list string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for cell, quoted := range names(list, ",|", false) {
			if _, declared := b.index[cell]; declared || quoted {
				if !yield(cell) {
					return
				}
				continue
			}
			for word := range strings.FieldsSeq(cell) {
				if !yield(word) {
					return
				}
			}
		}
	}
}

// findCycle returns a path from a variable through parents back to itself, or nil.
func (b *bif) findCycle() []int {
	const unseen, onPath, done = 0, 1, 2
	marks := make([]byte, len(b.Variables))
	next := make([]int, len(b.Variables)) // the parent of each variable to visit next
	for start := range marks {
		for path := []int{start}; len(path) > 0; {
			v := path[len(path)-1]
			scope := b.Factors[v].Scope
			if next[v] == len(scope)-1 {
				marks[v] = done
				path = path[:len(path)-1]
				continue
			}
			parent := scope[next[v]]
			marks[v] = onPath
			next[v]++
			switch marks[parent] {
			case onPath:
				return append(path[slices.Index(path, parent):], parent)
			case unseen:
				path = append(path, parent)
			}
		}
	}
	return nil
}

func (b *bif) name(v int) string { return text.Quote(b.Variables[v].Name) }

func (b *bif) namesOf(variables []int) (names []string) {
	for _, v := range variables {
		names = append(names, b.Variables[v].Name)
	}
	return names
}
