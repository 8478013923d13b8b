package topicfile

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

const defaultBeta = 0.01 // MALLET's

// emptyWord matches the line of the word "", which a pattern for tokens can give.
var emptyWord = regexp.MustCompile(`^\d+  \d+:\d+( |$)`)

// A topicCount is the number of tokens of one word in one topic.
type topicCount struct {
	word, topic int32
	count       float64
}

// listCounts reads the lines of a file of counts, and sets t's words and its number of topics.
func (t *Topics) listCounts(in *input) ([]topicCount, error) {
	const form = `"index word topic:count ..."`
	var entries []topicCount
	lastWord := map[int]int{} // to have each topic, counted from 1
	lines := in.lines()
	err := eachLine(lines, func(line string) error {
		fields := strings.FieldsFunc(line, isASCIISpace)
		if emptyWord.MatchString(line) {
			fields = slices.Insert(fields, 1, "")
		}
		id, ok := text.Whole(fields[0])
		if !ok || len(fields) < 2 {
			return badLine(lines, form)
		}
		if id != t.Words {
			return in.errorf(lines.Line(), "word %d is where word %d should be; give the whole file, in MALLET's order",
				id, t.Words)
		}
		if err := checkSize(in, lines.Line(), t.Count, id+1); err != nil { // before the lists grow
			return err
		}
		t.Words++
		t.Vocabulary = text.Append(t.Vocabulary, strings.Clone(fields[1]))
		for _, pair := range fields[2:] {
			left, right, _ := strings.Cut(pair, ":")
			topic, topicOK := text.Whole(left)
			n, countOK := text.Whole(right)
			if !topicOK || !countOK {
				return badLine(lines, form)
			}
			if lastWord[topic] == id+1 {
				return in.errorf(lines.Line(), "the word %s has two counts for topic %d; "+
					"give a file that MALLET wrote after training", text.Quote(fields[1]), topic)
			}
			lastWord[topic] = id + 1
			t.Count = max(t.Count, min(topic, maxTopics)+1)
			entries = text.Append(entries, topicCount{word: int32(id), topic: int32(topic), count: float64(n)})
		}
		return checkSize(in, lines.Line(), t.Count, t.Words)
	})
	return entries, err
}

// readCounts reads --word-topic-counts-file, which has a line for each word.
func readCounts(in *input, o TopicOptions) (*Topics, error) {
	t := &Topics{}
	entries, err := t.listCounts(in)
	if err != nil {
		return nil, err
	}
	if len(entries) == 0 {
		return nil, in.errorf(0, "the file has no counts; give a file that MALLET wrote after training")
	}
	if o.Count > t.Count {
		t.notef("The file has counts for %d topics and α has %d values, so the other topics were taken as empty.",
			t.Count, o.Count)
		t.Count = o.Count
		if err := checkSize(in, 0, t.Count, t.Words); err != nil {
			return nil, err
		}
	}
	if o.Beta == 0 {
		t.notef("The file does not hold β, so MALLET's default of %g was used; give --beta if training set or optimised it.",
			defaultBeta)
	} else {
		t.notef("The counts were smoothed with β = %g.", o.Beta)
	}
	t.Probabilities = slices.Repeat([]float64{cmp.Or(o.Beta, defaultBeta)}, t.Count*t.Words)
	for _, e := range entries {
		t.word(int(e.word))[e.topic] += e.count
	}
	return t, t.checkWords(in)
}
