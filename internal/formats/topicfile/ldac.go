package topicfile

import (
	"errors"
	"io/fs"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// Beside returns the name of the .other that goes with one such as final.beta, or "".
func Beside(name string) string {
	if root, ok := strings.CutSuffix(strings.TrimSuffix(name, ".gz"), ".beta"); ok {
		return root + ".other"
	}
	return ""
}

// readLDAC reads lda-c's .beta, a row of log probabilities for each topic, and the .other beside it.
func readLDAC(in *input) (*Topics, error) {
	m, err := readTable(in)
	if err != nil {
		return nil, err
	}
	t, err := m.topics(TopicOptions{Rows: "topics"})
	if err != nil {
		return nil, err
	}
	if !m.logs {
		return nil, in.errorf(0, "the values are not logarithms, as lda-c's are; use --topics-format table")
	}
	name := Beside(in.name)
	if name == "" {
		return t, nil
	}
	beside, err := open(name, maxModelBytes)
	if errors.Is(err, fs.ErrNotExist) {
		t.notef("There is no %s, where lda-c keeps α.", name)
		return t, nil
	}
	if err != nil {
		return nil, err
	}
	defer beside.file.Close()
	o, err := readOther(beside)
	if err != nil {
		return nil, err
	}
	if o.topics != t.Count || o.words != t.Words {
		return nil, in.errorf(0, "the file has %d topics of %d words, but %s declares %d of %d; "+
			"it is cut off or from another run, so copy both again",
			t.Count, t.Words, beside.name, o.topics, o.words)
	}
	t.Alpha = slices.Repeat([]float64{o.alpha}, t.Count)
	t.notef("The model's α is in %s.", beside.name)
	return t, nil
}

// other is the content of lda-c's .other.
type other struct {
	topics, words int
	alpha         float64 // of each topic
}

func readOther(in *input) (o other, err error) {
	lines := in.lines()
	for lines.Next() {
		fields := strings.Fields(lines.Text())
		ok := false
		switch {
		case len(fields) == 0:
			continue
		case len(fields) != 2:
		case fields[0] == "num_topics":
			o.topics, ok = text.Whole(fields[1])
		case fields[0] == "num_terms":
			o.words, ok = text.Whole(fields[1])
		case fields[0] == "alpha":
			o.alpha, err = parsePositive(lines, "α", fields[1])
			ok = true
		}
		if !ok {
			err = badLine(lines, "num_topics, num_terms or alpha, then a number")
		}
		if err != nil {
			return o, err
		}
	}
	if lines.Err() == nil && (o.topics == 0 || o.words == 0 || o.alpha == 0) {
		return o, in.errorf(0, "num_topics, num_terms or alpha is missing, so the file is cut off; copy it again")
	}
	return o, lines.Err()
}
