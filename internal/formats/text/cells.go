package text

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	maxColumns = 1 << 22
	blanks     = " \t"
)

var errOpenQuote = errors.New(`a quote is never closed; add the closing "`)

// split appends the trimmed cells of line to cells.
//
// Quoting is that of CSV, with spaces allowed round the quotes. A cell that starts with a bracket runs
// at least to the matching one, which keeps Python's tuples and dicts whole. Between spaces, a lone #
// starts a comment. encoding/csv does none of these three things, and cannot split at runs of spaces.
func (s separator) split(cells []string, line string) ([]string, error) {
	otherEnd := byte(s) // a second character that ends a cell
	padding := blanks
	switch s {
	case spaces:
		otherEnd = '\t'
	case tab:
		padding = " "
	}
	bracketsClose := true // after one that does not, searching again would take quadratic time
	for {
		line = strings.TrimLeft(line, padding)
		if s == spaces && (line == "" || startsRemark(line)) {
			return cells, nil
		}
		if len(cells) == maxColumns {
			return nil, fmt.Errorf("the row has more than the limit of %d cells", maxColumns)
		}
		quoted := strings.HasPrefix(line, `"`)
		end := 0 // of the quotes or brackets, inside which nothing ends the cell
		if quoted {
			var closed bool
			end, closed = quotedLength(line)
			if !closed {
				return nil, errOpenQuote
			}
		} else if bracketsClose {
			end, bracketsClose = bracketedLength(line)
		}
		stop := len(line)
		if i := indexEither(line[end:], byte(s), otherEnd); i >= 0 {
			stop = end + i
		}
		cell := line[:stop]
		if quoted {
			if extra := trim(line[end:stop]); extra != "" {
				return nil, fmt.Errorf(`%s follows a closing quote; separate cells with %s, and write a quote inside a cell as ""`,
					Quote(extra), s)
			}
			cell = strings.ReplaceAll(line[1:end-1], `""`, `"`)
		}
		cells = append(cells, trim(cell))
		if stop == len(line) {
			return cells, nil
		}
		line = line[stop+1:]
	}
}

// indexEither is strings.IndexAny for two bytes, and several times as fast when one of them is near.
func indexEither(s string, a, b byte) int {
	for i := range len(s) {
		if s[i] == a || s[i] == b {
			return i
		}
	}
	return -1
}

// startsRemark reports whether s starts with a # that stands alone.
func startsRemark(s string) bool {
	return s == "#" || strings.HasPrefix(s, "# ") || strings.HasPrefix(s, "#\t")
}

// quotedLength returns the length of the quoted text that starts s, or 0 and false if it is not closed.
func quotedLength(s string) (length int, closed bool) {
	for i := 1; i < len(s); i++ {
		if s[i] != '"' {
			continue
		}
		i++ // a second quote makes the two stand for one
		if i == len(s) || s[i] != '"' {
			return i, true
		}
	}
	return 0, false
}

// bracketedLength is quotedLength for brackets, which may nest. The length is 0 if s starts with none.
func bracketedLength(s string) (length int, closed bool) {
	depth := 0
	for i := range len(s) {
		switch s[i] {
		case '(', '[', '{':
			depth++
		case ')', ']', '}':
			depth--
			if depth == 0 {
				return i + 1, true
			}
		}
		if depth <= 0 {
			return 0, true
		}
	}
	return 0, depth == 0
}

// trim removes spaces of every kind, no-break and zero-width included, from both ends.
func trim(s string) string {
	isInk := func(b byte) bool { return b > ' ' && b < utf8.RuneSelf }
	if s == "" || isInk(s[0]) && isInk(s[len(s)-1]) {
		return s
	}
	return strings.TrimFunc(s, func(r rune) bool {
		return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff'
	})
}

// dropEmptyTail removes the empty cells at the end.
func dropEmptyTail(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}
