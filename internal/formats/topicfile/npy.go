package topicfile

import (
	"encoding/binary"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// An .npy file is the magic string, a version, the length of a header, the header, and the values.
// The header is a Python dict.
const (
	npyMagic     = "\x93NUMPY"
	maxNPYHeader = 1 << 16
)

var (
	npyType  = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)`)
	npyOrder = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyShape = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\s,L]*)\)`)
	digits   = regexp.MustCompile(`\d+`)
)

type npyHeader struct {
	order   binary.ByteOrder
	kind    byte // 'f' for floats, 'i' for integers, or 'u' for those with no sign
	width   int  // bytes in a value
	fortran bool
	shape   []int
	size    int // values
}

// readNPYMatrix takes what the rows are, if that is known, to refuse too many topics before it reads them.
func readNPYMatrix(in *input, rows string) (*matrix, error) {
	if strings.HasSuffix(in.name, ".expElogbeta.npy") {
		return nil, in.errorf(0, "gensim's expElogbeta holds exp(E[log p]), not the topics; "+
			"export them with numpy.save(\"topics.npy\", model.get_topics())")
	}
	h, err := readNPYHeader(in)
	if err != nil {
		return nil, err
	}
	if len(h.shape) != 2 {
		return nil, in.errorf(0, "the array has the shape %v; save a matrix of topics by words", h.shape)
	}
	m := &matrix{in: in, rows: h.shape[0], columns: h.shape[1]}
	topics := map[string]int{"topics": m.rows, "words": m.columns}[rows]
	if err := checkSize(in, 0, topics, 0); err != nil {
		return nil, err
	}
	if m.values, err = h.readValues(in); err != nil {
		return nil, err
	}
	if h.fortran && h.size > 0 {
		m.values = transpose(m.values, m.rows)
	}
	return m, nil
}

func readNPYHeader(in *input) (npyHeader, error) {
	h := npyHeader{order: binary.LittleEndian, size: 1}
	dict, err := readNPYDict(in)
	if err != nil {
		return h, err
	}
	kind := npyType.FindStringSubmatch(dict)
	order := npyOrder.FindStringSubmatch(dict)
	shape := npyShape.FindStringSubmatch(dict)
	if kind == nil || order == nil || shape == nil {
		return h, in.errorf(0, "the .npy header is damaged; save the array again with numpy.save")
	}
	switch kind[1] {
	case "<f8", ">f8", "<f4", ">f4", "<i8", ">i8", "<i4", ">i4", "<i2", ">i2", "|i1",
		"<u8", ">u8", "<u4", ">u4", "<u2", ">u2", "|u1":
		h.kind = kind[1][1]
		h.width = int(kind[1][2] - '0')
	case "|O", "|O4", "|O8":
		return h, in.errorf(0, "the array holds pickled Python objects; "+
			"save numpy.asarray(x, dtype=float), after x.toarray() if x is sparse")
	case "":
		return h, in.errorf(0, "the array holds records; save a plain array of float32 or float64")
	default:
		return h, in.errorf(0, "the array has the type %s, not float32, float64 or an integer; save x.astype(float)",
			text.Quote(kind[1]))
	}
	if kind[1][0] == '>' {
		h.order = binary.BigEndian
	}
	h.fortran = order[1] == "True"
	for _, field := range digits.FindAllString(shape[1], -1) {
		n, err := strconv.Atoi(field)
		if err != nil || n > maxEntries/max(h.size, 1) {
			return h, in.errorf(0, "the shape %s exceeds the limit of %d entries; use fewer topics or words",
				text.Quote(shape[1]), maxEntries)
		}
		h.shape = append(h.shape, n)
		h.size *= n
	}
	return h, nil
}

func readNPYDict(in *input) (string, error) {
	if !in.isNPY {
		return "", in.errorf(0, "this is not an .npy file; save it with numpy.save, or leave out --topics-format")
	}
	var start [len(npyMagic) + 2]byte
	if err := readNPYBytes(in, start[:]); err != nil {
		return "", err
	}
	version := start[len(npyMagic)]
	if version < 1 || version > 3 {
		return "", in.errorf(0, "version %d of the .npy format is unknown; save the array with numpy.savetxt", version)
	}
	lengthBytes := 4
	if version == 1 {
		lengthBytes = 2
	}
	var field [4]byte
	if err := readNPYBytes(in, field[:lengthBytes]); err != nil {
		return "", err
	}
	length := binary.LittleEndian.Uint32(field[:])
	if length > maxNPYHeader {
		return "", in.errorf(0, "the .npy header is damaged; save the array again with numpy.save")
	}
	dict := make([]byte, length)
	err := readNPYBytes(in, dict)
	return string(dict), err
}

// readValues reserves no more memory than the file's length justifies.
func (h npyHeader) readValues(in *input) ([]float64, error) {
	values := make([]float64, 0, min(int64(h.size), in.size/int64(h.width)))
	buffer := make([]byte, 1<<16)
	for len(values) < h.size {
		chunk := buffer[:h.width*min(len(buffer)/h.width, h.size-len(values))]
		if err := readNPYBytes(in, chunk); err != nil {
			return nil, err
		}
		for ; len(chunk) > 0; chunk = chunk[h.width:] {
			values = append(values, h.value(chunk))
		}
	}
	if n, _ := in.Read(buffer); n > 0 {
		return nil, in.errorf(0, "more data follows the array; save one array in a file")
	}
	return values, nil
}

// value returns the number that b starts with.
func (h npyHeader) value(b []byte) float64 {
	bits := uint64(b[0])
	switch h.width {
	case 2:
		bits = uint64(h.order.Uint16(b))
	case 4:
		bits = uint64(h.order.Uint32(b))
	case 8:
		bits = h.order.Uint64(b)
	}
	switch {
	case h.kind == 'u':
		return float64(bits)
	case h.kind == 'i':
		spare := 64 - 8*h.width
		return float64(int64(bits<<spare) >> spare) // which extends the sign
	case h.width == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

func readNPYBytes(in *input, p []byte) error {
	switch _, err := io.ReadFull(in, p); err {
	case nil:
		return nil
	case io.EOF, io.ErrUnexpectedEOF:
		return in.errorf(0, "the array is cut off after %d bytes; copy or save the file again", in.read.Load())
	default:
		return in.systemError(err)
	}
}
