package text

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/smcgraph/smcgraph/internal/testutil"
)

func gzipped(s string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	io.WriteString(w, s)
	w.Close()
	return b.String()
}

func asUTF16(s string, order binary.AppendByteOrder) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune(s)) {
		b = order.AppendUint16(b, unit)
	}
	return string(b)
}

func allLines(l *Lines) ([]string, error) {
	var lines []string
	for l.Next() {
		lines = append(lines, l.Text())
	}
	return lines, l.Err()
}

const threeLines = "a b\n\nKöln €\n"

var savedSamples = []struct{ name, file string }{
	{"UTF-8", threeLines},
	{"no last line end", "a b\n\nKöln €"},
	{"CRLF", "a b\r\n\r\nKöln €\r\n"},
	{"CR", "a b\r\rKöln €\r"},
	{"mixed line ends", "a b\r\n\nKöln €\r"},
	{"DOS end of file", "a b\r\n\r\nKöln €\x1a"},
	{"marks", "\ufeffa b\n\n\ufeffKöln €\n"},
	{"Windows-1252", "a b\n\nK\xf6ln \x80\n"},
	{"UTF-16LE", asUTF16("\ufeff"+threeLines, binary.LittleEndian)},
	{"UTF-16BE", asUTF16("\ufeff"+threeLines, binary.BigEndian)},
	{"UTF-16LE, no mark", asUTF16(threeLines, binary.LittleEndian)},
	{"UTF-16BE, no mark", asUTF16(threeLines, binary.BigEndian)},
	{"gzip", gzipped(threeLines)},
	{"gzip in two members", gzipped(threeLines[:2]) + gzipped(threeLines[2:])},
	{"gzip of UTF-16", gzipped(asUTF16("\ufeff"+threeLines, binary.LittleEndian))},
}

func TestLines(t *testing.T) {
	want := []string{"a b", "", "Köln €"}
	for _, test := range savedSamples {
		for _, r := range []io.Reader{strings.NewReader(test.file), iotest.OneByteReader(strings.NewReader(test.file))} {
			if got, err := allLines(NewLines("f", r, 0)); err != nil || !slices.Equal(got, want) {
				t.Errorf("%s: got %q, %v", test.name, got, err)
			}
		}
	}
}

func TestUTF16WithLittleASCII(t *testing.T) {
	for _, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian} {
		got, err := allLines(NewLines("f", strings.NewReader(asUTF16("北京,一宮\n", order)), 0))
		if err != nil || !slices.Equal(got, []string{"北京,一宮"}) {
			t.Errorf("%v: got %q, %v", order, got, err)
		}
	}
}

func TestLineEndsAcrossBuffers(t *testing.T) {
	for n := bufferSize - 2; n <= bufferSize+1; n++ {
		long := strings.Repeat("x", n)
		got, err := allLines(NewLines("f", strings.NewReader(long+"\r\ny"), 0))
		if err != nil || !slices.Equal(got, []string{long, "y"}) {
			t.Errorf("%d bytes: got %d lines, %v", n, len(got), err)
		}
	}
}

func TestLinesErrors(t *testing.T) {
	packed := gzipped("a\nb")
	for _, test := range []struct {
		file     string
		maxBytes int64
		want     string
	}{
		{"PK\x03\x04abc", 0,
			"f: this is a spreadsheet (.xlsx, .ods) or a zip archive, not text; save it as CSV, or unpack it"},
		{"\xff\xfe\x00\x00a\x00\x00\x00", 0, "f: the text is in UTF-32; save it as UTF-8"},
		{gzipped(packed), 0, "f: the file is compressed with gzip twice; unpack it once"},
		{"a b\nc\x00d e f g\n", 0,
			"f:2: byte 0x00 is not text, so the file is binary or damaged; export it as CSV or plain text"},
		{packed[:len(packed)-3], 0, "f:2: the gzip data is cut off; copy or download the file again"},
		{packed[:4], 0, "f:1: the gzip data is cut off; copy or download the file again"},
		{packed[:len(packed)-1] + "x", 0, "f:2: the gzip data is damaged; copy or download the file again"},
		{"é\n\xe9\n", 0, "f:2: the file mixes UTF-8 with another encoding; save all of it as UTF-8"},
		{"\xe9\né\n", 0, "f:2: the file mixes UTF-8 with another encoding; save all of it as UTF-8"},
		{"a\x81\n", 0, "f:1: the text is not UTF-8, UTF-16 or Windows-1252; save it as UTF-8"},
		{"\xff\xfea\x00\n\x00b", 0, "f:2: the UTF-16 text is cut off or damaged; save the file again as UTF-8"},
		{"a\nb\n", 4, "<nil>"},
		{"a\nb\n", 3, "f:2: the file holds more than the limit of 3 bytes of text"},
		{gzipped(strings.Repeat("a\n", 1<<16)), 2048, "f:1025: the file holds more than the limit of 2 KiB of text"},
	} {
		if _, err := allLines(NewLines("f", strings.NewReader(test.file), test.maxBytes)); fmt.Sprint(err) != test.want {
			t.Errorf("%.40q:\ngot  %v\nwant %s", test.file, err, test.want)
		}
	}
}

func TestALongLineIsRefused(t *testing.T) {
	testutil.Slow(t)
	file := strings.Repeat(gzipped(strings.Repeat("x", 1<<20)), 65)
	_, err := allLines(NewLines("f", strings.NewReader(file), 0))
	if fmt.Sprint(err) != "f:1: the line is longer than the limit of 64 MiB; check that this is the right file" {
		t.Error(err)
	}
}

func TestCutOffGzipGivesOnlyWholeLines(t *testing.T) {
	packed := gzipped("123456\n789012\n")
	for n := len(gzipMagic); n < len(packed); n++ {
		lines, err := allLines(NewLines("f", strings.NewReader(packed[:n]), 0))
		if err == nil || slices.ContainsFunc(lines, func(line string) bool { return len(line) != 6 }) {
			t.Errorf("%d bytes: got %q, %v", n, lines, err)
		}
	}
}

func TestAFileIsRefusedByItsSize(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f")
	for _, test := range []struct {
		content string
		skip    int64
		lines   int
		want    string
	}{
		{"a\nb\n", 0, 2, "<nil>"},
		{"a\nb\nc", 0, 0, "f: the file holds more than the limit of 4 bytes of text"},
		{"a\nb\nc", 2, 2, "<nil>"},
		{gzipped("a\nb\n"), 0, 2, "<nil>"},
	} {
		if err := os.WriteFile(path, []byte(test.content), 0o600); err != nil {
			t.Fatal(err)
		}
		file, err := os.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		file.Seek(test.skip, io.SeekStart)
		if lines, err := allLines(NewLines("f", file, 4)); len(lines) != test.lines || fmt.Sprint(err) != test.want {
			t.Errorf("%q: got %q, %v", test.content, lines, err)
		}
		file.Close()
	}
}

func TestQuoteShortens(t *testing.T) {
	if got, want := Quote(strings.Repeat("é", 41)), `"`+strings.Repeat("é", 40)+`..."`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func ExampleLines() {
	lines := NewLines("towns.txt", strings.NewReader("K\xf6ln\r\nBonn\r\n"), 0)
	for lines.Next() {
		fmt.Println(lines.Line(), lines.Text())
	}
	fmt.Println(lines.Err())
	// Output:
	// 1 Köln
	// 2 Bonn
	// <nil>
}

func TestEnded(t *testing.T) {
	for content, want := range map[string][]bool{"a\nb": {true, false}, "a\r\nb\r\n": {true, true}, "a\r": {true}} {
		var got []bool
		for lines := NewLines("f", strings.NewReader(content), 0); lines.Next(); {
			got = append(got, lines.Ended())
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q: got %v, want %v", content, got, want)
		}
	}
}
