package text

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
)

const (
	byteOrderMark = "\ufeff"
	dosEndOfFile  = "\x1a"

	sniffedBytes = 1024 // the most that are needed to tell the encoding
)

// An encoding is what is known so far of how a file writes characters outside ASCII.
type encoding int

const (
	onlyASCII encoding = iota
	inUTF8
	inUTF16
	inWindows1252
	asNamed // by the user
)

// refusedFormats lists the first bytes of files that people mistake for text.
var refusedFormats = []struct{ magic, cause string }{
	{"PK\x03\x04", "this is a spreadsheet (.xlsx, .ods) or a zip archive, not text; save it as CSV, or unpack it"},
	{"\xd0\xcf\x11\xe0", "this is an Excel workbook (.xls) or another Office file, not text; save it as CSV"},
	{"%PDF-", "this is a PDF, not text; export the data as CSV or plain text"},
	{`{\rtf`, "this is rich text (RTF); save it as plain text"},
	{"\x93NUMPY", "this is a NumPy array (.npy), not text; write it with numpy.savetxt"},
	{"BZh91AY&SY", "the file is compressed with bzip2; unpack it, or use gzip"},
	{"\xfd7zXZ\x00", "the file is compressed with xz; unpack it, or use gzip"},
	{"\x28\xb5\x2f\xfd", "the file is compressed with zstd; unpack it, or use gzip"},
	{gzipMagic, "the file is compressed with gzip twice; unpack it once"},
	{"\xff\xfe\x00\x00", "the text is in UTF-32; save it as UTF-8"},
	{"\x00\x00\xfe\xff", "the text is in UTF-32; save it as UTF-8"},
}

// sniff looks at the start of a file, and at no more than the first line of a live one. It refuses known binary
// formats and turns UTF-16 into UTF-8.
func sniff(s *source, live bool) (*bufio.Reader, encoding, error) {
	r := bufio.NewReaderSize(s, bufferSize)
	var head []byte
	readsAs := isUTF16
	if live {
		head = peekLine(r)
		readsAs = isUTF16Line
	} else {
		head, _ = r.Peek(sniffedBytes) // s repeats its error when reading gets that far
	}
	for _, format := range refusedFormats {
		if bytes.HasPrefix(head, []byte(format.magic)) {
			return nil, 0, errors.New(format.cause)
		}
	}
	switch {
	case bytes.HasPrefix(head, []byte(byteOrderMark)):
		return r, inUTF8, nil
	case readsAs(head, binary.LittleEndian):
		return fromUTF16(r, unicode.LittleEndian), inUTF16, nil
	case readsAs(head, binary.BigEndian):
		return fromUTF16(r, unicode.BigEndian), inUTF16, nil
	}
	return r, onlyASCII, nil
}

// peekLine returns the bytes up to the first line end, within sniffedBytes. It takes at least the two of a
// UTF-16 unit, and gives the same however the bytes are cut up on their way.
func peekLine(r *bufio.Reader) []byte {
	for n := 2; ; n++ {
		head, err := r.Peek(n)
		if err != nil || n == sniffedBytes || bytes.ContainsAny(head, "\r\n") {
			return head
		}
	}
}

func fromUTF16(r io.Reader, order unicode.Endianness) *bufio.Reader {
	return bufio.NewReaderSize(unicode.UTF16(order, unicode.IgnoreBOM).NewDecoder().Reader(r), bufferSize)
}

// isUTF16 reports whether head starts with the mark of this byte order or, without one, reads as
// mostly ASCII in it. Text in another script has little ASCII, but it still has line ends.
func isUTF16(head []byte, order binary.ByteOrder) bool {
	var units, ascii, lineEnds int
	for ; len(head) >= 2; head = head[2:] {
		unit := order.Uint16(head)
		switch {
		case units == 0 && unit == 0xfeff:
			return true
		case units == 0 && unit == 0xfffe, unit == 0:
			return false
		case unit == '\n' || unit == '\r':
			lineEnds++
		case unit < utf8.RuneSelf:
			ascii++
		}
		units++
	}
	return 2*ascii > units || lineEnds > 0 && 8*(ascii+lineEnds) > units
}

// isUTF16Line is isUTF16 for what peekLine returns. One line is too little to judge by a majority, so without
// a mark it must be all ASCII, its line end included. Other UTF-16 is then refused for its zero bytes.
func isUTF16Line(line []byte, order binary.ByteOrder) bool {
	if len(line) < 2 {
		return false
	}
	if order.Uint16(line) == 0xfeff {
		return true
	}
	for pair := range slices.Chunk(line, 2) {
		var whole [2]byte // the second byte of a little-endian line end has not been read, and is zero
		copy(whole[:], pair)
		if unit := order.Uint16(whole[:]); unit == 0 || unit >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// decode returns a line as UTF-8. The first line with a byte outside ASCII settles the encoding.
func (e *encoding) decode(line []byte) ([]byte, error) {
	line = bytes.TrimSuffix(line, []byte(dosEndOfFile))
	line = bytes.TrimPrefix(line, []byte(byteOrderMark)) // on any line, because files get concatenated
	ascii := true
	for _, b := range line {
		if b < ' ' && b != '\t' && b != '\f' && b != '\v' {
			return nil, fmt.Errorf("byte 0x%02X is not text, so the file is binary or damaged; export it as CSV or plain text",
				b)
		}
		ascii = ascii && b < utf8.RuneSelf
	}
	if ascii {
		return line, nil
	}
	if *e == asNamed {
		if bytes.ContainsRune(line, utf8.RuneError) {
			return nil, errors.New("the text is not in the encoding that was named; name another, or save it as UTF-8")
		}
		return line, nil
	}
	if *e == inUTF16 {
		if bytes.ContainsRune(line, utf8.RuneError) {
			return nil, errors.New("the UTF-16 text is cut off or damaged; save the file again as UTF-8")
		}
		return line, nil
	}
	found := inWindows1252
	if utf8.Valid(line) {
		found = inUTF8
	}
	if *e != onlyASCII && *e != found {
		return nil, errors.New("the file mixes UTF-8 with another encoding; save all of it as UTF-8")
	}
	*e = found
	if found == inUTF8 {
		return line, nil
	}
	line, err := charmap.Windows1252.NewDecoder().Bytes(line)
	if err != nil || bytes.ContainsRune(line, utf8.RuneError) {
		return nil, errors.New("the text is not UTF-8, UTF-16 or Windows-1252; save it as UTF-8")
	}
	return line, nil
}

// SetEncoding names the encoding as web pages do, such as gbk or windows-1251, before the first line is read.
// A file that shows itself to be UTF-16, or marks itself as UTF-8, is still read as that.
func (l *Lines) SetEncoding(name string) error {
	named, err := htmlindex.Get(name)
	if err != nil {
		return fmt.Errorf("the encoding %s is unknown; use a name such as gbk, shift_jis or windows-1251", Quote(name))
	}
	if l.err == nil && l.encoding == onlyASCII {
		l.r = bufio.NewReaderSize(named.NewDecoder().Reader(l.r), bufferSize)
		l.encoding = asNamed
	}
	return nil
}

// AssumedWindows1252 reports whether the lines so far were read as Windows-1252, only because they are not UTF-8.
func (l *Lines) AssumedWindows1252() bool { return l.encoding == inWindows1252 }
