package topicfile

import (
	"strconv"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// nextFilled moves to the next line that is not blank.
func nextFilled(lines *text.Lines) (string, bool) {
	for lines.Next() {
		if line := strings.TrimSpace(lines.Text()); line != "" {
			return line, true
		}
	}
	return "", false
}

// badLine reports that the current line does not have the expected form.
func badLine(lines *text.Lines, expected string) error {
	return lines.Errorf(lines.Line(), "expected %s, but found %s; check the format, and that the file is not cut off",
		expected, text.Quote(strings.TrimSpace(lines.Text())))
}

// parsePositive reads a field of the current line that a program wrote.
func parsePositive(lines *text.Lines, what, field string) (float64, error) {
	x, err := strconv.ParseFloat(field, 64)
	if err != nil || !isPositive(x) {
		return 0, lines.Errorf(lines.Line(), "%s is %s; give a positive, finite number", what, text.Quote(field))
	}
	return x, nil
}
