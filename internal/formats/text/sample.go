package text

// The separator of a file is judged on the first sampleRows rows that have one, within the other two bounds.
const (
	sampleRows  = 100
	sampleLines = 1 << 18
	sampleBytes = 4 << 20

	searchedRows = 100 // for a header below a title that is too long
)

// A sample is the lines at the top of a table that were read to find its separator and its header. That of a
// file is read in full at the start. That of a live table grows on demand, and ends at the first row of data.
type sample struct {
	lines     []numberedLine // not yet passed on
	rows      []int          // the positions in lines of the first searchedRows rows, until any line is passed on
	separated int            // rows that have a separator
	bytes     int
}

type numberedLine struct {
	number int // counted from 1; 0 for no line
	text   string
}

func (s *sample) row(n int) numberedLine { return s.lines[s.rows[n]] }

func (s *sample) add(line numberedLine) {
	if isRow(line.text) {
		if len(s.rows) < searchedRows {
			s.rows = append(s.rows, len(s.lines))
		}
		if suggestedSeparator(line.text) != noSeparator {
			s.separated++
		}
	}
	s.lines = append(s.lines, line)
	s.bytes += len(line.text)
}

// sampleRow returns row n of the table, counted from 0, and false if the sample cannot hold it.
func (t *Table) sampleRow(n int) (numberedLine, bool) {
	for n >= len(t.sample.rows) {
		if !t.growSample() {
			return numberedLine{}, false
		}
	}
	return t.sample.row(n), true
}

// growSample reads one more line, and takes the separator from a sep= line above the first row.
// It returns false when the sample is full, at the end, and after setting t.err.
func (t *Table) growSample() bool {
	s := &t.sample
	isFull := s.separated == sampleRows || s.bytes >= sampleBytes || t.lines.Line() >= sampleLines
	if isFull || t.err != nil {
		return false
	}
	line, ok := t.readLine()
	if !ok {
		return false
	}
	sep, isDeclaration := declaredSeparator(line.text)
	switch {
	case !isDeclaration || len(s.rows) > 0 || t.sep != noSeparator:
		s.add(line)
	case sep == noSeparator:
		t.err = t.lines.Errorf(line.number, "%s declares an unknown separator; use commas, semicolons, tabs, pipes or spaces",
			Quote(line.text))
	default:
		t.sep = sep
	}
	return t.err == nil
}
