package text

import (
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"
)

var placedError = regexp.MustCompile(`^f(:[1-9]\d*)?: .+$`)

func checkError(t *testing.T, input string, err error) {
	if err != nil && !placedError.MatchString(err.Error()) {
		t.Fatalf("%q: error %q is not one line that starts with its place", input, err)
	}
}

func checkLines(t *testing.T, file string) {
	lines, err := allLines(NewLines("f", strings.NewReader(file), 1<<20))
	checkError(t, file, err)
	for _, line := range lines {
		if !utf8.ValidString(line) || strings.ContainsAny(line, "\r\n\x00") {
			t.Fatalf("%q: line %q", file, line)
		}
	}
}

func checkTable(t *testing.T, file string) {
	table, err := newTable(file, false)
	checkError(t, file, err)
	if err != nil {
		return
	}
	line, width := table.Header.Line, len(table.Header.Cells)
	for table.Next() {
		row := table.Row()
		if width == 0 {
			width = len(row.Cells)
		}
		if row.Line <= line || len(row.Cells) != width || strings.Join(row.Cells, "") == "" {
			t.Fatalf("%q: row %+v", file, row)
		}
		line = row.Line
	}
	checkError(t, file, table.Err())
}

// checkNumber compares with strconv wherever both accept the cell.
func checkNumber(t *testing.T, cell string) {
	values, err := readNumbers(comma, cell)
	checkError(t, cell, err)
	if err != nil {
		return
	}
	want, err := strconv.ParseFloat(cell, 64)
	if got := values[0]; math.IsNaN(got) || math.IsInf(got, 0) || err == nil && got != want {
		t.Fatalf("%q: got %g", cell, got)
	}
}

func seedFiles() []string {
	var files []string
	for _, test := range savedSamples {
		files = append(files, test.file)
	}
	for _, test := range goodTables {
		files = append(files, test.file)
	}
	for _, test := range badTables {
		files = append(files, test.file)
	}
	return files
}

var seedNumbers = []string{"1.234", "-1,234.5", "1.5e-7", "\u22120,25", "1\u00a0234"}

func fuzz(f *testing.F, seeds []string, check func(*testing.T, string)) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(check)
}

func FuzzLines(f *testing.F)   { fuzz(f, seedFiles(), checkLines) }
func FuzzTable(f *testing.F)   { fuzz(f, seedFiles(), checkTable) }
func FuzzNumbers(f *testing.F) { fuzz(f, seedNumbers, checkNumber) }

// mutate picks a seed, and splices pieces of the seeds and random bytes into it.
func mutate(random *rand.Rand, seeds []string) string {
	s := seeds[random.IntN(len(seeds))]
	for range 1 + random.IntN(3) {
		donor := seeds[random.IntN(len(seeds))] + string([]byte{byte(random.Uint32())})
		at, from := random.IntN(len(s)+1), random.IntN(len(donor))
		s = s[:at] + donor[from:min(from+random.IntN(6), len(donor))] + s[min(at+random.IntN(3), len(s)):]
	}
	return s
}

// mutations returns how many mutated files a test tries.
func mutations() int {
	if testing.Short() {
		return 500
	}
	return 2000
}

func TestMutatedInput(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	files := seedFiles()
	for range mutations() {
		file := mutate(random, files)
		checkLines(t, file)
		checkTable(t, file)
		checkNumber(t, mutate(random, seedNumbers))
	}
}
