package netfile

import (
	"bytes"
	"iter"
	"regexp"
	"strings"
	"unicode"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// A phrase is the text of a BIF file up to a brace or a semicolon, without its comments. Names are
// cut from it only once its role is known, since writers put brackets and spaces in them unquoted.
type phrase struct {
	text string // keeps its line ends
	line int    // where the text starts
	end  byte   // '{', '}', ';' or endOfFile
}

const endOfFile = 0

// lineAt returns the line of an offset into the text.
func (p phrase) lineAt(offset int) int { return p.line + strings.Count(p.text[:offset], "\n") }

// from returns the phrase without its first bytes.
func (p phrase) from(offset int) phrase {
	return phrase{text: p.text[offset:], line: p.lineAt(offset), end: p.end}
}

// keyword returns the letters that start the phrase, in lower case, and the rest.
func (p phrase) keyword() (string, phrase) {
	end := strings.IndexFunc(p.text+" ", func(r rune) bool { return r > unicode.MaxASCII || !unicode.IsLetter(r) })
	return strings.ToLower(p.text[:end]), p.from(end)
}

// quote writes the phrase for an error message.
func (p phrase) quote() string {
	first, _, _ := strings.Cut(p.text, "\n")
	if p.text == "" {
		first = string(p.end)
	}
	return text.Quote(strings.TrimSpace(first))
}

// phrase reads the next phrase.
func (in *input) phrase() (phrase, error) {
	if err := in.skipBlanks(); err != nil {
		return phrase{}, err
	}
	var b strings.Builder
	p := phrase{line: in.line()}
	for p.end == endOfFile && in.err == nil {
		i := bytes.IndexAny(in.rest, `{};"/`)
		if i < 0 {
			in.keep(&b, len(in.rest))
			if !in.nextLine() {
				break
			}
			b.WriteByte('\n')
			continue
		}
		in.keep(&b, i)
		switch in.rest[0] {
		case '"':
			length := bytes.IndexByte(in.rest[1:], '"')
			if length < 0 {
				return p, in.errorf(in.line(), `a quote is never closed; add the closing "`)
			}
			in.keep(&b, length+2)
		case '/':
			before := in.line()
			if in.skipComment() {
				b.WriteString(" " + strings.Repeat("\n", in.line()-before))
			} else {
				in.keep(&b, 1)
			}
		default:
			p.end = in.rest[0]
			in.rest = in.rest[1:]
		}
	}
	p.text = strings.TrimRightFunc(b.String(), unicode.IsSpace)
	if !in.reserve(recordBytes) {
		return p, in.tooLarge(in.line(), "the text")
	}
	return p, in.err
}

// keep moves n bytes of the line to b, if there is room for them.
func (in *input) keep(b *strings.Builder, n int) {
	if in.reserve(letterBytes * float64(n)) {
		b.Write(in.rest[:n])
	} else {
		in.err = in.tooLarge(in.line(), "the text")
	}
	in.rest = in.rest[n:]
}

// skipBlanks passes over spaces and comments.
func (in *input) skipBlanks() error {
	for {
		in.rest = bytes.TrimLeftFunc(in.rest, unicode.IsSpace)
		if len(in.rest) == 0 {
			if !in.nextLine() {
				return in.err
			}
		} else if !in.skipComment() {
			return in.err
		}
	}
}

// skipComment passes over a comment, and reports whether one was next.
func (in *input) skipComment() bool {
	if bytes.HasPrefix(in.rest, []byte("//")) {
		in.rest = nil
		return true
	}
	rest, found := bytes.CutPrefix(in.rest, []byte("/*"))
	if !found {
		return false
	}
	start := in.line()
	for {
		if _, after, closed := bytes.Cut(rest, []byte("*/")); closed {
			in.rest = after
			return true
		}
		if !in.nextLine() {
			in.err = in.errorf(start, "a comment is never closed; add */")
			return true
		}
		rest = in.rest
	}
}

var startsProperty = regexp.MustCompile(`(?i)^property\b`)

// statement reads the next phrase of a block that is neither empty nor a property.
func (in *input) statement() (phrase, error) {
	for {
		if err := in.skipBlanks(); err != nil {
			return phrase{}, err
		}
		if startsProperty.Match(in.rest[:min(len(in.rest), len("property "))]) {
			in.noteObserved()
			in.skipProperty()
			continue
		}
		if p, err := in.phrase(); err != nil || p.text != "" || p.end != ';' {
			return p, err
		}
	}
}

// skipProperty passes over any text up to a semicolon that is not between quotes on one line.
func (in *input) skipProperty() {
	start := in.line()
	for {
		i := bytes.IndexAny(in.rest, `;"`)
		if i < 0 {
			if !in.nextLine() {
				in.err = in.errorf(start, "a property is never ended; add a semicolon")
				return
			}
			continue
		}
		mark := in.rest[i]
		in.rest = in.rest[i+1:]
		if mark == ';' {
			return
		}
		in.rest = in.rest[bytes.IndexByte(in.rest, '"')+1:]
	}
}

// names yields the names in a list, and whether each is in quotes. Quotes, line ends and
// the given marks set them apart, and so do spaces if atSpaces is true.
func names(list, marks string, atSpaces bool) iter.Seq2[string, bool] {
	isGap := func(r rune) bool { return strings.ContainsRune(marks, r) || unicode.IsSpace(r) }
	endsName := func(r rune) bool { return r == '"' || r == '\n' || isGap(r) && (atSpaces || !unicode.IsSpace(r)) }
	return func(yield func(string, bool) bool) {
		for rest := strings.TrimLeftFunc(list, isGap); rest != ""; rest = strings.TrimLeftFunc(rest, isGap) {
			name := rest
			quoted := rest[0] == '"'
			if quoted {
				name, rest, _ = strings.Cut(rest[1:], `"`)
			} else if end := strings.IndexFunc(rest, endsName); end >= 0 {
				name, rest = rest[:end], rest[end:]
			} else {
				rest = ""
			}
			if !yield(text.ID(strings.TrimSpace(name)), quoted) {
				return
			}
		}
	}
}

// splitNames returns the names in a list that should have so many. They may hold spaces if commas set them apart.
// If the list has another number, it returns only that.
func splitNames(list string, want int) (found []string, count int) {
	found, count = splitAtGaps(list, want)
	if count > want {
		if whole, n := splitAtGaps(quoteIntervals(list), want); n == want {
			return whole, n
		}
	}
	return found, count
}

// splitAtGaps is splitNames for a list in which every comma outside quotes ends a name.
func splitAtGaps(list string, want int) (found []string, count int) {
	for _, atSpaces := range []bool{false, true} {
		found = found[:0]
		count = 0
		for name := range names(list, ",", atSpaces) {
			count++
			if count <= want {
				found = append(found, name)
			}
		}
		if count == want {
			return found, count
		}
	}
	return nil, count
}
