package paper

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/chart"
	"github.com/smcgraph/smcgraph/models/gmrf"
)

// A fieldSampler is a Markov chain on the Gaussian field.
type fieldSampler struct {
	chart.Series         // its name and look
	length       float64 // of its chains, beside those of blocked PGAS: longer where that is cheap or needed
	run          func(ctx context.Context, y []float64, s framework.ChainSettings, keep func(chain int, x []float64)) error
	settings     framework.ChainSettings
}

var (
	gibbs     = fieldSampler{chart.Series{Name: "Gibbs", Colour: chart.Orange}, 16, runGibbs, framework.ChainSettings{}}
	tree      = fieldSampler{chart.Series{Name: "tree sampler", Colour: chart.Purple, Dashed: true}, 4, runTrees, framework.ChainSettings{}}
	blocked   = fieldSampler{chart.Series{Name: "PGAS on two blocks", Colour: chart.Sky}, 1, runPGAS, pgas(fieldParticles, Lattice.TwoChains())}
	unblocked = fieldSampler{chart.Series{Name: "PGAS", Colour: chart.Blue}, 0.25, runPGAS, pgas(fieldParticles, framework.Blocks{})}
	guided    = fieldSampler{
		chart.Series{Name: "PGAS with look-ahead", Colour: chart.Green}, 0.125, runPGAS, framework.ChainSettings{Particles: fieldParticles, Order: Lattice.Snake()},
	}

	mainSamplers   = []fieldSampler{gibbs, tree, blocked, unblocked, guided}
	fewerParticles = []fieldSampler{blockedWith(5, chart.Black, false), blockedWith(10, chart.Vermilion, false), blockedWith(20, chart.Black, true)} // the appendix's
)

// pgas resamples as the paper does.
func pgas(particles int, blocks framework.Blocks) framework.ChainSettings {
	return framework.ChainSettings{
		Particles: particles, Blocks: blocks, Order: Lattice.Snake(), Lookahead: framework.LookaheadNone, Resample: framework.Multinomial, ESSThreshold: new(1.0),
	}
}

func blockedWith(particles int, colour chart.Colour, dashed bool) fieldSampler {
	look := chart.Series{Name: fmt.Sprint("two blocks with N = ", particles), Colour: colour, Dashed: dashed}
	return fieldSampler{look, 0.5, runPGAS, pgas(particles, Lattice.TwoChains())}
}

// drawChains returns the watched site less its posterior mean, and the CPU time of a sweep.
func (l *lab) drawChains(y []float64, sampler fieldSampler) (chains, float64, error) {
	s := sampler.settings
	s.Chains, s.Sweeps, s.Workers, s.Seed = fieldChains, int(sampler.length*float64(l.fieldSweeps))/fieldChains, l.workers(fieldChains), l.random.Uint64()
	s.BurnIn = new(s.Sweeps / 10)
	all, mean := make(chains, s.Chains), posteriorMean(y)[watched]
	started := l.clock()
	err := sampler.run(l.ctx, y, s, func(chain int, x []float64) { all[chain] = append(all[chain], x[watched]-mean) })
	return all, (l.clock() - started) / float64(s.Chains*(s.Sweeps+*s.BurnIn)), err
}

func keeping(keep func(int, []float64)) framework.Hooks[gmrf.FieldValues] {
	return framework.Hooks[gmrf.FieldValues]{Draw: func(d framework.Draw[gmrf.FieldValues]) error {
		keep(d.Chain, d.X.X)
		return nil
	}}
}

func runPGAS(ctx context.Context, y []float64, s framework.ChainSettings, keep func(int, []float64)) error {
	model, err := gmrf.NewField(Lattice, y, sigmaObs, sigmaEdge)
	if err == nil {
		_, err = framework.Sample(ctx, model, s, keeping(keep))
	}
	return err
}

func runTrees(ctx context.Context, y []float64, s framework.ChainSettings, keep func(int, []float64)) error {
	model, err := gmrf.NewField(Lattice, y, sigmaObs, sigmaEdge)
	if err == nil {
		_, err = model.SampleTrees(ctx, s, keeping(keep))
	}
	return err
}

// runGibbs sweeps row by row, from the posterior mean. The general sampler makes the
// same chain with blocks of one site, but at a cost that would be unfair to Gibbs.
func runGibbs(ctx context.Context, y []float64, s framework.ChainSettings, keep func(int, []float64)) error {
	neighbours := make([][]int, len(y))
	for _, e := range Lattice.Edges() {
		neighbours[e[0]], neighbours[e[1]] = append(neighbours[e[0]], e[1]), append(neighbours[e[1]], e[0])
	}
	precisions, pull := observed(y)
	for chain := range s.Chains {
		x, r := posteriorMean(y), rand.New(rand.NewPCG(s.Seed, uint64(chain)))
		for sweep := -*s.BurnIn; sweep < s.Sweeps && ctx.Err() == nil; sweep++ {
			for i, around := range neighbours {
				precision, sum := precisions[i]+edgePrecision*float64(len(around)), pull[i]
				for _, j := range around {
					sum += edgePrecision * x[j]
				}
				x[i] = sum/precision + r.NormFloat64()/math.Sqrt(precision)
			}
			if sweep >= 0 {
				keep(chain, x)
			}
		}
	}
	return context.Cause(ctx)
}
