package topicfile

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// DocumentFormats lists the values of [DocumentOptions.Format].
var DocumentFormats = []string{"lda-c", "uci", "matrix-market", "text", "ids", svmlight, svmlightFrom0}

// A Document is a list of word ids, counted from 0.
type Document struct {
	Words   []int32 // in file order, with repeats expanded; the caller owns it
	Skipped int     // tokens of plain text that are not in the vocabulary
	Line    int     // where it starts; 0 for an empty document that a sparse format only implies
}

// DocumentOptions describes the model that documents are read for.
type DocumentOptions struct {
	Format     string   // one of DocumentFormats; "" detects
	Words      int      // in the model; 0 means the length of Vocabulary
	Vocabulary []string // needed for plain text
}

// Documents streams the documents of a file, which may be of any length.
type Documents struct {
	in     *input
	lines  *text.Lines
	format string
	words  int
	lookup *lookup // nil without a vocabulary
	sparse sparse
	blanks blankRun
	count  int // documents returned
	err    error
}

// OpenDocuments opens the file at path. The caller closes the result.
func OpenDocuments(path string, o DocumentOptions) (*Documents, error) {
	in, err := open(path, anySize)
	if err != nil {
		return nil, err
	}
	d := &Documents{in: in, format: o.Format, words: cmp.Or(o.Words, len(o.Vocabulary))}
	if err := d.start(o.Vocabulary); err != nil {
		d.Close()
		return nil, err
	}
	return d, nil
}

func (d *Documents) start(vocabulary []string) (err error) {
	if err := d.in.checkFormat(d.format, DocumentFormats); err != nil {
		return err
	}
	switch {
	case d.in.isNPY:
		return d.in.errorf(0, "this is a NumPy array; "+
			"write the documents with scipy.io.mmwrite, as a sparse matrix of documents by words")
	case d.words < 1 || d.words > maxEntries:
		return d.in.errorf(0, "a model of %d words cannot be used; give it from 1 to %d", d.words, maxEntries)
	case vocabulary != nil && len(vocabulary) != d.words:
		return d.in.errorf(0, "the model has %d words, but the vocabulary has %d; "+
			"give the vocabulary that the model was trained with", d.words, len(vocabulary))
	case vocabulary != nil:
		if d.lookup, err = newLookup(d.in, vocabulary); err != nil {
			return err
		}
	}
	if d.format == "" {
		if d.format, err = d.detect(); err != nil {
			return err
		}
	}
	d.lines = text.NewLines(d.in.name, d.in, anySize)
	switch {
	case d.format == "text" && d.lookup == nil:
		return d.in.errorf(0, "plain text needs the model's words; give --vocab")
	case d.isSparse():
		return d.readSparseHeader()
	}
	return nil
}

// isSparse reports whether the file has a line for each entry of a matrix, rather than for each document.
func (d *Documents) isSparse() bool { return d.format == "uci" || d.format == "matrix-market" }

// Format returns the format that was given or detected.
func (d *Documents) Format() string { return d.format }

// Progress returns the share of the file that has been read, or 0 if its length is unknown.
// It may be called while another goroutine is in [Documents.Next].
func (d *Documents) Progress() float64 {
	if d.in.size == 0 {
		return 0
	}
	return min(1, float64(d.in.read.Load())/float64(d.in.size))
}

// Close closes the file.
func (d *Documents) Close() error { return d.in.file.Close() }

// Next returns the next document, which may be empty, or io.EOF after the last. A file with no
// documents is an error. Every error is final.
func (d *Documents) Next() (Document, error) {
	var doc Document
	if d.err == nil {
		d.err = d.read(&doc)
	}
	if d.err == io.EOF && d.count == 0 {
		d.err = d.in.errorf(0, "the file has no documents; check that it is the right one")
	}
	if d.err != nil {
		return Document{}, d.err
	}
	d.count++
	return doc, nil
}

func (d *Documents) read(doc *Document) error {
	if d.isSparse() {
		return d.readSparse(doc)
	}
	if d.blanks.next == "" && !d.findNextFilled() {
		return cmp.Or(d.lines.Err(), io.EOF)
	}
	doc.Line = d.lines.Line() - d.blanks.count
	if d.blanks.count > 0 {
		d.blanks.count--
		return nil
	}
	line := d.blanks.next
	d.blanks.next = ""
	switch d.format {
	case svmlight:
		return d.readSVMlight(doc, line, 1)
	case svmlightFrom0:
		return d.readSVMlight(doc, line, 0)
	case "lda-c":
		return d.readPairs(doc, line)
	case "ids":
		return d.readIDs(doc, line)
	}
	return d.readText(doc, line)
}

// A blankRun is the empty documents that are still to be returned, and the line that follows them.
type blankRun struct {
	count int
	next  string
}

// findNextFilled reads up to the next line that is not blank, and reports whether there is one.
// So blank lines at the end of a file are not documents.
func (d *Documents) findNextFilled() bool {
	for {
		line, ok := d.nextLine()
		if !ok || line != "" {
			d.blanks.next = line
			return ok
		}
		d.blanks.count++
	}
}

// nextLine skips comments, and blank lines where they are not documents.
func (d *Documents) nextLine() (string, bool) {
	for d.lines.Next() {
		line := strings.TrimSpace(d.lines.Text())
		if d.format == "text" || !isComment(line) && (line != "" || d.format == "ids") {
			return line, true
		}
	}
	return "", false
}

func isComment(line string) bool { return strings.HasPrefix(line, "#") || strings.HasPrefix(line, "%") }

// readPairs reads a line of lda-c's format: the number of pairs, then id:count for each.
func (d *Documents) readPairs(doc *Document, line string) error {
	declared, pairs := 0, 0
	first := true
	for field := range strings.FieldsSeq(line) {
		if first {
			n, ok := text.Whole(field)
			if !ok {
				return badLine(d.lines, `the number of pairs, then "id:count" for each`)
			}
			declared = n
			first = false
			continue
		}
		if err := d.addPair(doc, field, 0); err != nil {
			return err
		}
		pairs++
	}
	if pairs != declared {
		return d.errorf("the line declares %d pairs but has %d; correct the number, and check that the file is not cut off",
			declared, pairs)
	}
	return nil
}

// addPair appends the tokens of a field id:count.
func (d *Documents) addPair(doc *Document, field string, base int) error {
	id, count, isPair := strings.Cut(field, ":")
	if !isPair || count == "" {
		return d.errorf("%s is not id:count; check the format, and that the file is not cut off", text.Quote(field))
	}
	return d.add(doc, id, base, count)
}

func (d *Documents) readIDs(doc *Document, line string) error {
	for id := range strings.FieldsSeq(line) {
		if err := d.add(doc, id, 0, "1"); err != nil {
			return err
		}
	}
	return nil
}

// add appends count tokens of a word, in a format whose ids start at base.
func (d *Documents) add(doc *Document, id string, base int, count string) error {
	word, ok := text.Whole(id)
	if !ok {
		return d.errorf("%s is not a word id; give whole numbers separated by spaces, or set --docs-format", text.Quote(id))
	}
	if word < base || word-base >= d.words {
		hint := "use the vocabulary that the model was trained with"
		if word == 0 || word == d.words {
			hint = fmt.Sprintf("this format counts words from %d, and the file seems to count from %d", base, 1-base)
		}
		return d.errorf("word id %d is outside the model's %d to %d; %s", word, base, d.words-1+base, hint)
	}
	n, err := strconv.ParseFloat(count, 64)
	if err != nil || n < 0 || n != math.Floor(n) {
		return d.errorf("the count %s is not a whole number of 0 or more; give counts of words, not weights such as tf-idf",
			text.Quote(count))
	}
	if n > float64(maxTokens-len(doc.Words)) {
		return d.tooLong()
	}
	for range int(n) {
		doc.Words = append(doc.Words, int32(word-base))
	}
	return nil
}

func (d *Documents) tooLong() error {
	return d.errorf("the document has more than the limit of %d tokens; split it", maxTokens)
}

// errorf returns an error at the line of a sparse file's current entry, or else at the current line.
func (d *Documents) errorf(format string, args ...any) error {
	return d.in.errorf(cmp.Or(d.sparse.line, d.lines.Line()), format, args...)
}
