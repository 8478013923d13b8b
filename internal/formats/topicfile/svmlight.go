package topicfile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// SVMlight counts words from 1, and so does gensim. scikit-learn counts from 0 by default.
const (
	svmlight      = "svmlight"
	svmlightFrom0 = "svmlight-0"
)

var (
	svmlightLine = regexp.MustCompile(`^[-+]?[\d.]+(\s+qid:\d+)?(\s+\d+:[\d.e+]+)*\s*(#.*)?$`)
	hasWordZero  = regexp.MustCompile(`^[^#]*\s0:|^# Column indices are zero-based`)
)

// detectSVMlight returns the format of first lines that are SVMlight's, or "". They differ from lda-c's only in
// starting with a label, and not with the number of pairs. One wrong number is rather a fault in a file of lda-c.
func detectSVMlight(head []string) string {
	lines, miscounted := 0, 0
	labelled := false // some line cannot start with a count
	for _, line := range head {
		if isComment(line) {
			continue
		}
		if !svmlightLine.MatchString(line) {
			return ""
		}
		line, _, _ = strings.Cut(line, "#")
		fields := strings.Fields(line)
		if len(fields) == 1 {
			continue
		}
		lines++
		n, whole := text.Whole(fields[0])
		labelled = labelled || !whole || n == 0 || strings.HasPrefix(fields[1], "qid:")
		if n != len(fields)-1 {
			miscounted++
		}
	}
	switch {
	case 2*miscounted <= lines, miscounted == 1 && !labelled:
		return ""
	case slices.ContainsFunc(head, hasWordZero.MatchString):
		return svmlightFrom0
	}
	return svmlight
}

// readSVMlight reads a line that has a label, which is not used, and then id:count for each word.
func (d *Documents) readSVMlight(doc *Document, line string, base int) error {
	line, _, _ = strings.Cut(line, "#")
	fields := strings.Fields(line)
	if !text.IsNumber(fields[0]) {
		return badLine(d.lines, `a number as the label, then "id:count" for each word`)
	}
	for _, field := range fields[1:] {
		if strings.HasPrefix(field, "qid:") {
			continue
		}
		if err := d.addPair(doc, field, base); err != nil {
			return err
		}
	}
	return nil
}
