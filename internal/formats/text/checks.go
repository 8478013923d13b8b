package text

// The checks in this file refuse a row that would otherwise be read wrongly, or not at all.

import "strings"

// checkAgainstSettledSeparator refuses a row of a live table that suggests another separator.
// In a file the rows would have voted, but here the one that settled the separator has already been passed on.
func (t *Table) checkAgainstSettledSeparator(line numberedLine) error {
	if t.sepLine == 0 {
		return nil
	}
	own := suggestedSeparator(line.text)
	if own == t.sep || own == noSeparator {
		return nil
	}
	return t.lines.Errorf(line.number, "%s is separated by %s, but line %d was read with %s; "+
		"use one separator throughout, and quote a cell that holds another",
		Quote(trim(line.text)), own, t.sepLine, t.sepSoFar())
}

// checkSeparator refuses a row that uses another separator, since it would be read as fewer cells.
func (t *Table) checkSeparator(line numberedLine, cells int) error {
	inDoubt := cells == 1 || t.guessed && t.sep == spaces
	if !inDoubt || t.width == 1 || !strings.ContainsAny(line.text, "\t;|,") {
		return nil
	}
	own := suggestedSeparator(line.text)
	if own == t.sep || own == noSeparator || own == spaces || own == tab && t.sep == spaces {
		return nil
	}
	return t.lines.Errorf(line.number, "%s is separated by %s, but the table by %s; "+
		"use one separator throughout, and quote a cell that holds another",
		Quote(trim(line.text)), own, t.sep)
}

// fitWidth cuts the current row to the table's width, and refuses a ragged one.
func (t *Table) fitWidth(line numberedLine, cells []string) error {
	filled := len(t.row.Cells)
	if t.width == 0 {
		if !t.settings.Ragged {
			t.width = filled
		}
		return nil
	}
	model := "the first row"
	if len(t.Header.Cells) > 0 {
		model = "the header"
	}
	switch {
	case filled > t.width:
		return t.lines.Errorf(line.number, "%s has %d cells, but %s has %d; "+
			"give every row the same columns, and quote a cell that holds %s",
			Quote(trim(line.text)), filled, model, t.width, t.sep)
	case len(cells) < t.width && !t.settings.Ragged:
		return t.lines.Errorf(line.number, "%s has only %d of the %d cells of %s; add the missing cells",
			Quote(trim(line.text)), len(cells), t.width, model)
	}
	t.row.Cells = cells[:min(len(cells), t.width)]
	return nil
}

// noteComment refuses a comment that could be a row, or remembers it in case a later value shows that.
func (t *Table) noteComment(line numberedLine) error {
	if line.number == t.Header.Line {
		return t.checkHashes()
	}
	text := trim(line.text)
	if isData := t.settings.IsData; isData != nil && isData(t.sepSoFar().row(line)) {
		return t.lines.Errorf(line.number, "%s could be a comment or a row; quote its first cell, or delete the line",
			Quote(text))
	}
	if t.hashComment.number == 0 && text[0] == '#' && !startsRemark(text) && t.maySeparate(suggestedSeparator(text)) {
		t.hashComment = numberedLine{line.number, text}
	}
	return t.checkHashes()
}

// maySeparate reports whether sep is the table's separator, or may yet turn out to be.
func (t *Table) maySeparate(sep separator) bool {
	return sep != noSeparator && (sep == t.sep || t.sep == noSeparator)
}

// noteCells remembers the first value that starts with #.
func (t *Table) noteCells() error {
	for _, cell := range t.row.Cells {
		if t.hashCell.number == 0 && strings.HasPrefix(cell, "#") {
			t.hashCell = numberedLine{t.row.Line, cell}
		}
	}
	return t.checkHashes()
}

// checkHashes refuses a table whose values start with #, once such a value may have turned a row into a comment.
func (t *Table) checkHashes() error {
	if t.hashComment.number == 0 || t.hashCell.number == 0 {
		return nil
	}
	return t.lines.Errorf(t.hashComment.number, "%s could be a comment or a row, since line %d has the value %s; "+
		"quote its first cell, or put a space after the # of a comment",
		Quote(t.hashComment.text), t.hashCell.number, Quote(t.hashCell.text))
}
