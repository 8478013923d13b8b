package topicfile

import (
	"cmp"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

const (
	matrixMarketBanner = "%%matrixmarket"

	// maxEmpty bounds the documents beyond the number of entries, and those between two entries,
	// so that a wrong header or id cannot imply an endless stream.
	maxEmpty = 1 << 20

	maxUnsorted = 1 << 23 // entries that are held in memory to be sorted
)

var countsBanner = regexp.MustCompile(
	`(?i)^%%MatrixMarket\s+matrix\s+coordinate\s+(real|integer|unsigned-integer)\s+general$`)

// sparse is the state of a UCI or Matrix Market file. Both give the numbers of documents, words and
// entries, then a line "document word count" for each entry, with ids from 1.
type sparse struct {
	documents, entries int // as declared
	read               int // entries

	entry         // the next to go into a document
	ahead []entry // those after it that have been read
}

// An entry is a line "document word count". The zero value stands for the end of the file.
type entry struct {
	document, line int
	word, count    string
}

func (d *Documents) readSparseHeader() error {
	form := "the numbers of documents, words and entries, each on its own line"
	perLine := 1
	if d.format == "matrix-market" {
		if line, ok := nextFilled(d.lines); ok && !countsBanner.MatchString(line) {
			return d.errorf(`the first line is not "%%%%MatrixMarket matrix coordinate real general", or its integer form; ` +
				`write a sparse matrix, with symmetry="general" in scipy`)
		}
		form = "the numbers of documents, words and entries"
		perLine = 3
	}
	var sizes []int
	for len(sizes) < 3 {
		line, ok := d.nextLine()
		if !ok {
			return cmp.Or(d.lines.Err(), d.in.errorf(0, "the file is cut off in its header; copy it again"))
		}
		fields := strings.Fields(line)
		for _, field := range fields {
			n, ok := text.Whole(field)
			if !ok || len(fields) != perLine {
				return badLine(d.lines, form)
			}
			sizes = append(sizes, n)
		}
	}
	documents, words, entries := sizes[0], sizes[1], sizes[2]
	switch {
	case documents == d.words && words != d.words:
		return d.errorf("the matrix is %dx%d and the model has %d words, so it looks transposed; "+
			"put documents in rows, or declare %[3]d words if they are", documents, words, d.words)
	case words > d.words: // fewer is sound, since gensim declares the highest id that occurs
		return d.errorf("the header declares %d words, but the model has %d; "+
			"use the vocabulary that the model was trained with", words, d.words)
	case documents-entries > maxEmpty:
		return d.errorf("the header implies more than the limit of %d empty documents; correct its number of documents",
			maxEmpty)
	}
	d.sparse = sparse{documents: documents, entries: entries}
	if err := d.readAhead(); err != nil {
		return err
	}
	return d.nextEntry()
}

func (d *Documents) readSparse(doc *Document) error {
	s := &d.sparse
	if d.count == s.documents {
		return io.EOF
	}
	for s.document == d.count+1 {
		doc.Line = cmp.Or(doc.Line, s.line)
		if err := d.add(doc, s.word, 1, s.count); err != nil {
			return err
		}
		if err := d.nextEntry(); err != nil {
			return err
		}
	}
	return nil
}

// readAhead reads entries for as long as they may be in column order, as scipy writes a CSC matrix and R any.
// If that shows them not to be in the order of the documents, it reads them all and sorts them.
func (d *Documents) readAhead() error {
	s := &d.sparse
	var last entry
	lastWord := 0
	sorted := true
	for len(s.ahead) <= maxUnsorted {
		e, err := d.scanEntry()
		if err != nil {
			return err
		}
		if e.document == 0 {
			slices.SortStableFunc(s.ahead, func(a, b entry) int { return cmp.Compare(a.document, b.document) })
			return nil
		}
		s.ahead = text.Append(s.ahead, e)
		sorted = sorted && e.document >= last.document
		word, _ := text.Whole(e.word) // a fault is reported when the entry is used
		if sorted && word < lastWord {
			return nil
		}
		last = e
		lastWord = word
	}
	if sorted {
		return nil
	}
	return d.errorf("the file has more than the limit of %d entries for one that is not sorted by document; "+
		"sort it, as X.tocsr() does in scipy", maxUnsorted)
}

// nextEntry moves to the next entry, of those that were read ahead or else of the file.
func (d *Documents) nextEntry() (err error) {
	s := &d.sparse
	previous := s.document
	s.entry = entry{}
	if len(s.ahead) > 0 {
		s.entry, s.ahead = s.ahead[0], s.ahead[1:]
	} else if s.entry, err = d.scanEntry(); err != nil {
		return err
	}
	switch {
	case s.document == 0:
	case s.document < previous:
		return d.errorf("document %d follows document %d; sort the entries by document, as X.tocsr() does in scipy",
			s.document, previous)
	case s.document-previous-1 > maxEmpty:
		return d.errorf("document %d follows more than the limit of %d empty documents; "+
			"number the documents 1, 2, 3 and so on", s.document, maxEmpty)
	}
	return nil
}

// scanEntry reads the next entry of the file.
func (d *Documents) scanEntry() (entry, error) {
	s := &d.sparse
	line, ok := d.nextLine()
	if !ok {
		if d.lines.Err() == nil && s.read < s.entries {
			return entry{}, d.errorf("the file ends after %d of the %d entries that its %s header declares; "+
				"copy it again, or set --docs-format", s.read, s.entries, d.format)
		}
		return entry{}, d.lines.Err()
	}
	fields := strings.Fields(line)
	document, ok := text.Whole(fields[0])
	switch {
	case !ok || len(fields) != 3:
		return entry{}, badLine(d.lines, `"document word count"`)
	case s.read == s.entries:
		return entry{}, d.errorf("the file has more than the %d entries that its %s header declares; "+
			"correct the header, or set --docs-format", s.entries, d.format)
	case document < 1 || document > s.documents:
		return entry{}, d.errorf("document %d is outside the header's 1 to %d; count documents and words from 1",
			document, s.documents)
	}
	s.read++
	return entry{document: document, line: d.lines.Line(), word: fields[1], count: fields[2]}, nil
}
