package topicfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// unusedWord starts the stand-in for a word that a state skips, and so does not name.
const unusedWord = "(unused word "

func isUnused(word string) bool { return strings.HasPrefix(word, unusedWord) }

func isState(head []string) bool {
	return len(head) > 0 && (strings.HasPrefix(head[0], "#doc source") || strings.HasPrefix(head[0], "#alpha :"))
}

// readStateHeader reads up to the line of β.
func readStateHeader(lines *text.Lines) (alpha []float64, beta float64, err error) {
	for {
		line, ok := nextFilled(lines)
		if !ok {
			return nil, 0, cmp.Or(lines.Err(), lines.Errorf(0, "the state is cut off in its header; copy it again"))
		}
		key, values, _ := strings.Cut(line, ":")
		key = strings.TrimSpace(key)
		switch {
		case strings.HasPrefix(key, "#doc"):
		case key == "#alpha" && alpha == nil:
			for field := range strings.FieldsSeq(values) {
				x, err := parsePositive(lines, "α", field)
				if err != nil {
					return nil, 0, err
				}
				alpha = append(alpha, x)
			}
		case key == "#beta" && alpha != nil:
			beta, err = parsePositive(lines, "β", strings.TrimSpace(values))
			return alpha, beta, err
		default:
			return nil, 0, badLine(lines, `"#alpha : ..." and then "#beta : ..."`)
		}
	}
}

// readState reads --output-state, which has a line for each token of the training data.
func readState(in *input, o TopicOptions) (*Topics, error) {
	lines := in.lines()
	alpha, beta, err := readStateHeader(lines)
	if err != nil {
		return nil, err
	}
	t := &Topics{Count: len(alpha), Alpha: alpha}
	if o.Beta == 0 {
		t.notef("The state holds α, and β = %g.", beta)
	} else {
		t.notef("The state holds α. Its β = %g was replaced by %g.", beta, o.Beta)
		beta = o.Beta
	}
	words, err := t.countTokens(in, lines)
	if err != nil {
		return nil, err
	}
	vouched := agreesWithVocabulary(words, o.Vocabulary)
	if vouched {
		t.Words = len(o.Vocabulary) // the last words may have no tokens
		if err := checkSize(in, 0, t.Count, t.Words); err != nil {
			return nil, err
		}
	}
	unused := t.Words - len(words)
	if unused > len(words) && !vouched {
		return nil, in.errorf(0, "the state names only %d of its %d words; "+
			"use MALLET's --word-topic-counts-file, with the state as --alpha", len(words), t.Words)
	}
	if unused > 0 {
		t.notef("The state does not name %d of its words, which have no tokens.", unused)
		if o.Vocabulary == nil {
			t.notef("Plain text that has such a word skips it, whereas MALLET scores it with β; give --vocab to do the same.")
		}
	}
	t.Probabilities = slices.Repeat([]float64{beta}, t.Count*t.Words)
	for id := range t.Words {
		w, seen := words[id]
		if !seen {
			w.name = fmt.Sprintf("%s%d)", unusedWord, id)
		}
		t.Vocabulary = append(t.Vocabulary, w.name)
		for topic, n := range w.counts {
			t.word(id)[topic] += n
		}
	}
	return t, t.checkWords(in)
}

// agreesWithVocabulary reports whether a vocabulary has each of a state's words at its id.
func agreesWithVocabulary(words map[int]countedWord, vocabulary []string) bool {
	for id, w := range words {
		if id >= len(vocabulary) || vocabulary[id] != w.name {
			return false
		}
	}
	return len(words) > 0
}

// A countedWord is a word of a state, and its number of tokens in each topic.
type countedWord struct {
	name   string
	counts []float64
}

// countTokens reads the lines below a state's header, and sets t.Words. It returns the words by id.
func (t *Topics) countTokens(in *input, lines *text.Lines) (map[int]countedWord, error) {
	words := map[int]countedWord{}
	err := eachLine(lines, func(line string) error {
		// The source is a path that may hold spaces, so fields are counted from the end.
		fields := strings.FieldsFunc(line, isASCIISpace)
		if len(fields) < 6 {
			return badLine(lines, `"doc source pos typeindex type topic"`)
		}
		fields = fields[len(fields)-3:]
		id, idOK := text.Whole(fields[0])
		topic, topicOK := text.Whole(fields[2])
		if !idOK || !topicOK || id >= maxEntries {
			return badLine(lines, `"doc source pos typeindex type topic"`)
		}
		if topic >= t.Count {
			return in.errorf(lines.Line(), "topic %d is out of range, since α has %d values; save the state again",
				topic, t.Count)
		}
		w, seen := words[id]
		if !seen {
			t.Words = max(t.Words, id+1)
			if err := checkSize(in, lines.Line(), t.Count, t.Words); err != nil {
				return err
			}
			w = countedWord{name: strings.Clone(fields[1]), counts: make([]float64, t.Count)}
			words[id] = w
		}
		if w.name != fields[1] {
			return in.errorf(lines.Line(), "word %d is %s here, but %s above; save the state again",
				id, text.Quote(fields[1]), text.Quote(w.name))
		}
		w.counts[topic]++
		return nil
	})
	return words, err
}
