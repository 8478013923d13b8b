package lda

import "github.com/smcgraph/smcgraph/framework"

//go:generate go tool smcgen

// Assignments is the model of one document: a topic for each word, with the
// document's topic proportions integrated out. Z is the probability of the
// words in their order.
//
// Its density is split into factors in one of three ways, which differ only in
// what the sampler's steps know of the words to come.
//
//smc:model
type Assignments struct {
	alpha  []float64
	phi    [][]float64 // for each word, its probability under each topic
	scales []float64   // for each word, 1/(Σα + its index)
	stages stages
	tables *tables

	Topic  framework.State[int] `smc:"latent"`
	Counts framework.Tally[int] `smc:"of=Topic,add=count"`

	// The paper's, with no look-ahead.
	words framework.Factor[int] `smc:"on=Topic,reads=Counts,weight=word"`

	// With tables.
	choices framework.Factor[int] `smc:"on=Topic,reads=Counts,dist=choose"`
	aheads  framework.Factor[int] `smc:"on=Topic,reads=Counts,log=ahead"`

	// With pseudo-counts.
	stagedWords framework.Factor[int] `smc:"on=Topic,reads=Counts,weight=stagedWord"`
	restages    framework.Factor[int] `smc:"on=Topic,reads=Counts,log=restage"`

	chosen framework.Proposal[int] `smc:"for=Topic,from=choices"`
	next   framework.Proposal[int] `smc:"for=Topic,adapt=words+stagedWords"`
}

func (m *Assignments) count(counts framework.Cells, topic int) { counts.Add(topic, 1) }

func (m *Assignments) word(i int, counts framework.Cells, topic int) float64 {
	return (m.alpha[topic] + counts.At(topic)) * (m.phi[i][topic] * m.scales[i])
}

// Assignments returns the model of a document, for use with package framework.
// Its sampler is the paper's, and is fully adapted.
func (m *Model) Assignments(words []int32) (*Assignments, error) {
	if err := m.checkWords(words); err != nil {
		return nil, err
	}
	return m.plain(words), nil
}

func (m *Model) plain(words []int32) *Assignments {
	a := m.unplaced(words)
	a.words.Each(len(words))
	return a
}

// setWords changes the words, but not their number.
func (m *Assignments) setWords(topics *Model, words []int32) {
	for i, word := range words {
		m.phi[i] = topics.phi(word)
	}
}

// unplaced returns a model with no factors yet.
func (m *Model) unplaced(words []int32) *Assignments {
	a := &Assignments{alpha: m.alpha, phi: make([][]float64, len(words)), scales: make([]float64, len(words))}
	a.setWords(m, words)
	for i := range words {
		a.scales[i] = 1 / (m.alphaSum + float64(i))
	}
	a.Topic.SetLen(len(words))
	a.Topic.SetDomain(len(m.alpha))
	a.Counts.SetCounts(len(m.alpha))
	for _, f := range []*framework.Factor[int]{&a.words, &a.choices, &a.aheads, &a.stagedWords, &a.restages} {
		f.Clear()
	}
	return a
}
