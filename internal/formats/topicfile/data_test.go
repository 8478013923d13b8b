package topicfile

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/smcgraph/smcgraph/internal/testutil"
)

func realTopics(t *testing.T, name string, o TopicOptions) *Topics {
	t.Helper()
	topics, err := ReadTopics(testutil.Data(t, "lda/"+name), o)
	if err != nil {
		t.Fatal(err)
	}
	return topics
}

func TestRealModels(t *testing.T) {
	for name, want := range map[string][3]int{
		"ap/sklearn-components.npy": {50, 10473, 0},
		"ap/gensim-topics.npy":      {50, 10473, 0},
		"lda-c/final.beta":          {18, 3304, 18},
		"mallet/windows-state.gz":   {20, 893, 20},
	} {
		m := realTopics(t, name, TopicOptions{})
		if got := [3]int{m.Count, m.Words, len(m.Alpha)}; got != want {
			t.Errorf("%s: got %v topics, words and α, want %v", name, got, want)
		}
	}
}

func TestRealMALLET(t *testing.T) {
	state := realTopics(t, "mallet/state.gz", TopicOptions{})
	betas := map[string]float64{"word-topic-counts.txt": 0.02641324879376238, "topic-word-weights.txt.gz": 0}
	for name, beta := range betas {
		m := realTopics(t, "mallet/"+name, TopicOptions{Beta: beta})
		if !slices.Equal(m.Vocabulary, state.Vocabulary) || !floats.EqualApprox(m.Probabilities, state.Probabilities, 1e-14) {
			t.Errorf("%s differs from the state", name)
		}
	}
}

func TestRealDocuments(t *testing.T) {
	vocabulary, err := ReadVocabulary(testutil.Data(t, "lda/ap/vocab.txt"))
	if err != nil {
		t.Fatal(err)
	}
	options := DocumentOptions{Words: 10473, Vocabulary: vocabulary}
	docs, _, err := readDocuments(testutil.Data(t, "lda/ap/heldout.ldac"), options)
	tokens := 0
	for _, doc := range docs {
		tokens += len(doc.Words)
	}
	if err != nil || len(docs) != 100 || tokens != 18483 {
		t.Errorf("got %d documents of %d tokens, %v", len(docs), tokens, err)
	}
}

func TestRealToy(t *testing.T) {
	m := realTopics(t, "toy/topics.csv", TopicOptions{})
	alpha, err := ReadAlpha(testutil.Data(t, "lda/toy/alpha.txt"))
	if err != nil {
		t.Fatal(err)
	}
	docs, _, err := readDocuments(testutil.Data(t, "lda/toy/words_0based.txt"), DocumentOptions{Words: m.Words})
	if err != nil {
		t.Fatal(err)
	}
	// likelihood sums over the topic of each word in turn, by the Pólya urn.
	var likelihood func(words []int32) float64
	likelihood = func(words []int32) (sum float64) {
		if len(words) == 0 {
			return 1
		}
		total := floats.Sum(alpha)
		for topic, a := range alpha {
			alpha[topic]++
			sum += a / total * m.word(int(words[0]))[topic] * likelihood(words[1:])
			alpha[topic] = a
		}
		return sum
	}
	testutil.Check(t, "log Z", testutil.Close(math.Log(likelihood(docs[0].Words)), -93.6199763724, 1e-9))
}
