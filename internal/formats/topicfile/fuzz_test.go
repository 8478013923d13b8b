package topicfile

import (
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// A reader is checked for a sound result or an error, on changes to its samples.
type reader struct {
	samples []string
	check   func(t *testing.T, path string) error
}

var (
	topicsReader = reader{
		[]string{
			malletState, malletCounts, malletWeights, ldacBeta,
			"w,a,b\nx,1,2\ny,3,1\n", ",0,1,2\n0,.5,.5,0\n", npy("<f4", "True", "(1, 2)", 1, 3),
		},
		func(t *testing.T, path string) (err error) {
			for _, o := range []TopicOptions{{Format: "mallet-weights"}, {Format: "mallet-counts"}, {Vocabulary: animals}, {}} {
				var m *Topics
				if m, err = ReadTopics(path, o); err != nil {
					continue
				}
				byWord, byTopic := sums(m.Probabilities, m.Count)
				fits := len(byWord) == m.Words && (m.Vocabulary == nil || len(m.Vocabulary) == m.Words)
				if !fits || !allOne(byTopic) || !(slices.Min(m.Probabilities) >= 0) {
					t.Errorf("unsound topics %+v", m)
				}
			}
			return err
		},
	}
	alphaReader = reader{
		[]string{"0.5 1\n", "1\n2\n", ldacOther, stateHeader, npy(">f8", "False", "(2,)", 1, 3)},
		func(t *testing.T, path string) error {
			alpha, err := ReadAlpha(path)
			if err == nil && !(isPositive(slices.Min(alpha)) && isPositive(slices.Max(alpha))) {
				t.Errorf("unsound α %v", alpha)
			}
			return err
		},
	}
	vocabularyReader = reader{
		[]string{"a\nb\nc\n", "4\n1\ta\t2\n0\tb\t1\n"},
		func(t *testing.T, path string) error {
			words, err := ReadVocabulary(path)
			if len(slices.Compact(slices.Sorted(slices.Values(words)))) != len(words) {
				t.Errorf("repeats in %q", words)
			}
			return err
		},
	}
	documentsReader = reader{
		[]string{"2 0:1 2:3\n0\n", "2\n3\n2\n1 1 1\n2 3 2\n", banner + "2 3 1\n2 1 1.0\n", "0 1 2\n1\n", "Ant, bee-cat\n"},
		func(t *testing.T, path string) error {
			docs, _, err := readDocuments(path, DocumentOptions{Vocabulary: animals})
			for _, doc := range docs {
				if slices.ContainsFunc(doc.Words, func(id int32) bool { return id < 0 || id > 2 }) {
					t.Errorf("unsound document %v", doc)
				}
			}
			return err
		},
	}
)

func (r reader) try(t *testing.T, folder, content string) {
	path := write(t, filepath.Join(folder, "f"), content)
	if err := r.check(t, path); err != nil && !strings.HasPrefix(err.Error(), path+":") {
		t.Errorf("%q: the error %q has no place", content, err)
	}
}

func (r reader) fuzz(f *testing.F) {
	for _, sample := range r.samples {
		f.Add(sample)
	}
	folder := f.TempDir()
	f.Fuzz(func(t *testing.T, content string) { r.try(t, folder, content) })
}

func FuzzTopics(f *testing.F)     { topicsReader.fuzz(f) }
func FuzzAlpha(f *testing.F)      { alphaReader.fuzz(f) }
func FuzzVocabulary(f *testing.F) { vocabularyReader.fuzz(f) }
func FuzzDocuments(f *testing.F)  { documentsReader.fuzz(f) }

func TestMutations(t *testing.T) {
	random, folder := rand.New(rand.NewPCG(1, 2)), t.TempDir()
	pieces := []string{
		"", "", "0", "1", "-", ":", ",", " ", "\t", "\n", "#", "\"", "nan", "-inf", "1e308", "9223372036854775807", "\xff",
	}
	mutations := 60 // of each sample
	cutEvery := 1   // bytes
	if testing.Short() {
		mutations = 10
		cutEvery = 5
	}
	for _, r := range []reader{topicsReader, alphaReader, vocabularyReader, documentsReader} {
		for _, sample := range r.samples {
			for end := 0; end < len(sample); end += cutEvery {
				r.try(t, folder, sample[:end])
			}
			for range mutations {
				content := sample
				for range 1 + random.IntN(3) {
					at := random.IntN(len(content) + 1)
					content = content[:at] + pieces[random.IntN(len(pieces))] + content[min(at+random.IntN(3), len(content)):]
				}
				r.try(t, folder, content)
			}
		}
	}
}
