package topicfile

import (
	"cmp"
	"io"
	"regexp"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

const (
	matrixMarketBanner = "%%matrixmarket"

	// maxEmpty bounds the documents beyond the number of entries, and those between two entries,
	// so that a wrong header or id cannot imply an endless stream.
	maxEmpty = 1 << 20
)

var countsBanner = regexp.MustCompile(
	`(?i)^%%MatrixMarket\s+matrix\s+coordinate\s+(real|integer|unsigned-integer)\s+general$`)

// sparse is the state of a UCI or Matrix Market file. Both give the numbers of documents, words and
// entries, then a line "document word count" for each entry, with ids from 1.
type sparse struct {
	documents, entries int // as declared
	read               int // entries

	// The entry on the current line, which is not yet in a document. At the end, document is 0.
	document    int
	word, count string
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
	return d.nextEntry()
}

func (d *Documents) readSparse(doc *Document) error {
	s := &d.sparse
	if d.count == s.documents {
		return io.EOF
	}
	for s.document == d.count+1 {
		doc.Line = cmp.Or(doc.Line, d.lines.Line())
		if err := d.add(doc, s.word, 1, s.count); err != nil {
			return err
		}
		if err := d.nextEntry(); err != nil {
			return err
		}
	}
	return nil
}

func (d *Documents) nextEntry() error {
	s := &d.sparse
	line, ok := d.nextLine()
	if !ok {
		if d.lines.Err() == nil && s.read < s.entries {
			return d.errorf("the file ends after %d of the %d entries that its %s header declares; "+
				"copy it again, or set --docs-format", s.read, s.entries, d.format)
		}
		s.document = 0
		return d.lines.Err()
	}
	fields := strings.Fields(line)
	document, ok := text.Whole(fields[0])
	switch {
	case !ok || len(fields) != 3:
		return badLine(d.lines, `"document word count"`)
	case s.read == s.entries:
		return d.errorf("the file has more than the %d entries that its %s header declares; "+
			"correct the header, or set --docs-format", s.entries, d.format)
	case document < 1 || document > s.documents:
		return d.errorf("document %d is outside the header's 1 to %d; count documents and words from 1",
			document, s.documents)
	case document < s.document:
		return d.errorf("document %d follows document %d; sort the entries by document, as X.tocsr() does in scipy",
			document, s.document)
	case document-s.document-1 > maxEmpty:
		return d.errorf("document %d follows more than the limit of %d empty documents; "+
			"number the documents 1, 2, 3 and so on", document, maxEmpty)
	}
	s.read++
	s.document = document
	s.word, s.count = fields[1], fields[2]
	return nil
}
