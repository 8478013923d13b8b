package text

import "strings"

// A separator is the character between cells. A space stands for any run of spaces and tabs.
type separator byte

const (
	noSeparator separator = 0
	tab         separator = '\t'
	semicolon   separator = ';'
	pipe        separator = '|'
	comma       separator = ','
	spaces      separator = ' '
)

// separators is in order of precedence: each is less likely inside a cell than those after it.
var separators = []separator{tab, semicolon, pipe, comma, spaces}

func (s separator) String() string {
	switch s {
	case tab:
		return "tabs"
	case semicolon:
		return "semicolons"
	case pipe:
		return "pipes"
	case comma:
		return "commas"
	}
	return "spaces"
}

// declaredSeparator reads Excel's "sep=;" line. A spreadsheet that saves it again may quote or pad it.
func declaredSeparator(line string) (s separator, isDeclaration bool) {
	rest, ok := strings.CutPrefix(strings.ToLower(strings.TrimLeft(line, ` "`)), "sep=")
	if !ok || rest == "" || strings.Trim(rest[1:], "\t;|, \"") != "" {
		return noSeparator, false
	}
	for _, s := range separators {
		if rest[0] == byte(s) {
			return s, true
		}
	}
	return noSeparator, true
}

// commonSeparator returns the separator that most of the lines suggest.
func commonSeparator(lines []numberedLine) separator {
	votes := map[separator]int{}
	for _, line := range lines {
		if isRow(line.text) {
			votes[suggestedSeparator(line.text)]++
		}
	}
	best := spaces
	most := 0
	for _, s := range separators {
		if votes[s] > most {
			best = s
			most = votes[s]
		}
	}
	return best
}

// suggestedSeparator returns the separator that one line, taken alone, most likely uses.
func suggestedSeparator(line string) separator {
	line = strings.Trim(maskGroups(line), blanks)
	for _, s := range separators {
		if strings.IndexByte(line, byte(s)) < 0 || s == comma && hasOnlyDecimalCommas(line) {
			continue
		}
		if s == tab {
			// A tab after another separator only lines the columns up.
			before := separator(line[strings.IndexByte(line, '\t')-1])
			if before == comma || before == semicolon || before == pipe {
				return before
			}
		}
		return s
	}
	return noSeparator
}

// maskGroups replaces each quoted or bracketed cell with one letter, and drops a comment at the end.
func maskGroups(line string) string {
	if !strings.ContainsAny(line, `"([{#`) {
		return line
	}
	var masked strings.Builder
	startsCell := true
	for line != "" {
		length, closed := 0, true
		switch {
		case !startsCell:
		case startsRemark(line):
			return masked.String()
		case line[0] == '"':
			length, closed = quotedLength(line)
		default:
			length, closed = bracketedLength(line)
		}
		if !closed {
			return masked.String() + line
		}
		next := line[0]
		if length > 0 {
			next = 'x'
		}
		masked.WriteByte(next)
		startsCell = strings.IndexByte("\t;|, ", next) >= 0
		line = line[max(length, 1):]
	}
	return masked.String()
}

// hasOnlyDecimalCommas reports whether a line is like "a b 1,5": three words or more, with commas only inside numbers.
func hasOnlyDecimalCommas(line string) bool {
	words := 0
	for word := range strings.FieldsSeq(line) {
		if strings.Contains(word, ",") && (strings.HasPrefix(word, ",") || strings.HasSuffix(word, ",") || !IsNumber(word)) {
			return false
		}
		words++
	}
	return words >= 3
}

// isRow reports whether a line is neither a comment nor empty.
func isRow(line string) bool { return !isComment(line) && !isEmptyRow(line) }

// isComment reports whether a line is a # comment, or the code fence of a table copied from Markdown.
func isComment(line string) bool {
	line = strings.TrimLeft(line, " ")
	return strings.HasPrefix(line, "#") && !spreadsheetError.MatchString(line) || strings.HasPrefix(line, "```")
}

// isEmptyRow reports whether a line holds nothing but spaces, separators and quotes.
func isEmptyRow(line string) bool {
	return trim(strings.Trim(line, "\t;|, \"")) == ""
}
