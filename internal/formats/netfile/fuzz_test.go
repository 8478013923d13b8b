package netfile

import (
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var placedError = regexp.MustCompile(`^f(:[1-9]\d*)?: .+$`)

// refused reports whether there is an error, which must be one line that starts with its place.
func refused(t *testing.T, file string, err error) bool {
	if err != nil && !placedError.MatchString(err.Error()) {
		t.Fatalf("%q: error %q", file, err)
	}
	return err != nil
}

// checkNetwork requires a sound network or a sound error.
func checkNetwork(t *testing.T, file string) {
	n, err := Read("f", strings.NewReader(file), Settings{Memory: 1 << 20})
	if refused(t, file, err) {
		return
	}
	for _, v := range n.Variables {
		if v.Size < 1 || v.Name != "" && len(slices.Compact(slices.Sorted(slices.Values(v.States)))) != v.Size {
			t.Fatalf("%q: variable %v", file, v)
		}
	}
	for _, f := range n.Factors {
		distinct := len(slices.Compact(slices.Sorted(slices.Values(f.Scope)))) == len(f.Scope)
		fits := float64(len(f.Table)) == n.tableSize(f.Scope)
		if !distinct || !fits || !(slices.Min(f.Table) >= 0) || math.IsInf(slices.Max(f.Table), 0) {
			t.Fatalf("%q: factor %v", file, f)
		}
	}
}

func checkEvidence(t *testing.T, file string) {
	sizes := []int{2, 3}
	observations, err := ReadEvidence("f", strings.NewReader(file), sizes)
	refused(t, file, err)
	for _, o := range observations {
		if o.Variable < 0 || o.Variable >= len(sizes) || o.State < 0 || o.State >= sizes[o.Variable] {
			t.Fatalf("%q: observation %v", file, o)
		}
	}
}

func seeds(good []string, bad []badFile) []string {
	files := slices.Clone(good)
	for _, test := range bad {
		if len(test.file) < 1000 {
			files = append(files, test.file)
		}
	}
	return files
}

func seedsUAI() (models, evidence []string) {
	for _, test := range goodUAI {
		models, evidence = append(models, test.file), append(evidence, test.evidence)
	}
	return seeds(models, badUAI), seeds(evidence, badEvidence)
}

// fuzz checks the seeds and some fixed mutations of them, and more under -fuzz.
func fuzz(f *testing.F, files []string, check func(*testing.T, string)) {
	for i, file := range files {
		f.Add(file, uint64(i))
	}
	mutations := 30 // of each file
	if testing.Short() {
		mutations = 10
	}
	f.Fuzz(func(t *testing.T, file string, seed uint64) {
		check(t, file)
		random := rand.New(rand.NewPCG(seed, 1))
		for range mutations {
			// A span of the file gives way to a scrap of another.
			scrap := files[random.IntN(len(files))] + string([]byte{byte(random.Uint32())})
			scrap = scrap[random.IntN(len(scrap)):]
			start := random.IntN(len(file) + 1)
			check(t, file[:start]+scrap[:random.IntN(min(8, len(scrap))+1)]+file[min(start+random.IntN(4), len(file)):])
		}
	})
}

func FuzzBIF(f *testing.F) { fuzz(f, seeds(gardens, badBIF), checkNetwork) }

func FuzzUAI(f *testing.F) {
	models, _ := seedsUAI()
	fuzz(f, models, checkNetwork)
}

func FuzzEvidence(f *testing.F) {
	_, evidence := seedsUAI()
	fuzz(f, evidence, checkEvidence)
}
