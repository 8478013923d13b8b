package topicfile

import (
	"math"
	"slices"
)

// sumTolerance allows for probabilities that were rounded when printed.
const sumTolerance = 1e-3

// A matrix holds topics in a layout and on a scale that are not yet known.
type matrix struct {
	in                    *input
	rows, columns         int
	values                []float64 // row by row
	lines                 []int     // of each row; nil in a binary file
	rowNames, columnNames []string  // may be nil
	notes                 []string
	logs                  bool // the file held logarithms
}

// topics settles the scale and the layout.
func (m *matrix) topics(o TopicOptions) (*Topics, error) {
	if len(m.values) == 0 {
		return nil, m.in.errorf(0, "the file has no numbers; give a row of word weights for each topic")
	}
	if err := m.toWeights(); err != nil {
		return nil, err
	}
	rowSums, columnSums := sums(m.values, m.columns)
	rows := o.Rows
	why := ""
	if rows == "" {
		var err error
		if rows, why, err = m.layout(o, allOne(rowSums), allOne(columnSums)); err != nil {
			return nil, err
		}
	}
	t := &Topics{Notes: m.notes}
	topicSums, wordSums := columnSums, rowSums
	if rows == "topics" {
		topicSums, wordSums = rowSums, columnSums
		t.Probabilities = transpose(m.values, m.columns)
		t.Vocabulary = m.columnNames
	} else {
		t.Probabilities = m.values
		t.Vocabulary = m.rowNames
	}
	t.Count, t.Words = len(topicSums), len(wordSums)
	if err := m.checkSums(topicSums, wordSums, rows, o.Rows == ""); err != nil {
		return nil, err
	}
	if m.logs {
		t.notef("The values are natural logarithms.")
	}
	if why != "" {
		t.notef("The rows are %s, going by %s.", rows, why)
	}
	if _, err := wordIDs(m.in, t.Vocabulary); err != nil {
		return nil, err
	}
	return t, checkSize(m.in, 0, t.Count, t.Words)
}

// checkSums refuses topics that do not sum to 1 where that shows a fault. The rows are "topics" or "words", and
// guessed says that the user did not tell which.
func (m *matrix) checkSums(topicSums, wordSums []float64, rows string, guessed bool) error {
	if allOne(topicSums) {
		return nil
	}
	last := len(topicSums) - 1
	isText := m.lines != nil
	switch {
	case isText && (guessed || m.logs) && last > 1 && allOne(topicSums[:last]):
		return m.in.errorf(m.lines[m.rows-1], "the last topic sums to %.4g and the others to 1, so the file looks cut off; "+
			"copy it again, or normalise that topic", topicSums[last])
	case m.logs:
		return m.in.errorf(0, "no value is positive, but as natural logarithms the topics do not sum to 1; "+
			"export probabilities, or their natural logarithms")
	case guessed && allOne(wordSums):
		return m.in.errorf(0, "each word sums to 1 and the topics do not, so this looks like p(topic | word); "+
			"export p(word | topic), or confirm with --rows %s", rows)
	}
	return nil
}

// toWeights checks the values, and takes them as logarithms if some are negative and none is positive.
func (m *matrix) toWeights() error {
	m.logs = slices.ContainsFunc(m.values, func(x float64) bool { return x < 0 }) &&
		!slices.ContainsFunc(m.values, func(x float64) bool { return x > 0 })
	for i, x := range m.values {
		switch {
		case math.IsNaN(x) || math.IsInf(x, 1):
			return m.badValue(i, "give finite weights, and check that training converged")
		case m.logs:
			m.values[i] = math.Exp(x)
		case x < 0:
			return m.badValue(i, "give weights of 0 or more, or log probabilities throughout")
		}
	}
	return nil
}

func (m *matrix) badValue(i int, fix string) error {
	row, column := i/m.columns, i%m.columns
	if m.lines == nil {
		return m.in.errorf(0, "the weight at [%d, %d] is %g; %s", row, column, m.values[i], fix)
	}
	return m.in.errorf(m.lines[row], "weight %d of the row is %g; %s", column+1, m.values[i], fix)
}

// layout says whether the rows are "topics" or "words", and on what evidence.
func (m *matrix) layout(o TopicOptions, rowsOne, columnsOne bool) (rows, why string, err error) {
	words := len(o.Vocabulary)
	square := m.rows == m.columns
	switch {
	case o.Vocabulary != nil && words != m.rows && words != m.columns:
		return "", "", m.in.errorf(0, "the matrix is %dx%d, but the vocabulary has %d words; "+
			"give the vocabulary that the model was trained with", m.rows, m.columns, words)
	case o.Count != 0 && o.Count != m.rows && o.Count != m.columns:
		return "", "", m.in.errorf(0, "the matrix is %dx%d, but α has %d values; give one α for each topic, or one for all",
			m.rows, m.columns, o.Count)
	case !square && words == m.columns:
		return "topics", "the vocabulary's length", nil
	case !square && words == m.rows:
		return "words", "the vocabulary's length", nil
	case !square && o.Count == m.rows:
		return "topics", "α's length", nil
	case !square && o.Count == m.columns:
		return "words", "α's length", nil
	case rowsOne && !columnsOne:
		return "topics", "the sums", nil
	case columnsOne && !rowsOne && m.rows >= m.columns:
		return "words", "the sums", nil
	case rowsOne && square && slices.Equal(m.values, transpose(m.values, m.columns)):
		return "topics", "", nil // both readings agree
	case m.rows < m.columns && !columnsOne:
		return "topics", "the shape alone", nil
	case m.rows >= 10*m.columns:
		return "words", "the shape alone", nil
	}
	return "", "", m.in.errorf(0, "the rows of this %dx%d matrix could be topics or words; "+
		"say which with --rows topics or --rows words", m.rows, m.columns)
}

// sums adds up each row and each column of values that are stored row by row.
func sums(values []float64, columns int) (ofRows, ofColumns []float64) {
	ofRows, ofColumns = make([]float64, len(values)/columns), make([]float64, columns)
	for i := range ofRows {
		for j, x := range values[i*columns : (i+1)*columns] {
			ofRows[i] += x
			ofColumns[j] += x
		}
	}
	return ofRows, ofColumns
}

func allOne(sums []float64) bool {
	return !slices.ContainsFunc(sums, func(sum float64) bool { return math.Abs(sum-1) > sumTolerance })
}

// transpose returns values that are stored row by row, column by column.
func transpose(values []float64, columns int) []float64 {
	result := make([]float64, 0, len(values))
	for j := range columns {
		for i := j; i < len(values); i += columns {
			result = append(result, values[i])
		}
	}
	return result
}
