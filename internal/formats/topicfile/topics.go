package topicfile

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
)

// TopicFormats lists the values of [TopicOptions.Format].
var TopicFormats = []string{"npy", "table", "mallet-state", "mallet-counts", "mallet-weights", "lda-c"}

// Topics is a topic model.
type Topics struct {
	Count, Words  int
	Probabilities []float64 // [word*Count+topic]; each topic sums to 1
	Vocabulary    []string  // the one given, or the file's own, or nil
	Alpha         []float64 // of length Count where the model stores it, else nil
	Notes         []string  // sentences that tell the user how the file was read
}

// TopicOptions holds what is known of a model apart from its file. The zero value works.
type TopicOptions struct {
	Format     string   // one of TopicFormats; "" detects
	Vocabulary []string // may be nil; a file that names its words is put in this order
	Count      int      // the number of topics if known, else 0
	Beta       float64  // smoothing for MALLET's counts, or in place of its state's own; 0 if not given
	Rows       string   // "topics" or "words" says what a matrix's rows are; "" decides
}

// ReadTopics reads the topics in the file at path.
func ReadTopics(path string, o TopicOptions) (*Topics, error) {
	in, err := open(path, maxModelBytes)
	if err != nil {
		return nil, err
	}
	defer in.file.Close()
	if o.Format == "" {
		if o.Format, err = detectTopics(in); err != nil {
			return nil, err
		}
	}
	if err := o.check(in); err != nil {
		return nil, err
	}
	t, err := readFormat(in, o)
	if err != nil {
		return nil, err
	}
	if o.Count != 0 && o.Count != t.Count {
		return nil, in.errorf(0, "the model has %d topics, but α has %d values; give one α for each topic, or one for all",
			t.Count, o.Count)
	}
	if err := t.normalise(in); err != nil {
		return nil, err
	}
	if err := t.align(in, o.Vocabulary); err != nil {
		return nil, err
	}
	summary := fmt.Sprintf("Read %d topics of %d words in the format %s.", t.Count, t.Words, o.Format)
	t.Notes = slices.Insert(t.Notes, 0, summary)
	return t, nil
}

// readFormat returns topics that hold weights, and the file's own words.
func readFormat(in *input, o TopicOptions) (*Topics, error) {
	read := readTable
	switch o.Format {
	case "mallet-state":
		return readState(in, o)
	case "mallet-counts":
		return readCounts(in, o)
	case "mallet-weights":
		return readWeights(in)
	case "lda-c":
		return readLDAC(in)
	case "npy":
		read = func(in *input) (*matrix, error) { return readNPYMatrix(in, o.Rows) }
	}
	m, err := read(in)
	if err != nil {
		return nil, err
	}
	return m.topics(o)
}

var (
	countsLine  = regexp.MustCompile(`^\d+\s+\S+\s+\d+:\d`)
	weightsLine = regexp.MustCompile(`^0\t[^\t]+\t[^\t]+$`)
)

func detectTopics(in *input) (string, error) {
	if in.isNPY {
		return "npy", nil
	}
	head, err := in.head()
	switch {
	case err != nil:
		return "", err
	case len(head) == 0:
		return "table", nil
	case isState(head):
		return "mallet-state", nil
	case slices.ContainsFunc(head, countsLine.MatchString):
		return "mallet-counts", nil
	case isWeights(head):
		return "mallet-weights", nil
	case Beside(in.name) != "" && strings.HasPrefix(head[0], "-"):
		return "lda-c", nil
	}
	return "table", nil
}

// isWeights tells MALLET's weights from a table of three columns: they start with several words of
// topic 0, and those words come again under topic 1.
func isWeights(head []string) bool {
	n := slices.IndexFunc(head, func(line string) bool { return !weightsLine.MatchString(line) })
	if n < 0 {
		return len(head) > 1
	}
	return n > 1 && strings.HasPrefix(head[n], "1\t"+strings.Split(head[0], "\t")[1]+"\t")
}

func (o TopicOptions) check(in *input) error {
	if err := in.checkFormat(o.Format, TopicFormats); err != nil {
		return err
	}
	switch {
	case o.Rows != "" && o.Rows != "topics" && o.Rows != "words":
		return in.errorf(0, "--rows %q is unknown; use topics or words", o.Rows)
	case o.Rows != "" && o.Format != "npy" && o.Format != "table":
		return in.errorf(0, "--rows does not apply to the format %s, whose layout is fixed; leave it out", o.Format)
	case o.Beta != 0 && o.Format != "mallet-state" && o.Format != "mallet-counts":
		return in.errorf(0, "--beta does not apply to the format %s, whose weights are used as they are; leave it out",
			o.Format)
	case o.Beta != 0 && !isPositive(o.Beta):
		return in.errorf(0, "--beta is %g; give a positive, finite number", o.Beta)
	}
	return nil
}

func isPositive(x float64) bool { return x > 0 && !math.IsInf(x, 1) }

// checkSize refuses a model beyond the limits.
func checkSize(in *input, line, topics, words int) error {
	if topics > maxTopics {
		return in.errorf(line, "the model has more than the limit of %d topics; check that this is the right file", maxTopics)
	}
	if topics > 0 && words > maxEntries/topics {
		return in.errorf(line, "%d topics of %d words exceed the limit of %d entries; use fewer topics or words",
			topics, words, maxEntries)
	}
	if words > maxWords && !in.isNPY {
		return in.errorf(line, "the model has more than the limit of %d words for a text file; "+
			"use fewer, or save the topics with numpy.save", maxWords)
	}
	return nil
}

func (t *Topics) notef(format string, args ...any) {
	t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
}

// normalise turns weights into probabilities.
func (t *Topics) normalise(in *input) error {
	_, sums := sums(t.Probabilities, t.Count)
	for topic, sum := range sums {
		if !isPositive(sum) {
			return in.errorf(0, "the weights of topic %d, counted from 0, sum to %g; "+
				"give each topic a positive, finite sum, or remove it", topic, sum)
		}
	}
	for word := range slices.Chunk(t.Probabilities, t.Count) {
		for topic, sum := range sums {
			word[topic] /= sum
		}
	}
	if !allOne(sums) {
		t.notef("Each topic was divided by its sum, from %.4g to %.4g.", slices.Min(sums), slices.Max(sums))
	}
	return nil
}

// align gives t the vocabulary, if there is one. Words that the file names are matched by name.
func (t *Topics) align(in *input, vocabulary []string) error {
	own := t.Vocabulary
	if vocabulary == nil {
		return nil
	}
	if len(vocabulary) != t.Words {
		return in.errorf(0, "the model has %d words, but the vocabulary has %d; "+
			"give the vocabulary that the model was trained with", t.Words, len(vocabulary))
	}
	ids, err := wordIDs(in, vocabulary)
	if err != nil {
		return err
	}
	t.Vocabulary = vocabulary
	if own == nil || slices.Equal(own, vocabulary) {
		return nil
	}
	aligned := make([]float64, len(t.Probabilities))
	if unused := slices.IndexFunc(own, isUnused); unused >= 0 {
		// All unused words have the same probabilities, so it does not matter which is which.
		for word := range slices.Chunk(aligned, t.Count) {
			copy(word, t.word(unused))
		}
	}
	for i, word := range own {
		if id, ok := ids[word]; ok {
			copy(aligned[int(id)*t.Count:], t.word(i))
		} else if !isUnused(word) {
			return in.errorf(0, "the model's word %q is not in the vocabulary; "+
				"leave out --vocab, since this file names its words", word)
		}
	}
	t.Probabilities = aligned
	t.notef("The words were matched to the vocabulary by name.")
	return nil
}

func (t *Topics) word(id int) []float64 { return t.Probabilities[id*t.Count : (id+1)*t.Count] }
