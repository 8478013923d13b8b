package text

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// thousandsMarks set digits apart in any convention: no-break spaces, a thin space and apostrophes.
const thousandsMarks = "\u00a0\u202f\u2009'\u2019"

// IsNumber reports whether a cell is a number with a decimal point or with a decimal comma.
func IsNumber(cell string) bool {
	if _, ok := parseNumeral(cell, '.'); ok {
		return true
	}
	_, ok := parseNumeral(cell, ',')
	return ok
}

// otherMark returns ',' for '.' and '.' for ','.
func otherMark(mark byte) byte { return '.' + ',' - mark }

// parseNumeral reads s with the given decimal mark; the other mark may set thousands apart.
// A number too large for a float64 is infinite.
func parseNumeral(s string, decimal byte) (float64, bool) {
	if decimal == '.' && isPlain(s) {
		value, err := strconv.ParseFloat(s, 64)
		return value, err == nil || math.IsInf(value, 0)
	}
	// The minus sign, and the en dash that word processors put in its place.
	s = strings.ReplaceAll(strings.ReplaceAll(trim(s), "\u2212", "-"), "\u2013", "-")
	unsigned := withoutSign(s)
	mantissa, exponent := unsigned, ""
	if i := strings.IndexAny(unsigned, "eE"); i >= 0 {
		mantissa, exponent = unsigned[:i], unsigned[i:]
		if power := withoutSign(exponent[1:]); power == "" || !isDigits(power) {
			return 0, false
		}
	}
	whole, fraction, _ := strings.Cut(mantissa, string(rune(decimal)))
	if whole == "" && fraction == "" || !isDigits(fraction) {
		return 0, false
	}
	if !isDigits(whole) || decimal != '.' {
		digits, ok := ungroup(whole, otherMark(decimal))
		if !ok || digits != whole && exponent != "" {
			return 0, false
		}
		s = s[:len(s)-len(unsigned)] + digits + "." + fraction + exponent
	}
	value, _ := strconv.ParseFloat(s, 64) // the syntax is sound, and overflow gives an infinity
	return value, true
}

// isPlain reports whether s has only the characters of -1.5e+3. Among those, Go's syntax is ours.
func isPlain(s string) bool {
	for i := range len(s) {
		if c := s[i]; (c < '0' || c > '9') && c != '.' && c != '-' && c != '+' && c != 'e' && c != 'E' {
			return false
		}
	}
	return true
}

// ungroup returns the digits of a whole number that may be written in groups of three.
func ungroup(s string, mark byte) (string, bool) {
	first := strings.IndexFunc(s, func(r rune) bool { return r < '0' || r > '9' })
	if first < 0 {
		return s, true
	}
	used, _ := utf8.DecodeRuneInString(s[first:])
	isMark := used == rune(mark) || strings.ContainsRune(thousandsMarks, used)
	if first == 0 || first > 3 || s[0] == '0' || !isMark {
		return "", false
	}
	for group := range strings.SplitSeq(s[first+utf8.RuneLen(used):], string(used)) {
		if len(group) != 3 || !isDigits(group) {
			return "", false
		}
	}
	return strings.ReplaceAll(s, string(used), ""), true
}

func withoutSign(s string) string {
	if s != "" && (s[0] == '-' || s[0] == '+') {
		return s[1:]
	}
	return s
}

func isDigits(s string) bool {
	for i := range len(s) {
		if s[i] < '0' || s[i] > '9' {
			return false
		}
	}
	return true
}
