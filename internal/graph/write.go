package graph

import (
	"bufio"
	"fmt"
	"io"
	"iter"
	"strings"
)

// WriteText writes a few lines for each step.
func (p *Plan) WriteText(w io.Writer) error {
	out := bufio.NewWriter(w)
	width, _ := p.Frontier().Size()
	fmt.Fprintf(out, "steps %d, variables %d, factors %d, widest frontier %d\n", p.Len, p.Variables, len(p.Scopes), width)
	line := func(label string, items []int32, name func(int) string) {
		if len(items) > 0 {
			fmt.Fprintf(out, "  %-9s", label)
			for _, i := range items {
				fmt.Fprint(out, " ", name(int(i)))
			}
			fmt.Fprintln(out)
		}
	}
	nextAncestral, stop := iter.Pull(p.Ancestral().All())
	defer stop()
	step := int32(0)
	for frontier := range p.Frontier().All() {
		ancestral, _ := nextAncestral()
		if _, err := fmt.Fprintf(out, "step %d\n", step); err != nil {
			return err
		}
		line("adds", p.VariablesOf(step), p.VariableName)
		line("factors", p.FactorsOf(step), p.FactorName)
		line("frontier", frontier, p.VariableName)
		line("ancestral", ancestral, p.FactorName)
		step++
	}
	return out.Flush()
}

// WriteDOT writes the factor graph for Graphviz, with a box around each step.
func (p *Plan) WriteDOT(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, "graph plan {\n\trankdir=LR")
	for step := range int32(p.Len) {
		fmt.Fprintf(out, "\tsubgraph cluster_%d {\n\t\tlabel=\"step %[1]d\"\n", step)
		for _, v := range p.VariablesOf(step) {
			label := escapeDOT.Replace(p.VariableName(int(v)))
			if p.Read[v] > step {
				label += fmt.Sprintf(`\nuntil step %d`, p.Read[v])
			}
			fmt.Fprintf(out, "\t\tv%d [label=\"%s\"]\n", v, label)
		}
		for _, f := range p.FactorsOf(step) {
			fmt.Fprintf(out, "\t\tf%d [label=\"%s\" shape=box]\n", f, escapeDOT.Replace(p.FactorName(int(f))))
		}
		fmt.Fprintln(out, "\t}")
	}
	for f, scope := range p.Scopes {
		for _, v := range scope {
			if p.Added[v] < p.Joined[f] {
				fmt.Fprintf(out, "\tv%d -- f%d\n", v, f)
			} else {
				fmt.Fprintf(out, "\tf%d -- v%d\n", f, v)
			}
		}
	}
	fmt.Fprintln(out, "}")
	return out.Flush()
}

// escapeDOT keeps a name as text inside a quoted label, where Graphviz expands
// both backslash codes and HTML entities.
var escapeDOT = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\n", `\n`, "\r", "")
