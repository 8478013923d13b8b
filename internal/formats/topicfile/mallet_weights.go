package topicfile

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// readWeights reads --topic-word-weights-file, which lists every word for each topic in turn.
func readWeights(in *input) (*Topics, error) {
	var weights [][]float64 // by topic, so that none is copied as they grow
	read := 0
	t := &Topics{}
	lines := in.lines()
	err := eachLine(lines, func(line string) error {
		number, rest, _ := strings.Cut(line, "\t")
		word, cell, three := strings.Cut(rest, "\t")
		topic, ok := text.Whole(strings.TrimSpace(number))
		if !ok || !three || strings.Contains(cell, "\t") {
			return badLine(lines, "a topic, a word and a weight, separated by tabs")
		}
		word = strings.TrimFunc(word, isASCIISpace)
		if topic == 0 && read == t.Words { // the first topic names the words
			t.Words++
			t.Vocabulary = append(t.Vocabulary, strings.Clone(word))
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
			t.Count++
			weights = append(weights, make([]float64, 0, t.Words))
		}
		weights[topic] = append(weights[topic], weight)
		read++
		if t.Words > maxListed/t.Count {
			return in.errorf(lines.Line(), "%d topics of %d words exceed the limit of %d weights; "+
				"give MALLET's --output-state instead", t.Count, t.Words, maxListed)
		}
		return checkSize(in, lines.Line(), t.Count, t.Words)
	})
	if err != nil {
		return nil, err
	}
	if read != t.Count*t.Words {
		return nil, in.errorf(lines.Line(), "topic %d has only %d of the %d words, so the file is cut off; copy it again",
			t.Count-1, read%t.Words, t.Words)
	}
	t.Probabilities = transpose(slices.Concat(weights...), t.Words)
	t.notef("The weights include β.")
	return t, t.checkWords(in)
}
