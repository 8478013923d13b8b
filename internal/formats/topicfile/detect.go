package topicfile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

var pairsLine = regexp.MustCompile(`^\d+\s+-?\d+:`)

// detect tells the format of documents from their first lines.
func (d *Documents) detect() (string, error) {
	head, err := d.in.head()
	if err != nil {
		return "", err
	}
	if len(head) > 0 && strings.HasPrefix(strings.ToLower(head[0]), matrixMarketBanner) {
		return "matrix-market", nil
	}
	if format := detectSVMlight(head); format != "" {
		return format, nil
	}
	if body := slices.DeleteFunc(slices.Clone(head), isComment); len(body) > 0 {
		head = body
	}
	isEmptyDocument := func(line string) bool { return line == "0" } // as lda-c writes one
	switch {
	case len(head) == 0 && d.lookup == nil:
		return "ids", nil
	case 2*count(head, hasLetters) >= len(head):
		return "text", nil
	case slices.ContainsFunc(head, pairsLine.MatchString), count(head, isEmptyDocument) == len(head):
		return "lda-c", nil
	}
	rows := make([][]string, len(head))
	for i, line := range head {
		rows[i] = strings.Fields(line)
	}
	if len(rows) >= 3 && allOfWidth(rows[:3], 1) && allOfWidth(rows[3:min(4, len(rows))], 3) {
		return "uci", nil
	}
	return "ids", d.doubtIDs(rows)
}

// doubtIDs refuses rows of numbers that may well be something other than word ids.
func (d *Documents) doubtIDs(rows [][]string) error {
	// Below these sizes, short documents often have such shapes by chance.
	const (
		fewestTriples = 5
		fewestWords   = 32
	)
	byDocument := func(a, b []string) int {
		x, _ := text.Whole(a[0])
		y, _ := text.Whole(b[0])
		return x - y
	}
	tokens := slices.Concat(rows...)
	switch {
	case d.lookup != nil && 2*count(tokens, d.lookup.has) > len(tokens):
		return d.in.errorf(0, "the numbers could be word ids or words of the vocabulary; "+
			"say which with --docs-format ids or --docs-format text")
	case d.words >= fewestWords && allOfWidth(rows, d.words):
		return d.in.errorf(0, "each line has a number for every word, like a dense matrix of counts; "+
			"write it with scipy.io.mmwrite as a sparse one, or confirm with --docs-format ids")
	case len(rows) >= fewestTriples && allOfWidth(rows, 3) && slices.IsSortedFunc(rows[1:], byDocument):
		return d.in.errorf(0, `the lines look like "document word count" with no header; `+
			`add that of UCI or Matrix Market, or confirm with --docs-format ids`)
	}
	return nil
}

func allOfWidth(rows [][]string, width int) bool {
	return !slices.ContainsFunc(rows, func(row []string) bool { return len(row) != width })
}
