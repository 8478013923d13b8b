package netfile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// A bif is a BIF file being read. The probability blocks wait as text until every variable is known.
type bif struct {
	*input
	Network
	index    map[string]int // of the variables, by name
	states   map[state]int
	declared []int // the line of each variable
	blocks   []block
	evidence []string // as name=state
}

// A state is the name of a value of one variable.
type state struct {
	variable int
	name     string
}

// A block is the head of a probability block, after the keyword, and its statements.
type block struct {
	head phrase
	body []phrase
}

func readBIF(in *input) (*Network, error) {
	b := &bif{input: in, index: map[string]int{}, states: map[state]int{}}
	hasNetwork := false
	for {
		if err := in.skipFreeText(); err != nil {
			return nil, err
		}
		head, err := in.phrase()
		if err != nil {
			return nil, err
		}
		keyword, rest := head.keyword()
		switch {
		case head.text == "" && head.end == endOfFile:
			return b.build()
		case head.text == "" && head.end == ';':
		case head.end == endOfFile:
			err = in.errorf(head.line, "the file ends in %s; it may be cut off", head.quote())
		case head.end == '{' && keyword == "network":
			if hasNetwork {
				return nil, in.errorf(head.line, "a second network starts here; give each a file of its own")
			}
			hasNetwork = true
			err = b.readBody(head, func(p phrase) error {
				return in.errorf(p.line, "%s is in the network block, which holds only properties; close the block with }",
					p.quote())
			})
		case head.end == '{' && keyword == "variable":
			err = b.readVariable(head, rest.text)
		case head.end == '{' && keyword == "probability":
			err = b.readProbability(head, rest)
		default:
			err = in.errorf(head.line, "%s does not start a block; "+
				"write network, variable or probability, then its contents in braces, and start a comment with //", head.quote())
		}
		if err != nil {
			return nil, err
		}
	}
}

// readBody passes on each statement of a block, up to its closing brace.
func (b *bif) readBody(head phrase, read func(phrase) error) error {
	for {
		p, err := b.statement()
		switch {
		case err != nil:
			return err
		case p.end == endOfFile:
			return b.errorf(b.line(), "the file ends inside the block %s of line %d; it may be cut off", head.quote(), head.line)
		case p.text != "" || p.end != '}':
			err = read(p)
		}
		if err != nil || p.end == '}' {
			return err
		}
	}
}

func (b *bif) readProbability(head, variables phrase) error {
	var body []phrase
	err := b.readBody(head, func(p phrase) error {
		if p.end == '{' {
			return b.errorf(p.line, "%s is inside the block of line %d; close that one with }", p.quote(), head.line)
		}
		body = append(body, p)
		return nil
	})
	b.blocks = append(b.blocks, block{variables, body})
	return err
}

func (b *bif) readVariable(head phrase, name string) error {
	found, _ := splitNames(name, 1)
	if found == nil || found[0] == "" {
		return b.errorf(head.line, `%s does not name one variable; write variable NAME, and quote a name that holds a comma`,
			head.quote())
	}
	v := Variable{Name: found[0]}
	if first, ok := b.index[v.Name]; ok {
		return b.errorf(head.line, "variable %s is already declared on line %d; rename one",
			text.Quote(v.Name), b.declared[first])
	}
	if len(b.Variables) == MaxVariables {
		return b.errorf(head.line, "the network has more than the limit of %d variables", MaxVariables)
	}
	b.observed = ""
	if err := b.readBody(head, func(p phrase) error { return b.readType(&v, p) }); err != nil {
		return err
	}
	if v.Size == 0 {
		return b.errorf(head.line, "variable %s has no states; add a line like %s", text.Quote(v.Name), typeExample)
	}
	if slices.Contains(v.States, b.observed) {
		b.evidence = append(b.evidence, v.Name+"="+b.observed)
	}
	b.index[v.Name] = len(b.Variables)
	b.Variables = append(b.Variables, v)
	b.declared = append(b.declared, head.line)
	return nil
}

const typeExample = "type discrete [ 2 ] { yes, no };"

// discreteType allows any space, no-break ones included, where it has _.
var discreteType = regexp.MustCompile(strings.ReplaceAll(`(?i)^type_+discrete_*\[_*(\d+)_*\]$`, "_", `[\s\pZ]`))

// readType reads the states of the next variable.
func (b *bif) readType(v *Variable, p phrase) error {
	name := text.Quote(v.Name)
	match := discreteType.FindStringSubmatch(p.text)
	if v.Size > 0 {
		return b.errorf(p.line, "%s follows the states of variable %s; close its block with }", p.quote(), name)
	}
	if match == nil || p.end != '{' {
		return b.errorf(p.line, "%s does not give variable %s a finite set of states; write it like %s",
			p.quote(), name, typeExample)
	}
	size, ok := text.Whole(match[1])
	if !ok || size < 1 || size > MaxStates {
		return b.errorf(p.line, "variable %s has %s states; it must have from 1 to %d", name, text.Quote(match[1]), MaxStates)
	}
	if !b.reserve(float64(recordBytes * size)) {
		return b.tooLarge(p.line, "variable %s", name)
	}
	return b.readStates(v, size, p.line)
}

// readStates reads the list of states that follows a type on the given line.
func (b *bif) readStates(v *Variable, size, line int) error {
	name := text.Quote(v.Name)
	list, err := b.phrase()
	if err != nil {
		return err
	}
	if list.end != '}' {
		return b.errorf(line, "the states of variable %s are never closed; add }, or check that the file is not cut off",
			name)
	}
	states, count := splitNames(list.text, size)
	if states == nil {
		return b.errorf(list.line, "variable %s declares %d states but lists %d; correct the number, or quote the names",
			name, size, count)
	}
	for i, s := range states {
		key := state{len(b.Variables), s}
		if _, twice := b.states[key]; twice || strings.TrimSpace(s) == "" {
			return b.errorf(list.line, "variable %s has the state %s, which is empty or listed twice; "+
				"give each state a name of its own", name, text.Quote(s))
		}
		b.states[key] = i
	}
	v.Size = size
	v.States = states
	return nil
}
