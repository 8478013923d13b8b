package differential

import (
	"go/types"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
)

var (
	typeVariable = regexp.MustCompile(`\bT\b`)
	lexeme       = regexp.MustCompile(`([$#~@?%])([A-Za-z]\w*)(?::([a-z])\b)?|\.?\w+|(?s:.)`)
	opensScope   = regexp.MustCompile(`^(if|for|switch) `)
)

type variable struct {
	name, typ string
	fixed     bool // never assigned
	shared    bool // the same for all particles
}

// A writer expands rules into one function. A rule that does not fit, say
// because a name in it is shadowed, is dropped for another.
type writer struct {
	*rand.Rand
	helpers []string // rules that call the random helpers
	returns []string // rules for this function's return statements
	result  string   // the name of its result, if any
	context
}

type context struct {
	scope          []variable
	floor          int // where the innermost block starts in scope
	depth, nesting int // how much deeper expressions and blocks may go
	shared         bool
}

func pick[T any](w *writer, list []T) T { return list[w.IntN(len(list))] }

// find returns the index of the variable that a name refers to, or -1.
func (w *writer) find(name string) int {
	for i, v := range slices.Backward(w.scope) {
		if v.name == name {
			return i
		}
	}
	return -1
}

// role returns the name of the receiver or the named result, if it is visible.
func (w *writer) role(is func(variable) bool) (string, bool) {
	i := slices.IndexFunc(w.scope, is)
	if i < 0 {
		return "", false
	}
	return w.scope[i].name, w.find(w.scope[i].name) == i
}

// newName returns a name that the innermost block does not have yet.
func (w *writer) newName(pending []variable) string {
	name := pick(w, names)
	for slices.ContainsFunc(slices.Concat(w.scope[w.floor:], pending), func(v variable) bool { return v.name == name }) {
		name += "2"
	}
	return name
}

// marked returns a new name, with a mark if it shadows another.
func (w *writer) marked(name string) string {
	switch {
	case w.find(name) >= 0:
		return hidesVariable + name
	case types.Universe.Lookup(name) != nil || slices.Contains([]string{"math", "dist", "kernel"}, name):
		return hidesGlobal + name
	}
	return name
}

// places returns the visible variables and their parts.
func (w *writer) places() (all []variable) {
	for i, v := range w.scope {
		if w.find(v.name) == i && fields[v.typ] != nil && (v.shared || !w.shared) {
			all = append(all, v)
			for _, part := range parts[v.typ] {
				all = append(all, variable{name: v.name + part[0], typ: part[1], fixed: v.fixed, shared: v.shared})
			}
		}
	}
	return all
}

// place returns one of the places that pass a test.
func (w *writer) place(test func(variable) bool) (variable, bool) {
	fit := slices.DeleteFunc(w.places(), func(v variable) bool { return !test(v) })
	if len(fit) == 0 {
		return variable{}, false
	}
	return pick(w, fit), true
}

// convert returns a place as another basic type.
func (w *writer) convert(v variable, to string) (string, bool) {
	rule := to + "(%v)"
	switch {
	case v.typ == to:
		rule = "%v"
	case to == "bool":
		rule = "(%v > 0)"
	case v.typ == "bool":
		rule = to + "(flag(%v))"
	case slices.Contains(floats, v.typ) && slices.Contains(integers, to):
		rule = to + "(whole(%v))"
	}
	return w.expand(rule, map[string]string{"v": v.name})
}

func basic(v variable) bool { return parts[v.typ] == nil }

func (w *writer) leaf(typ string) (string, bool) {
	if v, ok := w.place(func(v variable) bool { return v.typ == typ }); ok && w.IntN(5) > 0 {
		return v.name, true
	}
	if v, ok := w.place(basic); ok && parts[typ] == nil && w.IntN(3) > 0 {
		return w.convert(v, typ)
	}
	return w.choose(fields[typ])
}

// choose expands one of a list of rules.
func (w *writer) choose(list []string) (string, bool) {
	for range 4 {
		before := w.context
		if text, ok := w.expand(pick(w, list), map[string]string{}); ok {
			return text, true
		}
		w.context = before
	}
	return "", false
}

func (w *writer) expression(typ string, shared bool) (string, bool) {
	defer func(c context) { w.context = c }(w.context)
	w.shared = w.shared || shared
	w.depth--
	if w.depth < 0 || w.IntN(6) == 0 {
		return w.leaf(typ)
	}
	if typ == "float64" && len(w.helpers) > 0 && w.IntN(25) == 0 {
		return w.choose(w.helpers)
	}
	return w.choose(rules[typ])
}

// statements writes up to n statements into the current block.
func (w *writer) statements(n int) (text string) {
	kind := "statement"
	if w.nesting == 0 {
		kind = "assignment"
	}
	for range n {
		w.depth = 1 + w.IntN(2)
		list := rules[kind]
		if kind == "statement" && w.IntN(100) == 0 {
			list = rules["obstacle"]
		}
		if statement, ok := w.choose(list); ok {
			text += statement + "\n"
		}
	}
	return text
}

// hole returns the text for a $, #, ~ or @ hole.
func (w *writer) hole(sigil, kind string) (string, bool) {
	switch {
	case sigil == "@":
		v, ok := w.place(func(v variable) bool { return v.typ == kind && !v.fixed })
		return v.name, ok
	case sigil == "#" && constants[kind] != "" && w.IntN(3) == 0:
		return w.choose(strings.Fields(constants[kind]))
	case fields[kind] != nil:
		return w.expression(kind, sigil == "~" || w.IntN(12) == 0)
	case kind == "return":
		return w.choose(w.returns)
	case kind == "block": // its names stay visible until the next brace or case
		w.floor = len(w.scope)
		w.nesting--
		defer func() { w.nesting++ }()
		return w.statements(1 + w.IntN(2)), true
	}
	return w.choose(rules[kind])
}

// expand fills in the holes of a rule, and reports whether it fits here.
func (w *writer) expand(rule string, labels map[string]string) (string, bool) {
	if opensScope.MatchString(rule) || rule[0] == '{' {
		defer func(c context) { w.context = c }(w.context)
		w.floor = len(w.scope)
	}
	var out strings.Builder
	var pending []variable
	var outside *context // of the block that is open
	for _, match := range lexeme.FindAllStringSubmatch(rule, -1) {
		text, sigil, kind, label := match[0], match[1], match[2], match[3]
		ok := true
		switch {
		case sigil == "?":
			text = w.newName(pending)
			pending = append(pending, variable{name: text, typ: kind, fixed: strings.HasPrefix(rule, "for ")})
			text = w.marked(text)
		case sigil == "%" && kind == "result":
			text, ok = w.role(func(v variable) bool { return v.name == w.result })
		case sigil == "%":
			text = labels[kind]
		case sigil != "":
			if kind == "block" {
				outside = new(w.context)
			}
			text, ok = w.hole(sigil, kind)
		case text == "m":
			text, ok = w.role(func(v variable) bool { return v.typ == "*Model" })
		case text == ";" || text == "\n":
			w.scope = append(slices.Clip(w.scope), pending...)
			pending = nil
		case outside != nil && (text == "}" || text == "case" || text == "default"):
			w.context = *outside
			outside = nil
		default:
			ok = w.find(text) < 0
		}
		if !ok {
			return "", false
		}
		labels[label] = text
		out.WriteString(text)
	}
	return out.String(), true
}
