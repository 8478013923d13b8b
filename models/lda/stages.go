package lda

import (
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/framework"
)

// The stages hold the look-ahead of a document that is too long for tables.
//
// As a function of one topic's share θ, the words to come are close to θ^g·exp(b·θ).
// So the prior's factor Γ(α+n) becomes Γ(α+g+n)·tilt^n, which is still an urn.
// Changing g takes Gamma functions, so that is done only between stages.
type stages struct {
	length        int         // in words
	alphas, tilts [][]float64 // α+g and the tilt of each stage, and then α and 1
}

func (m *Assignments) stagedWord(i int, counts framework.Cells, topic int) float64 {
	stage := i / m.stages.length
	return (m.stages.alphas[stage][topic] + counts.At(topic)) *
		(m.stages.tilts[stage][topic] * m.phi[i][topic] * m.scales[i])
}

// restage goes on from a stage to the next, at its last word.
func (m *Assignments) restage(stage int, counts framework.Cells, topic int) (log float64) {
	s := &m.stages
	for k, alpha := range s.alphas[stage] {
		n := counts.At(k)
		if k == topic {
			n++
		}
		if n > 0 {
			tilt := s.tilts[stage+1][k] / s.tilts[stage][k]
			log += logRising(s.alphas[stage+1][k], n) - logRising(alpha, n) + n*math.Log(tilt)
		}
	}
	return log
}

// logRising returns log Γ(a+n)/Γ(a).
func logRising(a, n float64) float64 {
	if a > 1000 { // Stirling's series, in a form that does not cancel
		return (a+n-0.5)*math.Log1p(n/a) + n*(math.Log(a)-1) - n/(12*a*(a+n))
	}
	above, _ := math.Lgamma(a + n)
	below, _ := math.Lgamma(a)
	return above - below
}

// newStages has each stage look ahead from its middle. Matching the curvature of
// a word's log probability would add r² to g. A little less is safer, and the
// tilt supplies the rest of the slope.
func (m *Model) newStages(words []int32, f *meanField) stages {
	topics := len(m.alpha)
	length := max(1, min(max(32, 2*topics), len(words)/32))
	count := (len(words) + length - 1) / length
	s := stages{length: length, alphas: make([][]float64, count+1), tilts: make([][]float64, count+1)}
	alpha := m.Alpha()
	slopes := make([]float64, topics)
	next := len(words) - 1
	for stage := count; stage >= 0; stage-- {
		for ; next > stage*length+length/2; next-- {
			for k, r := range f.shares[words[next]] {
				g := r * r * math.Sqrt(r)
				alpha[k] += g
				slopes[k] = slopes[k] + r - g
			}
		}
		s.alphas[stage] = slices.Clone(alpha)
		for k, urn := range f.urn {
			s.tilts[stage] = append(s.tilts[stage], urn/max(urn-slopes[k], leastAlpha))
		}
	}
	return s
}

// staged returns the model with stages. Where they end depends only on the number of words.
func (m *Model) staged(words []int32, f *meanField) *Assignments {
	a := m.unplaced(words)
	a.stages = m.newStages(words, f)
	a.stagedWords.Each(len(words))
	for first := 0; first < len(words); first += a.stages.length {
		a.restages.Add(min(first+a.stages.length, len(words)) - 1)
	}
	return a
}
