package text

import (
	"strings"

	"golang.org/x/text/unicode/norm"
)

// ID returns the form in which to compare a cell that names something, so that ids that look the same
// are the same: accents are composed (NFC), and no-break spaces become spaces. Letter case is kept.
func ID(cell string) string {
	return norm.NFC.String(strings.ReplaceAll(strings.ReplaceAll(cell, "\u00a0", " "), "\u202f", " "))
}
