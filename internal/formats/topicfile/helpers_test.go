package topicfile

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
)

// One model in MALLET's three forms, with β = 0.5.
const (
	stateHeader   = "#doc source pos typeindex type topic\n#alpha : 0.5 0.25 \n#beta : 0.5\n"
	malletState   = stateHeader + "0 my file.txt 0 0 ant 0\n0 my file.txt 1 1 bee 1\n1 NA 0 0 ant 0\n1 NA 1 2 cat 1\n"
	malletCounts  = "0 ant 0:2\n1 bee 1:1\n2 cat 1:1\n"
	malletWeights = "0\tant\t2.5\n0\tbee\t0.5\n0\tcat\t0.5\n1\tant\t0.5\n1\tbee\t1.5\n1\tcat\t1.5\n"

	ldacBeta  = " -0.6931471806 -1.3862943611 -1.3862943611\n -2.3025850930 -1.6094379124 -0.3566749439\n"
	ldacOther = "num_topics 2\nnum_terms 3\nalpha 0.25\n"

	banner = "%%MatrixMarket matrix coordinate real general\n"
)

var animals = []string{"ant", "bee", "cat"}

// write makes a file in the current folder, and returns its name.
func write(t testing.TB, name, content string) string {
	t.Helper()
	if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return name
}

func gzipped(s string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	io.WriteString(w, s)
	w.Close()
	return b.String()
}

// npy returns a file of version 1, in which order is "True" for Fortran's.
func npy(kind, order, shape string, values ...float64) string {
	dict := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': %s, }\n", kind, order, shape)
	b := append(binary.LittleEndian.AppendUint16([]byte(npyMagic+"\x01\x00"), uint16(len(dict))), dict...)
	var endian binary.ByteOrder = binary.LittleEndian
	if kind[0] == '>' {
		endian = binary.BigEndian
	}
	for _, x := range values {
		if strings.HasSuffix(kind, "4") {
			b, _ = binary.Append(b, endian, float32(x))
		} else {
			b, _ = binary.Append(b, endian, x)
		}
	}
	return string(b)
}

func readDocuments(path string, o DocumentOptions) (all []Document, format string, err error) {
	d, err := OpenDocuments(path, o)
	if err != nil {
		return nil, "", err
	}
	defer d.Close()
	for {
		doc, err := d.Next()
		if err == io.EOF {
			return all, d.Format(), nil
		}
		if err != nil {
			return all, d.Format(), err
		}
		all = append(all, doc)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || err.Error() != want {
		t.Errorf("got  %v\nwant %s", err, want)
	}
}
