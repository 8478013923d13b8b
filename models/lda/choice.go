package lda

import (
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/framework/kernel"
)

// A choice is the distribution of a word's topic under the tables.
type choice struct {
	*Assignments
	word   int
	counts framework.Cells
}

func (m *Assignments) choose(i int, counts framework.Cells) choice { return choice{m, i, counts} }

// Rand returns a draw.
func (c choice) Rand(r *dist.Rand) int {
	s := &c.tables.steps[c.word]
	left := r.Float64() * s.total(c.counts)
	for j := range s.likely {
		o := &s.likely[j]
		left -= o.phi * o.u(int(c.counts.At(o.topic)))
		if left < 0 {
			return o.topic
		}
	}
	for k, phi := range c.phi[c.word] {
		if s.option(k) == nil {
			left -= phi / s.top * c.tables.urn[k]
			if left < 0 {
				return k
			}
		}
	}
	return slices.Index(c.phi[c.word], s.top) // only by rounding
}

// LogProb returns the log probability of a topic.
func (c choice) LogProb(topic int) float64 {
	s := &c.tables.steps[c.word]
	u := c.tables.urn[topic]
	if o := s.option(topic); o != nil {
		u = o.u(int(c.counts.At(topic)))
	}
	return kernel.DistLog(c.phi[c.word][topic]/s.top) + math.Log(u) - math.Log(s.total(c.counts))
}

// ahead holds the multiplier of the next step, so that resampling sees it. It
// also makes up for a draw that did not use the true u.
func (m *Assignments) ahead(i int, counts framework.Cells, topic int) (log float64) {
	t := m.tables
	count := int(counts.At(topic))
	if i == 0 {
		log = t.steps[0].logMultiplier(counts, noTopic)
	}
	if i+1 < len(t.steps) {
		log += t.steps[i+1].logMultiplier(counts, topic)
	}
	last := t.widths[topic] - 1
	if count > last {
		log += math.Log((m.alpha[topic] + float64(count)) / (m.alpha[topic] + float64(last)))
	}
	if t.steps[i].option(topic) == nil {
		log += math.Log(t.u[int(t.starts[i*len(t.urn)+topic])+min(count, last)] / t.urn[topic])
	}
	return log
}

// option returns nil if the topic is not a likely one.
func (s *step) option(topic int) *option {
	for j := range s.likely {
		if s.likely[j].topic == topic {
			return &s.likely[j]
		}
	}
	return nil
}

func (s *step) total(counts framework.Cells) float64 {
	total := s.rest
	for j := range s.likely {
		o := &s.likely[j]
		total += o.phi * o.u(int(counts.At(o.topic)))
	}
	return total
}

const noTopic = -1

// logMultiplier returns log ν once a word has been added to a topic, or to noTopic.
func (s *step) logMultiplier(counts framework.Cells, added int) float64 {
	log := s.logScale
	total := s.rest
	product := 1.0
	for j := range s.likely {
		o := &s.likely[j]
		count := int(counts.At(o.topic))
		if o.topic == added {
			count++
		}
		u := o.u(count)
		total += o.phi * u
		product *= 1 + o.odds*u
		if product > 1e100 {
			log -= math.Log(product)
			product = 1
		}
	}
	return log + math.Log(total/product)
}
