package paper

import (
	"context"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/chart"
	"github.com/smcgraph/smcgraph/models/lda"
	"gonum.org/v1/gonum/stat"
)

// A Corpus is a few held-out documents.
type Corpus struct {
	name      string
	documents []document
}

// NewCorpus takes the first documents that leave something to estimate: those
// with several tokens, and a likelihood above zero.
func NewCorpus(
	ctx context.Context, name string, model *lda.Model, documents iter.Seq2[lda.Document, error], scale Scale,
) (*Corpus, error) {
	c := &Corpus{name: name}
	for next, err := range documents {
		if err != nil {
			return nil, err
		}
		d := document{model, slices.Clone(next.Words)}
		r, err := d.score(ctx, lda.Settings{Lookahead: framework.LookaheadNone, Particles: 1, Runs: 1})
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		if len(d.words) > 1 && !math.IsInf(r.LogZ, -1) {
			c.documents = append(c.documents, d)
		}
		if len(c.documents) == scales[scale].documents {
			break
		}
	}
	if c.documents == nil {
		return nil, fmt.Errorf("%s has no document with several known tokens and a likelihood above zero", name)
	}
	return c, nil
}

func (c *Corpus) tokens() (n int) {
	for _, d := range c.documents {
		n += len(d.words)
	}
	return n
}

func (l *lab) realWork() (work float64) {
	for _, d := range l.Corpus.documents {
		work += l.raceWork(d.model.Topics(), len(d.words), realRuns)
	}
	return work
}

const realText = "These are %d documents of %s, with %d tokens, under %d topics. " +
	"Each method has %d runs, which are resampled %d times for the interval.\n" +
	"The logarithm of an unbiased estimate is too low on average, so higher is usually better. LRS is not unbiased."

// realDocuments matches the time of LRS on each document.
func (l *lab) realDocuments() (s Section, err error) {
	c := l.Corpus
	s.data.add(runsHeader...)
	s.summary.add("Method", "Sweeps or particles, on average", "ms", "Mean total", "95% interval")
	panel := chart.Plot{
		Title: "Mean of the runs, and its 95% bootstrap interval",
		X:     l.raceAxis(),
		Y:     chart.Axis{Label: "total log-likelihood"},
	}
	for round, sweeps := range l.lrsSweeps {
		totals, err := l.raceCorpus(sweeps)
		if err != nil {
			return s, err
		}
		var scores []score
		for i, m := range totals {
			method := topicMethods[i]
			name := method.name + m.mismatch(totals[0])
			scores = append(scores, score{name, -m.mean(), stat.StdErr(m.sd(), realRuns)})
			low, high := bootstrap(m.logZ, l.random)
			series := chart.Series{Name: method.name, Colour: method.colour}
			series.Add(float64(round*len(totals)+i), m.mean(), low, high)
			panel.Series = append(panel.Series, series)
			s.data.addRuns(c.name, raceName(i, round), m, math.NaN())
			s.summary.add(raceName(i, round), whole(m.size), m.timeBeside(totals[0], 1e-3),
				beside(m.mean(), high-low), beside(low, high-low)+" to "+beside(high, high-low))
		}
		const finding = "By mean negative log-likelihood, in the time of %d sweeps: %s."
		s.addFinding(fmt.Sprintf(finding, sweeps, ranking(scores)))
	}
	s.Figure.Title = "Held-out documents of " + c.name + ", at equal CPU time"
	s.Figure.Rows = [][]chart.Panel{{panel}}
	topics := c.documents[0].model.Topics()
	s.text = fmt.Sprintf(realText, len(c.documents), literal(c.name), c.tokens(), topics, realRuns, resamples)
	return s, nil
}

// raceCorpus returns the totals of a race on each document, with the mean size.
func (l *lab) raceCorpus(sweeps int) (totals race, err error) {
	documents := l.Corpus.documents
	for _, d := range documents {
		all, err := l.race(d, sweeps, realRuns)
		if err != nil {
			return totals, err
		}
		for i, m := range all {
			totals[i].add(m)
		}
		l.advance(1 / float64(len(documents)*len(l.lrsSweeps)))
	}
	for i := range totals {
		totals[i].size /= len(documents)
	}
	return totals, nil
}

const resamples = 10000

// bootstrap returns the 95% percentile interval of the mean.
func bootstrap(values []float64, r *rand.Rand) (low, high float64) {
	means := make([]float64, resamples)
	for i := range means {
		for range values {
			means[i] += values[r.IntN(len(values))] / float64(len(values))
		}
	}
	slices.Sort(means)
	return stat.Quantile(0.025, stat.Empirical, means, nil), stat.Quantile(0.975, stat.Empirical, means, nil)
}
