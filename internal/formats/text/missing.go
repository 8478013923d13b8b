package text

import (
	"regexp"
	"slices"
	"strings"
)

var missingWords = []string{"", "NA", "N/A", "NaN", "NULL", "#N/A", "<NA>", "."}

// spreadsheetError matches text that starts with the result of a failed formula, which is a value.
var spreadsheetError = regexp.MustCompile(`^#(N/A|DIV/0!|VALUE!|REF!|NUM!|NULL!|NAME\?)`)

// IsMissing reports whether a cell says that there is no value.
func IsMissing(cell string) bool {
	isCell := func(word string) bool { return len(cell) == len(word) && strings.EqualFold(cell, word) }
	return slices.ContainsFunc(missingWords, isCell)
}

// IsPlaceholder reports whether a cell is what a program writes where it has no finite number: a missing
// value, an infinity, Python's None or the result of a failed formula.
func IsPlaceholder(cell string) bool {
	if IsMissing(cell) || namesNonFinite(cell) || strings.EqualFold(cell, "None") {
		return true
	}
	return cell[0] == '#' && spreadsheetError.MatchString(cell)
}

func namesNonFinite(cell string) bool {
	switch strings.ToLower(strings.TrimLeft(trim(cell), "+-\u2212")) {
	case "nan", "inf", "infinity", "\u221e":
		return true
	}
	return false
}
