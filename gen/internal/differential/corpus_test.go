package differential

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A factor is a random method, still with the marks of the grammar.
type factor struct {
	tag     string // log, weight or dist
	over    []string
	indexed bool
	source  string
}

// A corpus is the random functions of one model.
type corpus struct {
	helpers []string // the source of helper0, helper1, …
	factors []factor // whose methods are body0, body1, …
}

func newCorpus(seed uint64, bodies int) (p corpus) {
	w := &writer{Rand: rand.New(rand.NewPCG(seed, 0))}
	var calls []string
	for i := range 20 {
		s := signature{name: fmt.Sprint("helper", i), method: i%2 == 0, params: w.types(), result: "float64", size: 2}
		p.helpers = append(p.helpers, w.function(s))
		name := s.name
		if s.method {
			name = "m." + name
		}
		calls = append(calls, name+"($"+strings.Join(s.params, ", $")+")")
	}
	w.helpers = calls
	for i := range bodies {
		p.factors = append(p.factors, w.factor(fmt.Sprint("body", i)))
	}
	return p
}

func (w *writer) types() (list []string) {
	for range 1 + w.IntN(3) {
		list = append(list, pick(w, []string{"float64", pick(w, states), pick(w, states)}))
	}
	return list
}

func (w *writer) factor(name string) factor {
	var f factor
	f.tag = pick(w, []string{"log", "log", "log", "log", "weight", "dist"})
	f.over = w.types()
	f.indexed = w.IntN(2) == 0
	s := signature{
		name:    name,
		method:  true,
		indexed: f.indexed,
		params:  f.over,
		result:  "float64",
		size:    w.IntN(6),
		weight:  f.tag == "weight",
	}
	if f.tag == "dist" {
		d := pick(w, distributions)
		s.result = d.name
		f.over = append(f.over, d.over)
	}
	f.source = w.function(s)
	return f
}

type signature struct {
	name, result            string
	params                  []string
	method, indexed, weight bool
	size                    int // the number of statements
}

func (w *writer) function(s signature) string {
	for {
		head := w.head(s)
		start, startOK := "", true
		if w.result == "" && s.size > 0 {
			start, startOK = w.choose([]string{"?float64:a := $float64; _ = %a\n"})
		}
		body := w.statements(s.size)
		if end, ok := w.end(s); ok && startOK {
			return head + " {\n" + start + body + end + "\n}\n"
		}
	}
}

// head starts a function, and returns all that comes before its body.
func (w *writer) head(s signature) string {
	w.context = context{depth: 2, nesting: 2}
	w.result = ""
	declare := func(v variable) string {
		if v.name == "" {
			v.name = w.newName(nil)
		}
		text := w.marked(v.name) + " " + v.typ
		w.scope = append(w.scope, v)
		return text
	}
	head, result := "func ", s.result
	if s.method {
		head += "(" + declare(variable{name: pick(w, []string{"m", "m", ""}), typ: "*Model"}) + ") "
	}
	var params []string
	if s.indexed {
		params = append(params, declare(variable{typ: "int", shared: true}))
	}
	for _, typ := range s.params {
		params = append(params, declare(variable{typ: typ}))
	}
	w.returns = []string{"return #float64"}
	switch {
	case result != "float64":
		w.returns = []string{"return $" + result}
		result = "dist." + result
	case w.IntN(4) == 0:
		result = "(" + declare(variable{typ: result}) + ")"
		w.result = w.scope[len(w.scope)-1].name
		w.returns = append(w.returns, "_ = %result; return")
	}
	return head + s.name + "(" + strings.Join(params, ", ") + ") " + result
}

// end writes the last return. It brings in some variables, so that the
// statements before it matter.
func (w *writer) end(s signature) (string, bool) {
	w.depth = 3
	if s.result != "float64" {
		return w.choose(w.returns)
	}
	sum, ok := w.choose(rules["float64"])
	for _, v := range slices.Backward(w.places()) {
		if basic(v) && w.IntN(4) > 0 && s.size > 0 {
			if term, ok := w.convert(v, "float64"); ok {
				sum = "‹" + sum + pick(w, []string{" ⊕ ", " ⊖ "}) + term + "›"
			}
		}
	}
	rule := "return %a"
	if s.weight {
		rule = pick(w, []string{rule, "return math.Abs(%a)", "return ‹math.Exp(math.Tanh(%a)) ⊗ $positive›"})
	} else if w.result != "" {
		rule = pick(w, []string{rule, "%result = %a; return"})
	}
	text, fits := w.expand(rule, map[string]string{"a": sum})
	return text, ok && fits
}

// declarations returns the model's fields for the prelude, and the functions.
func (p corpus) declarations() (fields, functions string) {
	for _, typ := range states {
		fields += fmt.Sprintf("Of%s framework.State[%[1]s] `smc:\"latent\"`\n", typ)
		fields += fmt.Sprintf("Next%s framework.Proposal[%[1]s] `smc:\"for=Of%[1]s,dist=next%[1]s\"`\n", typ)
		functions += fmt.Sprintf("func (*Model) next%s() (d still[%[1]s]) { return }\n\n", typ)
	}
	functions += strings.Join(p.helpers, "\n")
	for i, f := range p.factors {
		tag := fmt.Sprintf("on=Of%s,%s=body%d", strings.Join(f.over, "+Of"), f.tag, i)
		fields += fmt.Sprintf("F%d framework.Factor[%s] `smc:%q`\n", i, f.over[len(f.over)-1], tag)
		functions += "\n" + f.source
	}
	return fields, functions
}

// twinCalls returns a method that evaluates any factor for one particle.
func (p corpus) twinCalls() string {
	text := "func (m *Model) Value(factor int, b *kernel.Block, index, i int) float64 {\nswitch factor {\n"
	for i, f := range p.factors {
		var args []string
		if f.indexed {
			args = append(args, "index")
		}
		for k, typ := range f.over {
			args = append(args, fmt.Sprintf("kernel.Arg[%s](b, %d).At(i)", typ, k))
		}
		call := fmt.Sprintf("m.body%d(%s)", i, strings.Join(args, ", "))
		last := len(args) - 1
		switch f.tag {
		case "weight":
			call = "bound.Log(bound.Regroup(" + call + "))"
		case "dist":
			call = fmt.Sprintf("m.body%d(%s).LogProb(%s)", i, strings.Join(args[:last], ", "), args[last])
		}
		text += fmt.Sprintf("case %d:\nreturn %s\n", i, call)
	}
	return text + "}\npanic(factor)\n}\n"
}
