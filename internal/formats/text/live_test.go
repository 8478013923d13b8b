package text

import (
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"
)

// readRows passes on each row of a table as its cells, or as its numbers, and then the error if there is one.
func readRows(lines *Lines, settings TableSettings, asNumbers bool, emit func(string)) {
	table, err := NewTable(lines, settings)
	if err != nil {
		emit(err.Error())
		return
	}
	numbers := table.Numbers()
	for table.Next() {
		if !asNumbers {
			emit(strings.Join(table.Row().Cells, "/"))
			continue
		}
		values, err := valuesOf(numbers, table.Row())
		if err != nil {
			emit(err.Error())
			return
		}
		emit(fmt.Sprint(values))
	}
	if err := table.Err(); err != nil {
		emit(err.Error())
	}
}

func valuesOf(numbers *Numbers, row Row) ([]float64, error) {
	for _, cell := range row.Cells {
		if err := numbers.Add(row.Line, "x", cell); err != nil {
			return nil, err
		}
	}
	return numbers.Values()
}

// An exchange is a line written to a pipe, and what must come of it before any more is written.
type exchange struct{ line, want string }

type conversation struct {
	name      string
	settings  TableSettings
	asNumbers bool
	exchanges []exchange
}

// A packing returns a function that writes a line to w in some encoding.
type packing func(w io.Writer) func(line string)

func inEncoding(encode func(string) string) packing {
	return func(w io.Writer) func(string) {
		return func(line string) { io.WriteString(w, encode(line)) }
	}
}

var packings = map[string]packing{
	"LF":       inEncoding(func(line string) string { return line + "\n" }),
	"CR":       inEncoding(func(line string) string { return line + "\r" }),
	"CRLF":     inEncoding(func(line string) string { return line + "\r\n" }),
	"marks":    inEncoding(func(line string) string { return byteOrderMark + line + "\n" }),
	"UTF-16LE": inEncoding(func(line string) string { return asUTF16(line+"\r\n", binary.LittleEndian) }),
	"UTF-16BE": inEncoding(func(line string) string { return asUTF16(line+"\n", binary.BigEndian) }),
	"gzip": func(w io.Writer) func(string) {
		packer, _ := gzip.NewWriterLevel(w, gzip.HuffmanOnly)
		return func(line string) {
			io.WriteString(packer, line+"\n")
			packer.Flush()
		}
	},
}

// check feeds a pipe one line at a time. After each it waits until the reader can do no more, so a row that
// is held back fails the test at once.
func (c conversation) check(t *testing.T, pack packing) {
	synctest.Test(t, func(t *testing.T) {
		r, w := io.Pipe()
		defer w.Close()
		answers := make(chan string, 2*len(c.exchanges))
		go func() {
			readRows(NewLiveLines("f", r), c.settings, c.asNumbers, func(answer string) { answers <- answer })
			r.Close()
		}()
		write := pack(w)
		for _, e := range c.exchanges {
			write(e.line)
			synctest.Wait()
			got := ""
			for len(answers) > 0 {
				got += <-answers
			}
			if got != e.want {
				t.Fatalf("%s, after %q:\ngot  %s\nwant %s", c.name, e.line, got, e.want)
			}
		}
	})
}

var (
	withHeader = TableSettings{IsHeader: namesID}
	ragged     = TableSettings{Ragged: true}
)

func TestLiveRowsComeWithTheirLines(t *testing.T) {
	conversations := []conversation{
		{name: "header", settings: withHeader, exchanges: []exchange{
			{"id,n", ""}, {"a,1", "a/1"}, {"# pause", ""}, {"", ""}, {"Köln,2", "Köln/2"},
		}},
		{name: "one column", settings: withHeader, exchanges: []exchange{{"id", ""}, {"1", "1"}, {"2", "2"}}},
		{name: "title with a column's name", settings: withHeader, exchanges: []exchange{
			{"Counts by id and year", ""}, {"id;n", ""}, {"a;1,5", "a/1,5"},
		}},
		{name: "commented header", settings: withHeader, exchanges: []exchange{{"# id n", ""}, {"1 2", "1/2"}}},
		{name: "row names", settings: withHeader, exchanges: []exchange{{`"id" "n"`, ""}, {`"1" "a" 2`, "1/a/2"}}},
		{name: "line break in a cell", settings: withHeader, exchanges: []exchange{
			{"id,n", ""}, {`"a`, ""}, {`b",1`, "a\nb/1"},
		}},
		{name: "no header", exchanges: []exchange{{"1\t2", "1/2"}, {"3\t4", "3/4"}}},
		{name: "no header, one column", exchanges: []exchange{{"1", "1"}, {"2", "2"}}},
		{name: "sep line", exchanges: []exchange{{"sep=,", ""}, {"a;b,c", "a;b/c"}}},
		{name: "late separator", settings: ragged, exchanges: []exchange{{"a", "a"}, {"b c;d", "b c/d"}, {"e", "e"}}},
	}
	for name, pack := range packings {
		t.Run(name, func(t *testing.T) {
			for _, c := range conversations {
				c.check(t, pack)
			}
		})
	}
}

func TestLiveLayoutErrorsComeWithTheirLines(t *testing.T) {
	const (
		oneSeparator = "; use one separator throughout, and quote a cell that holds another"
		addHeader    = "; start the stream with a header that names them"
	)
	longTitle := slices.Repeat([]exchange{{"A title", ""}}, maxTitleRows)
	for _, c := range []conversation{
		{name: "as many cells by another separator", exchanges: []exchange{
			{"1,5", "1/5"},
			{"2;3,5", `f:2: "2;3,5" is separated by semicolons, but line 1 was read with commas` + oneSeparator},
		}},
		{name: "spaces were inside a cell", settings: ragged, exchanges: []exchange{
			{"a", "a"},
			{"New York", "New/York"},
			{"Boston\tb", `f:3: "Boston\tb" is separated by tabs, but line 2 was read with spaces` + oneSeparator},
		}},
		{name: "a tab was after an empty cell", settings: ragged, exchanges: []exchange{
			{"\t5", "5"},
			{"1\t2", `f:2: "1\t2" is separated by tabs, but line 1 was read with spaces` + oneSeparator},
		}},
		{name: "below a commented header", settings: withHeader, exchanges: []exchange{
			{"# id", ""},
			{"1", "1"},
			{"2,5", `f:3: "2,5" is separated by commas, but line 2 was read with spaces` + oneSeparator},
		}},
		{name: "a second column", exchanges: []exchange{
			{"1", "1"},
			{"2,5", `f:2: "2,5" has 2 cells, but the first row has 1; ` +
				"give every row the same columns, and quote a cell that holds commas"},
		}},
		{name: "comment before the separator is known", exchanges: []exchange{
			{"#a,b", ""},
			{"b,#a", `f:1: "#a,b" could be a comment or a row, since line 2 has the value "#a"; ` +
				"quote its first cell, or put a space after the # of a comment"},
		}},
		{name: "wrong header", settings: withHeader, exchanges: []exchange{
			{"x,n", ""},
			{"NA,2", `f:1: "x,n" does not name the columns, nor does any row up to line 2` + addHeader},
		}},
		{name: "endless title", settings: withHeader, exchanges: append(longTitle,
			exchange{"more", `f:1: "A title" does not name the columns, nor does any row up to line 21` + addHeader},
		)},
		{name: "binary", settings: withHeader, exchanges: []exchange{
			{"id,n", ""},
			{"a,\x01", "f:2: byte 0x01 is not text, so the file is binary or damaged; export it as CSV or plain text"},
		}},
		{name: "spreadsheet", exchanges: []exchange{
			{"PK\x03\x04", "f: this is a spreadsheet (.xlsx, .ods) or a zip archive, not text; save it as CSV, or unpack it"},
		}},
	} {
		c.check(t, packings["LF"])
	}
}

func TestLiveDecimalMark(t *testing.T) {
	const ambiguous = " is ambiguous, and no other number shows the decimal mark; "
	for name, exchanges := range map[string][]exchange{
		"settled by an earlier row":  {{"0,5;1", "[0.5 1]"}, {"1.234;1,234", "[1234 1.234]"}, {"7;8", "[7 8]"}},
		"settled within the row":     {{"1.234;0,5", "[1234 0.5]"}},
		"point taken, and confirmed": {{"1.234", "[1.234]"}, {"0.5", "[0.5]"}, {`"1,234"`, "[1234]"}},
		"point taken, and contradicted": {
			{"1.234", "[1.234]"},
			{"5.678", "[5.678]"},
			{`"2,5"`, `f:3: x "2,5" has a decimal comma, but "1.234" on line 1 was read with a decimal point; ` +
				"use a point throughout, or write no marks between thousands"},
		},
		"point taken, and no evidence for thousands": {
			{"1.234", "[1.234]"},
			{`"1,234"`, `f:2: "1,234"` + ambiguous + "write 1234 for thousands or 1,2340 for a decimal"},
		},
		"no usual mark": {
			{"1;2", "[1 2]"},
			{"1.234;2", `f:2: "1.234"` + ambiguous + "write 1234 for thousands or 1.2340 for a decimal"},
		},
		"marks change": {
			{"1.5;1", "[1.5 1]"},
			{"2,5;1", `f:2: x "2,5" and "1.5" on line 1 use different decimal marks; ` +
				"use a point throughout, or a comma throughout"},
		},
	} {
		conversation{name: name, asNumbers: true, exchanges: exchanges}.check(t, packings["LF"])
	}
}

// With its bytes swapped, 一 is the letter N.
func TestLiveUTF16IsNeverReadInTheWrongOrder(t *testing.T) {
	for _, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian} {
		got, err := allLines(NewLiveLines("f", strings.NewReader(asUTF16(byteOrderMark+"一\n1\n", order))))
		if err != nil || !slices.Equal(got, []string{"一", "1"}) {
			t.Errorf("%v, with a mark: got %q, %v", order, got, err)
		}
		got, err = allLines(NewLiveLines("f", strings.NewReader(asUTF16("一\n1\n", order))))
		if got != nil || !strings.HasPrefix(fmt.Sprint(err), "f:1: byte 0x00 is not text") {
			t.Errorf("%v, with no mark: got %q, %v", order, got, err)
		}
	}
}

func TestAnEmptyStreamHasNoHeader(t *testing.T) {
	_, err := NewTable(NewLiveLines("f", strings.NewReader("# nothing\n")), withHeader)
	if fmt.Sprint(err) != "f: the stream has no header; start it with a row that names the columns" {
		t.Error(err)
	}
}

// checkLiveLikeFile requires that text which is sound both as a file and as a stream has the same rows in each.
// It reports whether it was.
func checkLiveLikeFile(t *testing.T, file string, settings TableSettings) (compared bool) {
	whole, wholeErr := describeLines(NewLines("f", strings.NewReader(file), 0), settings)
	live, liveErr := describeLines(NewLiveLines("f", iotest.OneByteReader(strings.NewReader(file))), settings)
	checkError(t, file, liveErr)
	if wholeErr != nil || liveErr != nil {
		return false
	}
	if live != whole {
		t.Fatalf("%q:\nas a stream %q\nas a file   %q", file, live, whole)
	}
	return true
}

func TestLiveReadsLikeAFile(t *testing.T) {
	for _, test := range goodTables {
		var settings TableSettings
		if !strings.HasPrefix(test.want, "[]") {
			settings = withHeader
		}
		if !checkLiveLikeFile(t, test.file, settings) {
			t.Errorf("%s: refused", test.name)
		}
	}
	random := rand.New(rand.NewPCG(3, 4))
	files := seedFiles()
	for range mutations() / 2 {
		file := mutate(random, files)
		if strings.Contains(file, "\x00") {
			continue // UTF-16 with bytes out of step has no right reading
		}
		for _, settings := range []TableSettings{{}, withHeader, ragged} {
			checkLiveLikeFile(t, file, settings)
		}
	}
}

// endless repeats a line for ever.
type endless struct {
	line string
	at   int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.line[e.at:])
	e.at = (e.at + n) % len(e.line)
	return n, nil
}

func TestLiveMemoryDoesNotGrow(t *testing.T) {
	table, err := NewTable(NewLiveLines("f", &endless{line: "1.234,5.678\n"}), TableSettings{})
	if err != nil {
		t.Fatal(err)
	}
	numbers := table.Numbers()
	heapAfter := func(rows int) int64 {
		for range rows {
			table.Next()
			if values, err := valuesOf(numbers, table.Row()); err != nil || len(values) != 2 {
				t.Fatalf("line %d: got %v, %v", table.Row().Line, values, err)
			}
		}
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	const rows = 30_000
	table.lines.line = maxTableLines - rows/2 // so that it also passes the limit of a file
	before := heapAfter(1)
	if grown := heapAfter(rows) - before; grown > 4*rows || table.Err() != nil {
		t.Errorf("%d rows kept %d bytes; error %v", rows, grown, table.Err())
	}
	runtime.KeepAlive(numbers)
}

func ExampleNewLiveLines() {
	stream := strings.NewReader("time level\n1 1.120\n2 1.16\n3 ,9\n")
	table, err := NewTable(NewLiveLines("gauge", stream), TableSettings{
		IsHeader: func(row Row, _ bool) bool { return len(row.Find("level")) == 1 },
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	column := table.Header.Find("level")[0]
	numbers := table.Numbers()
	for table.Next() {
		if err := numbers.Add(table.Row().Line, "level", table.Row().Cell(column)); err != nil {
			fmt.Println(err)
			return
		}
		fmt.Println(numbers.Values())
	}
	// Output:
	// [1.12] <nil>
	// [1.16] <nil>
	// gauge:4: level ",9" and "1.16" on line 3 use different decimal marks; use a point throughout, or a comma throughout
}
