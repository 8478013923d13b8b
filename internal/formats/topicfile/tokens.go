package topicfile

import (
	"strings"
	"unicode"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// A lookup finds the words of a vocabulary in plain text.
type lookup struct {
	ids map[string]int32

	// joiners is the punctuation inside the vocabulary's words, which shows how its text was cut:
	// MALLET keeps "well-known" whole, and gensim and scikit-learn make two words of it.
	joiners map[rune]bool
}

func newLookup(in *input, vocabulary []string) (*lookup, error) {
	ids, err := wordIDs(in, vocabulary)
	if err != nil {
		return nil, err
	}
	l := &lookup{ids: ids, joiners: map[rune]bool{}}
	for id, word := range vocabulary {
		if isUnused(word) {
			continue
		}
		if composed := text.ID(word); composed != word && !l.has(composed) {
			l.ids[composed] = int32(id)
		}
		for _, r := range strings.TrimFunc(word, isPunctuation) {
			if isPunctuation(r) {
				l.joiners[r] = true
			}
		}
	}
	return l, nil
}

func (l *lookup) has(word string) bool {
	_, ok := l.ids[word]
	return ok
}

func (l *lookup) separates(r rune) bool { return isPunctuation(r) && !l.joiners[r] }

func isPunctuation(r rune) bool {
	return !unicode.IsLetter(r) && !unicode.IsNumber(r) && !unicode.IsMark(r) && r != '_'
}

// readText cuts a line at white space, and cuts further only the tokens that are not words as they stand.
func (d *Documents) readText(doc *Document, line string) error {
	for field := range strings.FieldsFuncSeq(line, isASCIISpace) {
		if d.lookup.add(doc, field) { // a word may hold a no-break space
			continue
		}
		for token := range strings.FieldsSeq(field) {
			if token == field || !d.lookup.add(doc, token) {
				d.lookup.addPieces(doc, token)
			}
		}
	}
	if len(doc.Words) > maxTokens {
		return d.tooLong()
	}
	return nil
}

// addPieces appends the words between the punctuation of a token, and counts its other pieces as skipped.
func (l *lookup) addPieces(doc *Document, token string) {
	token = strings.ReplaceAll(text.ID(token), "’", "'")
	for piece := range strings.FieldsFuncSeq(token, l.separates) {
		piece = strings.TrimFunc(piece, isPunctuation)
		if piece != "" && !l.add(doc, piece) {
			doc.Skipped++
		}
	}
}

// add appends a token that is a word as written or in lower case, and reports whether it is.
func (l *lookup) add(doc *Document, token string) bool {
	id, ok := l.ids[token]
	if !ok {
		id, ok = l.ids[strings.ToLower(token)]
	}
	if ok {
		doc.Words = append(doc.Words, id)
	}
	return ok
}
