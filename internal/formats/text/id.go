package text

import (
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// ID returns the form in which to compare a cell that names something, so that ids that look the same
// are the same: accents are composed (NFC), and no-break spaces become spaces. Letter case is kept.
func ID(cell string) string {
	if isASCII(cell) {
		return cell
	}
	return norm.NFC.String(strings.ReplaceAll(strings.ReplaceAll(cell, "\u00a0", " "), "\u202f", " "))
}

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// roundInR matches the way R prints round numbers, such as 1e+05.
var roundInR = regexp.MustCompile(`^[1-9](\.\d+)?e\+\d\d$`)

// Whole reads an id or a count that is a whole number from 0 up. It accepts the spellings that
// spreadsheets, pandas and R give one: 007, 7.0 and 1e+05.
func Whole(cell string) (int, bool) {
	if strings.Contains(cell, "e") && roundInR.MatchString(cell) {
		value, _ := strconv.ParseFloat(cell, 64) // the pattern admits only sound numbers
		cell = strconv.FormatFloat(value, 'f', -1, 64)
	}
	digits, fraction, _ := strings.Cut(cell, ".")
	if fraction != "" && fraction != "0" && fraction != "00" || !isDigits(digits) {
		return 0, false // 7.000 may be seven thousand
	}
	n, err := strconv.Atoi(digits)
	return n, err == nil
}
