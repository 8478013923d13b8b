package netfile

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/internal/bench"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// repeat joins n copies of a format, in which %[1]d counts from 0 and %[2]d from 1.
func repeat(n int, format string) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format+"%.0[3]s", i, i+1, "")
	}
	return b.String()
}

// star has a child of many binary parents, whose table is one default row.
func star(parents int) string {
	return repeat(parents, "variable p%[1]d { type discrete [2] {a, b}; } probability (p%[1]d) { table .5 .5; }\n") +
		"variable c { type discrete [2] {a, b}; }\nprobability (c |" + repeat(parents, " p%[1]d") + ") { default .5 .5; }"
}

func TestLargeIsRefusedBeforeAllocating(t *testing.T) {
	const starTooLarge = `f:42: the table of "c", with 2.199023256e+12 entries, ` +
		`takes the model past the limit of 1024 MiB`
	manyStatements := zipped("network x {} probability (x) {" + strings.Repeat("a;\n", 1<<20))
	for _, test := range []struct {
		badFile
		memory int64
	}{
		{badFile{star(40), starTooLarge}, 1 << 40},
		{badFile{star(22), "past the limit of 32 MiB"}, 32 << 20},
		{badFile{"MARKOV 2 2000 2000 50" + strings.Repeat(" 2 0 1", 50), "factor 33, with 4000000 entries,"}, 0},
		{badFile{"MARKOV 4000000 2", "the file ends"}, 0},
		{badFile{"MARKOV 1 2 5000000 1 0", "the file ends"}, 0},
		{badFile{manyStatements, "the text takes the model past the limit of 1 MiB"}, 1 << 20},
		{badFile{zipped("variable " + strings.Repeat("long name\n", 1<<20)), "the text takes the model past"}, 1 << 20},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Read("f", strings.NewReader(test.file), Settings{Memory: test.memory})
		runtime.ReadMemStats(&after)
		checkRefused(t, test.badFile, err)
		if used := after.TotalAlloc - before.TotalAlloc; used > 8<<20 {
			t.Errorf("%q: allocated %d bytes", test.message, used)
		}
	}
}

func TestGzipBomb(t *testing.T) {
	if testing.Short() {
		t.Skip("unpacks 256 MiB")
	}
	longComment := zipped("#" + strings.Repeat(" ", 1<<20) + "\n")
	bomb := badFile{zipped("MARKOV\n") + strings.Repeat(longComment, 2000), "more than the limit of 256 MiB of text"}
	_, err := read(bomb.file)
	checkRefused(t, bomb, err)
}

// shapes are files of about n items, each of a kind that a careless reader takes quadratic time over.
var shapes = map[string]func(n int) string{
	"UAIChain": func(n int) string {
		scopes := repeat(n, " 2 %[1]d %[2]d")
		return fmt.Sprint("MARKOV ", n+1, strings.Repeat(" 2", n+1), " ", n, scopes, strings.Repeat(" 4 1 2 3 4", n))
	},
	"UAIScope": func(n int) string {
		return fmt.Sprint("MARKOV ", n, strings.Repeat(" 1", n), " 1 ", n, repeat(n, " %[1]d"), " 1 2")
	},
	"BIFChain": func(n int) string {
		return repeat(n+1, "variable v%[1]d {type discrete [1] {a};}") + repeat(n, "probability (v%[1]d | v%[2]d) {(a) 1;}") +
			fmt.Sprintf("probability (v%d) {table 1;}", n)
	},
	"BIFStates": func(n int) string {
		return fmt.Sprintf("variable p {type discrete [%d] {%s};} variable c {type discrete [1] {a};} "+
			"probability (p) {table %s;} probability (c | p) {%s}",
			n, repeat(n, "s%[1]d /**/,"), strings.Repeat("1\n", n), repeat(n, "(s%[1]d) 1;"))
	},
}

// BenchmarkRead shows that the speed does not fall as a file grows.
func BenchmarkRead(b *testing.B) {
	for name, shape := range shapes {
		for _, n := range bench.Size([]int{4000, 64000}, []int{4000}) {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				file := shape(n)
				b.SetBytes(int64(len(file)))
				for b.Loop() {
					testutil.Must(read(file))
				}
			})
		}
	}
}

func TestAllocationIsLinear(t *testing.T) {
	sizes := []int{2000, 16000}
	if testing.Short() {
		sizes = []int{400, 3200}
	}
	for name, shape := range shapes {
		var perByte []float64
		for _, n := range sizes {
			var before, after runtime.MemStats
			file := shape(n)
			runtime.ReadMemStats(&before)
			testutil.Must(read(file))
			runtime.ReadMemStats(&after)
			perByte = append(perByte, float64(after.TotalAlloc-before.TotalAlloc)/float64(len(file)))
		}
		if perByte[1] > 2*perByte[0] {
			t.Errorf("%s: bytes allocated for each byte read grow from %.1f to %.1f", name, perByte[0], perByte[1])
		}
	}
}

func TestPublishedFiles(t *testing.T) {
	testutil.Slow(t)
	for _, pattern := range []string{"uai/*.uai", "uai/*.uai.gz", "bif/*.bif*", "bif/*/*"} {
		paths := testutil.Must(filepath.Glob(testutil.Data(t, pattern)))
		if len(paths) == 0 {
			t.Errorf("no file matches %s", pattern)
		}
		for _, path := range paths {
			n, err := read(string(testutil.Must(os.ReadFile(path))))
			if err != nil || len(n.Warnings) > 0 {
				t.Fatalf("%s: got %v, error %v", path, n, err)
			}
			if evidence, err := os.ReadFile(strings.TrimSuffix(path, ".gz") + ".evid"); err == nil {
				_, err = ReadEvidence(path, strings.NewReader(string(evidence)), sizesOf(n))
				testutil.Check(t, "evidence", err)
			}
		}
	}
}
