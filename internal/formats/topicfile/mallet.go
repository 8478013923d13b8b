package topicfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

const (
	defaultBeta = 0.01 // MALLET's

	// unusedWord starts the stand-in for a word that a state skips, and so does not name.
	unusedWord = "(unused word "
)

func isUnused(word string) bool { return strings.HasPrefix(word, unusedWord) }

func isState(head []string) bool {
	return len(head) > 0 && (strings.HasPrefix(head[0], "#doc source") || strings.HasPrefix(head[0], "#alpha :"))
}

// eachLine visits the rest of the lines that are not blank. MALLET ends every line, and its files
// have no totals, so a missing line end is the only sign that one is cut off.
func eachLine(lines *text.Lines, visit func(line string) error) error {
	for {
		line, ok := nextFilled(lines)
		if !ok {
			return lines.Err()
		}
		if !lines.Ended() {
			return lines.Errorf(lines.Line(), "the last line has no line end, so the file looks cut off; copy it again, or end the line if it is whole")
		}
		if err := visit(line); err != nil {
			return err
		}
	}
}

// readStateHeader reads up to the line of β.
func readStateHeader(lines *text.Lines) (alpha []float64, beta float64, err error) {
	for {
		line, ok := nextFilled(lines)
		if !ok {
			return nil, 0, cmp.Or(lines.Err(), lines.Errorf(0, "the state is cut off in its header; copy it again"))
		}
		key, values, _ := strings.Cut(line, ":")
		switch key = strings.TrimSpace(key); {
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
func readState(in *input, givenBeta float64) (*Topics, error) {
	lines := in.lines()
	alpha, beta, err := readStateHeader(lines)
	if err != nil {
		return nil, err
	}
	t := &Topics{Count: len(alpha), Alpha: alpha}
	if givenBeta == 0 {
		t.notef("The state holds α, and β = %g.", beta)
	} else {
		t.notef("The state holds α. Its β = %g was replaced by %g.", beta, givenBeta)
		beta = givenBeta
	}
	type word struct {
		name   string
		counts []float64
	}
	words := map[int]word{}
	err = eachLine(lines, func(line string) error {
		// The source is a path that may hold spaces, so fields are counted from the end.
		fields := strings.Fields(line)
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
			return in.errorf(lines.Line(), "topic %d is out of range, since α has %d values; save the state again", topic, t.Count)
		}
		w, seen := words[id]
		if !seen {
			t.Words = max(t.Words, id+1)
			if err := checkSize(in, lines.Line(), t.Count, t.Words); err != nil {
				return err
			}
			w = word{strings.Clone(fields[1]), make([]float64, t.Count)}
			words[id] = w
		}
		if w.name != fields[1] {
			return in.errorf(lines.Line(), "word %d is %s here, but %s above; save the state again", id, text.Quote(fields[1]), text.Quote(w.name))
		}
		w.counts[topic]++
		return nil
	})
	if err != nil {
		return nil, err
	}
	if unused := t.Words - len(words); unused > len(words) {
		return nil, in.errorf(0, "the state names only %d of its %d words; use MALLET's --word-topic-counts-file, with the state as --alpha", len(words), t.Words)
	} else if unused > 0 {
		t.notef("The state does not name %d of its words, which have no tokens.", unused)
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

// readCounts reads --word-topic-counts-file, which has a line for each word.
func readCounts(in *input, o TopicOptions) (*Topics, error) {
	const form = `"index word topic:count ..."`
	type entry struct {
		word, topic int32
		count       float64
	}
	var entries []entry
	lastWord := map[int]int{} // to have each topic, counted from 1
	t, lines := &Topics{}, in.lines()
	err := eachLine(lines, func(line string) error {
		fields := strings.Fields(line)
		id, ok := text.Whole(fields[0])
		if !ok || len(fields) < 2 {
			return badLine(lines, form)
		}
		if id != t.Words {
			return in.errorf(lines.Line(), "word %d is where word %d should be; give the whole file, in MALLET's order", id, t.Words)
		}
		if err := checkSize(in, lines.Line(), t.Count, id+1); err != nil { // before the lists grow
			return err
		}
		t.Words, t.Vocabulary = id+1, text.Append(t.Vocabulary, strings.Clone(fields[1]))
		for _, pair := range fields[2:] {
			left, right, _ := strings.Cut(pair, ":")
			topic, topicOK := text.Whole(left)
			n, countOK := text.Whole(right)
			if !topicOK || !countOK {
				return badLine(lines, form)
			}
			if lastWord[topic] == id+1 {
				return in.errorf(lines.Line(), "the word %s has two counts for topic %d; give a file that MALLET wrote after training", text.Quote(fields[1]), topic)
			}
			lastWord[topic], t.Count = id+1, max(t.Count, min(topic, maxTopics)+1)
			entries = text.Append(entries, entry{int32(id), int32(topic), float64(n)})
		}
		return checkSize(in, lines.Line(), t.Count, t.Words)
	})
	if err != nil {
		return nil, err
	}
	if len(entries) == 0 {
		return nil, in.errorf(0, "the file has no counts; give a file that MALLET wrote after training")
	}
	if o.Count > t.Count {
		t.notef("The file has counts for %d topics and α has %d values, so the other topics were taken as empty.", t.Count, o.Count)
		t.Count = o.Count
		if err := checkSize(in, 0, t.Count, t.Words); err != nil {
			return nil, err
		}
	}
	if o.Beta == 0 {
		t.notef("The file does not hold β, so MALLET's default of %g was used; give --beta if training set or optimised it.", defaultBeta)
	} else {
		t.notef("The counts were smoothed with β = %g.", o.Beta)
	}
	t.Probabilities = slices.Repeat([]float64{cmp.Or(o.Beta, defaultBeta)}, t.Count*t.Words)
	for _, e := range entries {
		t.word(int(e.word))[e.topic] += e.count
	}
	return t, t.checkWords(in)
}

// readWeights reads --topic-word-weights-file, which lists every word for each topic in turn.
func readWeights(in *input) (*Topics, error) {
	var weights [][]float64 // by topic, so that none is copied as they grow
	read := 0
	t, lines := &Topics{}, in.lines()
	err := eachLine(lines, func(line string) error {
		number, rest, _ := strings.Cut(line, "\t")
		word, cell, three := strings.Cut(rest, "\t")
		topic, ok := text.Whole(strings.TrimSpace(number))
		if !ok || !three || strings.Contains(cell, "\t") {
			return badLine(lines, "a topic, a word and a weight, separated by tabs")
		}
		if word = strings.TrimSpace(word); topic == 0 && read == t.Words {
			t.Words, t.Vocabulary = t.Words+1, append(t.Vocabulary, strings.Clone(word))
		}
		if t.Words == 0 {
			return badLine(lines, "topic 0")
		}
		if want, wantWord := read/t.Words, t.Vocabulary[read%t.Words]; topic != want || word != wantWord {
			return badLine(lines, fmt.Sprintf("topic %d and the word %s", want, text.Quote(wantWord)))
		}
		weight, err := strconv.ParseFloat(strings.TrimSpace(cell), 64)
		if err != nil || !(weight >= 0) || math.IsInf(weight, 1) {
			return in.errorf(lines.Line(), "the weight is %s; give a finite number of 0 or more, like 0.25", text.Quote(cell))
		}
		if topic == t.Count {
			t.Count, weights = topic+1, append(weights, make([]float64, 0, t.Words))
		}
		if weights[topic], read = append(weights[topic], weight), read+1; t.Words > maxListed/t.Count {
			return in.errorf(lines.Line(), "%d topics of %d words exceed the limit of %d weights; give MALLET's --output-state instead", t.Count, t.Words, maxListed)
		}
		return checkSize(in, lines.Line(), t.Count, t.Words)
	})
	if err != nil {
		return nil, err
	}
	if read != t.Count*t.Words {
		return nil, in.errorf(lines.Line(), "topic %d has only %d of the %d words, so the file is cut off; copy it again", t.Count-1, read%t.Words, t.Words)
	}
	t.Probabilities = transpose(slices.Concat(weights...), t.Words)
	t.notef("The weights include β.")
	return t, t.checkWords(in)
}

// checkWords refuses a model with no words, or with a word twice.
func (t *Topics) checkWords(in *input) error {
	if t.Words == 0 {
		return in.errorf(0, "the file has no words; give a file that MALLET wrote after training")
	}
	_, err := wordIDs(in, t.Vocabulary)
	return err
}
