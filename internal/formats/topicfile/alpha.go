package topicfile

import (
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// ReadAlpha reads α from numbers in one row or column of text, an .npy file, lda-c's .other, or the
// header of a MALLET state. Each value is positive and finite. A single value stands for every topic.
func ReadAlpha(path string) ([]float64, error) {
	in, err := open(path, anySize) // of a state, only the header is read
	if err != nil {
		return nil, err
	}
	defer in.file.Close()
	alpha, err := readAlpha(in)
	switch {
	case err != nil:
		return nil, err
	case len(alpha) == 0:
		return nil, in.errorf(0, "the file has no numbers; give one α for each topic, or one for all")
	case len(alpha) > maxTopics:
		return nil, checkSize(in, 0, len(alpha), 0)
	}
	return alpha, nil
}

func readAlpha(in *input) ([]float64, error) {
	if in.isNPY {
		return readNPYAlpha(in)
	}
	head, err := in.head()
	switch {
	case err != nil:
		return nil, err
	case isState(head):
		alpha, _, err := readStateHeader(in.lines())
		return alpha, err
	case len(head) > 0 && strings.HasPrefix(head[0], "num_topics"):
		o, err := readOther(in)
		return slices.Repeat([]float64{o.alpha}, min(o.topics, maxTopics+1)), err
	}
	return readTextAlpha(in)
}

func readNPYAlpha(in *input) ([]float64, error) {
	h, err := readNPYHeader(in)
	if err != nil {
		return nil, err
	}
	if len(h.shape) > 1 && slices.Max(h.shape) != h.size {
		return nil, in.errorf(0, "the array has the shape %v; save α as a vector", h.shape)
	}
	if err := checkSize(in, 0, h.size, 0); err != nil {
		return nil, err
	}
	alpha, err := h.readValues(in)
	for i, x := range alpha {
		if !isPositive(x) {
			return nil, in.errorf(0, "α[%d] is %g; give a positive, finite number", i, x)
		}
	}
	return alpha, err
}

func readTextAlpha(in *input) ([]float64, error) {
	table, err := text.NewTable(in.lines(), text.TableSettings{Ragged: true})
	if err != nil {
		return nil, err
	}
	numbers := table.Numbers()
	var lines []int // of each value
	rows := 0
	for len(lines) <= maxTopics && table.Next() {
		row := table.Row()
		rows++
		if rows > 1 && len(lines)+len(row.Cells) > rows {
			return nil, in.errorf(row.Line, "the file has several rows and columns; "+
				"give α in one row or one column, with decimal points and no labels")
		}
		for _, cell := range row.Cells {
			if err := numbers.Add(row.Line, "α", cell); err != nil {
				return nil, err
			}
			lines = append(lines, row.Line)
		}
	}
	if err := table.Err(); err != nil {
		return nil, err
	}
	alpha, err := numbers.Values()
	for i, x := range alpha {
		if x <= 0 {
			return nil, in.errorf(lines[i], "α is %g; give a positive, finite number", x)
		}
	}
	return alpha, err
}
