package paper

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/chart"
	"github.com/smcgraph/smcgraph/models/lda"
	"gonum.org/v1/gonum/stat/distuv"
)

// A topicMethod is a way to estimate the likelihood of a document.
type topicMethod struct {
	name      string
	colour    chart.Colour
	method    lda.Method
	lookahead framework.LookaheadMode
}

var topicMethods = [...]topicMethod{
	{name: "LRS", colour: chart.Orange, method: lda.LRS, lookahead: framework.LookaheadNone},
	{name: "SMC", colour: chart.Blue, method: lda.SMC, lookahead: framework.LookaheadNone},
	{name: "look-ahead", colour: chart.Green, method: lda.SMC, lookahead: framework.LookaheadAuto},
}

// A document is some words, and the model to score them under.
type document struct {
	model *lda.Model
	words []int32
}

func (d document) score(ctx context.Context, s lda.Settings) (*lda.Result, error) {
	return d.model.Score(ctx, lda.Documents(d.words), s, nil)
}

func (d document) sampler(m topicMethod) sampler {
	return func(ctx context.Context, t trial) (measurement, error) {
		r, err := d.score(ctx, lda.Settings{
			Method: m.method, Lookahead: m.lookahead, AlwaysLookahead: m.lookahead == framework.LookaheadAuto,
			Particles: t.size, Runs: t.runs, Workers: t.workers, Seed: t.seed,
		})
		if err != nil {
			return measurement{}, err
		}
		return measurement{logZ: r.Runs, guided: r.Lookaheads}, nil
	}
}

// A race has a measurement of each of the topicMethods.
type race [len(topicMethods)]measurement

// race measures LRS, and then the other topicMethods in the same CPU time.
func (l *lab) race(d document, sweeps, runs int) (all race, err error) {
	all[0], err = l.measure(d.sampler(topicMethods[0]), sweeps, runs)
	if err != nil {
		return all, err
	}
	guess := sweeps * len(d.words)
	for i := 1; i < len(all); i++ {
		all[i], err = l.match(d.sampler(topicMethods[i]), guess, runs, all[0].seconds)
		if err != nil {
			return all, err
		}
		guess /= 8 // a particle costs more with the look-ahead
	}
	return all, nil
}

func raceName(method, round int) string { return fmt.Sprint(topicMethods[method].name, " ", round+1) }

// raceAxis has a position for each method in each round. A round has one number of sweeps.
func (l *lab) raceAxis() chart.Axis {
	label := fmt.Sprintf("in the time of LRS with (1) %d and (2) %d sweeps", l.lrsSweeps[0], l.lrsSweeps[1])
	a := chart.Axis{Label: label}
	for round := range l.lrsSweeps {
		a.Names = append(a.Names, raceName(0, round), raceName(1, round), fmt.Sprint("ahead ", round+1))
	}
	return a
}

// raceWork is that of a race with each number of sweeps.
func (l *lab) raceWork(topics, tokens, runs int) float64 {
	draws := float64(l.lrsSweeps[0]+l.lrsSweeps[1]) * float64(tokens) * float64(tokens) / 2
	return 4 * float64(runs) * draws * (3 + float64(topics)/20)
}

// A shape is that of a made-up model. Its one document has as many tokens as the model has words.
type shape struct{ topics, words int }

func (s shape) String() string { return fmt.Sprintf("T = %d, W = %d", s.topics, s.words) }

// These are the Dirichlet parameters of a made-up document's proportions, and of each topic.
const madeUpAlpha, madeUpBeta = 0.1, 0.2

var madeUp = fmt.Sprintf("Each topic is a Dirichlet(%g) draw over W words, "+
	"and the document is W tokens drawn from the model, with α = %g.", madeUpBeta, madeUpAlpha)

func (s shape) draw(r *rand.Rand) (d document, err error) {
	dirichlet := func(n int, alpha float64) (weights []float64) { // but for its sum
		for range n {
			weights = append(weights, distuv.Gamma{Alpha: alpha, Beta: 1, Src: r}.Rand())
		}
		return weights
	}
	var topics [][]float64
	for range s.topics {
		topics = append(topics, dirichlet(s.words, madeUpBeta))
	}
	proportions := distuv.NewCategorical(dirichlet(s.topics, madeUpAlpha), r)
	for range s.words {
		topic := topics[int(proportions.Rand())]
		word := distuv.NewCategorical(topic, r).Rand()
		d.words = append(d.words, int32(word))
	}
	d.model, err = lda.New(topics, madeUpAlpha)
	return d, err
}

// The exact sum takes seconds at this length, and is refused beyond it.
const mostExactTokens = 20

// truth returns the log-likelihood, and its standard error: 0 if it is exact.
func (l *lab) truth(d document) (logZ, stdErr float64, err error) {
	s := lda.Settings{Method: lda.Exact}
	if len(d.words) > mostExactTokens {
		s = lda.Settings{AlwaysLookahead: true, Particles: 20 * l.ldaRuns, Runs: 20, Workers: l.Workers}
		s.Seed = l.random.Uint64()
	}
	r, err := d.score(l.ctx, s)
	if err != nil {
		return math.NaN(), 0, err
	}
	return r.LogZ, r.StdErr, nil
}
