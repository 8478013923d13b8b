// Package lda gives the held-out likelihood of documents under a trained topic
// model, latent Dirichlet allocation.
package lda

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Model is topics, and the Dirichlet prior α of a document's proportions of
// them. It is safe for concurrent use.
type Model struct {
	probabilities []float64 // by word, then topic
	alpha         []float64
	alphaSum      float64
	vocabulary    []string // may be nil
}

const maxTopics = 1 << 16

// New returns a model with topics[k][w] as the weight of word w in topic k.
// Each topic is normalised. alpha has one value for all topics, or one for each.
func New(topics [][]float64, alpha ...float64) (*Model, error) {
	if len(topics) < 1 || len(topics) > maxTopics {
		return nil, fmt.Errorf("there are %d topics: there must be from 1 to %d", len(topics), maxTopics)
	}
	m := &Model{probabilities: make([]float64, len(topics)*len(topics[0]))}
	for k, topic := range topics {
		if len(topic) != len(topics[0]) {
			return nil, fmt.Errorf("topic %d has %d words, and topic 0 has %d", k, len(topic), len(topics[0]))
		}
		if w := slices.IndexFunc(topic, func(x float64) bool { return !(x >= 0) }); w >= 0 {
			return nil, fmt.Errorf("topic %d gives word %d the weight %g: it must be 0 or more", k, w, topic[w])
		}
		sum := floats.Sum(topic)
		if sum == 0 || math.IsInf(sum, 1) {
			return nil, fmt.Errorf("the weights of topic %d add up to %g", k, sum)
		}
		for w, weight := range topic {
			m.probabilities[w*len(topics)+k] = weight / sum
		}
	}
	if err := m.setAlpha(alpha, len(topics)); err != nil {
		return nil, err
	}
	return m, nil
}

func (m *Model) setAlpha(alpha []float64, topics int) error {
	if len(alpha) != 1 && len(alpha) != topics {
		return fmt.Errorf("α has %d values for %d topics: give one, or one for each", len(alpha), topics)
	}
	m.alpha = slices.Repeat(alpha, topics/len(alpha))
	m.alphaSum = floats.Sum(m.alpha)
	for _, value := range alpha {
		if !(value >= 1e-100 && value <= 1e100) {
			return fmt.Errorf("α is %g: it must be positive, from 1e-100 to 1e100", value)
		}
	}
	return nil
}

// Topics returns the number of topics.
func (m *Model) Topics() int { return len(m.alpha) }

// Words returns the size of the vocabulary.
func (m *Model) Words() int { return len(m.probabilities) / len(m.alpha) }

// Alpha returns α, with a value for each topic.
func (m *Model) Alpha() []float64 { return slices.Clone(m.alpha) }

func (m *Model) phi(word int32) []float64 {
	return m.probabilities[int(word)*len(m.alpha):][:len(m.alpha)]
}

func (m *Model) checkWords(words []int32) error {
	for i, word := range words {
		if word < 0 || int(word) >= m.Words() {
			return fmt.Errorf("token %d is the word %d, but the model has %d words, numbered from 0",
				i, word, m.Words())
		}
	}
	return nil
}

// impossible names the first word that no topic can produce, or returns "".
func (m *Model) impossible(words []int32) string {
	i := slices.IndexFunc(words, func(word int32) bool { return floats.Max(m.phi(word)) == 0 })
	switch {
	case i < 0:
		return ""
	case m.vocabulary != nil:
		return fmt.Sprintf("%q (id %d)", m.vocabulary[words[i]], words[i])
	}
	return fmt.Sprint("with id ", words[i])
}
