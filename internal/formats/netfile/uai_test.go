package netfile

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testutil"
)

const modelU = "MARKOV 2 2 3 1 2 0 1 6 1 2 3 4 5 6"

func read(file string) (*Network, error) { return Read("f", strings.NewReader(file), Settings{}) }

func zipped(file string) string {
	var b bytes.Buffer
	w := testutil.Must(gzip.NewWriterLevel(&b, gzip.BestSpeed))
	w.Write([]byte(file))
	w.Close()
	return b.String()
}

func sizesOf(n *Network) (sizes []int) {
	for _, v := range n.Variables {
		sizes = append(sizes, v.Size)
	}
	return sizes
}

// partition sums a network's product over the assignments that agree with the evidence.
func partition(n *Network, evidence []Observation) (z float64) {
	for x := range testutil.Assignments(sizesOf(n)) {
		product := 1.0
		for _, f := range n.Factors {
			i := 0
			for _, v := range f.Scope {
				i = i*n.Variables[v].Size + x[v]
			}
			product *= f.Table[i]
		}
		for _, o := range evidence {
			if x[o.Variable] != o.State {
				product = 0
			}
		}
		z += product
	}
	return z
}

var goodUAI = []struct {
	file, evidence string
	z              float64
}{
	{modelU, "0", 21},
	{modelU, "1\n0\n", 21},
	{modelU, "1 0 1", 15},
	{modelU, "1 1 0 1", 15},
	{modelU, "1\r\n1 0 1\r\n", 15},
	{modelU, "2 0 1 1 2", 6},
	{modelU, "2\n0 1\n1 2\n", 6},
	{modelU, "2\n1\n0\n0\n0\n", 1},
	{modelU, "2 1 0 0 0", 1},
	{modelU, "1 2 0 1 1 2 # both", 6},
	{modelU, "2 0 1 0 1", 15},
	{modelU, "2 0 1 0 0", 0},
	{"MARKOV 2 2 3 1 2 1 0 6 1 2 3 4 5 6", "1 0 1", 12},
	{"MARKOV 3 2 3 5 1 2 0 1 6 1 2 3 4 5 6", "0", 105},
	{"MARKOV 3 2 1 3 1 3 0 1 2 6 1 2 3 4 5 6", "1 1 0", 21},
	{"MARKOV 2 2 3 2 0 2 0 1 1 2.5 6 1 2 3 4 5 6", "0", 52.5},
	{"MARKOV 1 3 0", "0", 3},
	{"BAYES\n2\n2 2\n2\n1 0\n2 0 1\n\n2\n.25 .75\n4\n0.5 0.5\n1e-0 -0\n", "1 1 0", 0.875},
	{"\ufeff# made by hand\r\nmarkov\r\n1#one\r\n\t2\r\n1\r\n1 0\r\n2 +1.5 0e-999\r\n", "0", 1.5},
	{zipped(modelU), zipped("1 0 1"), 15},
}

func TestUAI(t *testing.T) {
	for _, test := range goodUAI {
		n, err := read(test.file)
		if err != nil {
			t.Fatalf("%q: %v", test.file, err)
		}
		evidence, err := ReadEvidence("e", strings.NewReader(test.evidence), sizesOf(n))
		if z := partition(n, evidence); err != nil || z != test.z {
			t.Errorf("%q with %q: Z = %g, want %g; error %v", test.file, test.evidence, z, test.z, err)
		}
	}
}

func TestSubnormalEntryIsKept(t *testing.T) {
	got := testutil.Must(read("MARKOV 1 2 1 1 0 2 5e-324 1.7e308")).Factors
	if want := []Factor{{[]int{0}, []float64{5e-324, 1.7e308}}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v", got)
	}
}

type badFile struct{ file, message string }

var badUAI = []badFile{
	{"", "f: the file is empty"},
	{"\n<?xml version", "f:2: this is XML"},
	{"net\n{", `f:1: "net" starts neither`},
	{"1 0 1", `f:1: "1 0 1" starts neither`},
	{"MARKOV", "f:1: the file ends before the number of variables"},
	{"MARKOV\n-1", `f:2: the number of variables is "-1"`},
	{"MARKOV\n99999999999999999999", "f:2: the number of variables is"},
	{"MARKOV 2\n2 0", `f:2: the number of states of variable 1 is "0"; it must be a whole number from 1 to 65536`},
	{"MARKOV 1 65537", "from 1 to 65536"},
	{"MARKOV 2 2 3 1\n2 1 2", `f:2: a variable of factor 0 is "2"; it must be a whole number from 0 to 1`},
	{"MARKOV 2 2 3 1\n2 1 1", "f:2: factor 0 has variable 1 twice"},
	{"MARKOV 2 2 3 1\n1000000000 1", "f:2: the number of variables of factor 0"},
	{"MARKOV 2 2 3 1 2 0 1\n", "f:1: the file ends before the table of factor 0"},
	{"MARKOV 2 2 3 1 2 0 1\n5 1 2 3 4 5", `f:2: the table of factor 0 starts with "5", not with its number of entries, 6`},
	{"MARKOV 2 2 3 1 2 0 1\n1000000000000 1", `starts with "1000000000000"`},
	{"MARKOV 2 2 3 1 2 0 1\n6\n1 2 3\n4", "f:4: the file ends after 4 of the 6 entries of factor 0"},
	{modelU + "\n7", `f:2: "7" follows the last of the 1 tables`},
	{"MARKOV 1 2 1 1 0 2\n1\n-0.5", `f:3: the entry "-0.5" of factor 0 is negative`},
	{"MARKOV 1 2 1 1 0 2\nNaN 1", `f:2: the entry "NaN" of factor 0 is not finite`},
	{"MARKOV 1 2 1 1 0 2\ninf 1", "is not finite"},
	{"MARKOV 1 2 1 1 0 2\n1e999 1", "is not finite"},
	{"MARKOV 1 2 1 1 0 2\n1e-999 1", "is too small"},
	{"MARKOV 1 2 1 1 0 2\n0,5 0,5", `the entry "0,5" of factor 0 is not a number`},
	{"MARKOV 1 2 1 1 0 2\n0x1p-2 1", "is not a number"},
	{"MARKOV 3 65536 65536 65536 1\n3 0 1 2",
		"f:2: factor 0, with 2.814749767e+14 entries, takes the model past the limit of 1024 MiB"},
	{"MARKOV 70" + strings.Repeat(" 65536", 70) + " 1 70 " + strings.Trim(fmt.Sprint(upTo(70)), "[]"),
		"with more than 1e+308 entries"},
	{"MARKOV 4000" + strings.Repeat(" 65536", 4000), "variable 2047 takes the model past"},
	{zipped(modelU)[:30], "the gzip data is cut off"},
	{zipped(modelU + "\n")[:len(zipped(modelU+"\n"))-4], "the gzip data is cut off"},
}

func upTo(n int) (values []int) {
	for i := range n {
		values = append(values, i)
	}
	return values
}

func checkRefused(t *testing.T, test badFile, err error) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), test.message) {
		t.Errorf("%.200q: got the error %v, want %q", test.file, err, test.message)
	}
}

func TestBadUAI(t *testing.T) {
	for _, test := range badUAI {
		_, err := read(test.file)
		checkRefused(t, test, err)
	}
}

var badEvidence = []badFile{
	{"", "e: the file is empty"},
	{"2 0 1", "e:1: the number of observations is 2, but 2 numbers follow"},
	{"2 0 1 1", "but 3 numbers follow"},
	{"1\n2 0 1", "e:2: the number of observations is 2"},
	{"0 0 1", "the number of observations is 0"},
	{"9223372036854775807 0 1", "the number of observations is"},
	{"1\n2 0", "e:2: there is no variable 2; the model has 2"},
	{"2\n0 1\n1 3", "e:3: variable 1 has no state 3; its states are 0 to 2"},
	{"1 0 -1", `e:1: "-1" is not a whole number`},
	{"xray=no", "is not a whole number"},
	{"2\n1 0 1\n1 0 0\n", "e:1: the file holds 2 samples"},
	{"2\n1 0 1\n0\n", "e:1: the file holds 2 samples"},
}

func TestBadEvidence(t *testing.T) {
	for _, test := range badEvidence {
		_, err := ReadEvidence("e", strings.NewReader(test.file), []int{2, 3})
		checkRefused(t, test, err)
	}
}

func TestAnswers(t *testing.T) {
	var b strings.Builder
	testutil.Check(t, "PR", WritePR(&b, -2*math.Ln10))
	testutil.Check(t, "PR", WritePR(&b, math.Inf(-1)))
	testutil.Check(t, "MAR", WriteMAR(&b, [][]float64{{0.25, 0.75}, {1}, {0, 1e-20, 1}}))
	if want := "PR\n-2\nPR\n-inf\nMAR\n3 2 0.25 0.75 1 1 3 0 1e-20 1\n"; b.String() != want {
		t.Errorf("got %q, want %q", b.String(), want)
	}
}
