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
	look     chart.Series // its name and colour
	length   float64      // of its chains, beside those of blocked PGAS: longer where that is cheap or needed
	run      func(ctx context.Context, y []float64, s framework.ChainSettings, keep keeper) error
	settings framework.ChainSettings
}

// A keeper is given each draw of the field.
type keeper func(chain int, x []float64)

var (
	gibbs = fieldSampler{
		look:   chart.Series{Name: "Gibbs", Colour: chart.Orange},
		length: 16,
		run:    runGibbs,
	}
	tree = fieldSampler{
		look:   chart.Series{Name: "tree sampler", Colour: chart.Purple, Dashed: true},
		length: 4,
		run:    runTrees,
	}
	blocked = fieldSampler{
		look:     chart.Series{Name: "PGAS on two blocks", Colour: chart.Sky},
		length:   1,
		run:      runPGAS,
		settings: pgas(fieldParticles, Lattice.TwoChains()),
	}
	unblocked = fieldSampler{
		look:     chart.Series{Name: "PGAS", Colour: chart.Blue},
		length:   0.25,
		run:      runPGAS,
		settings: pgas(fieldParticles, framework.Blocks{}),
	}
	guided = fieldSampler{
		look:     chart.Series{Name: "PGAS with look-ahead", Colour: chart.Green},
		length:   0.125,
		run:      runPGAS,
		settings: framework.ChainSettings{Particles: fieldParticles, Order: Lattice.Snake()},
	}

	mainSamplers = []fieldSampler{gibbs, tree, blocked, unblocked, guided}

	// fewerParticles are the samplers of the paper's appendix.
	fewerParticles = []fieldSampler{
		blockedWith(5, chart.Series{Colour: chart.Black}),
		blockedWith(10, chart.Series{Colour: chart.Vermilion}),
		blockedWith(20, chart.Series{Colour: chart.Black, Dashed: true}),
	}
)

// pgas resamples as the paper does.
func pgas(particles int, blocks framework.Blocks) framework.ChainSettings {
	return framework.ChainSettings{
		Particles:    particles,
		Blocks:       blocks,
		Order:        Lattice.Snake(),
		Lookahead:    framework.LookaheadNone,
		Resample:     framework.Multinomial,
		ESSThreshold: new(1.0),
	}
}

func blockedWith(particles int, look chart.Series) fieldSampler {
	look.Name = fmt.Sprint("two blocks with N = ", particles)
	return fieldSampler{look: look, length: 0.5, run: runPGAS, settings: pgas(particles, Lattice.TwoChains())}
}

// drawChains returns the variable at the watched site less its posterior mean, and the CPU time of a sweep.
func (l *lab) drawChains(y []float64, sampler fieldSampler) (chains, float64, error) {
	s := sampler.settings
	s.Chains = fieldChains
	s.Sweeps = int(sampler.length*float64(l.fieldSweeps)) / fieldChains
	s.BurnIn = new(s.Sweeps / 10)
	s.Workers = l.workers(fieldChains)
	s.Seed = l.random.Uint64()
	all := make(chains, s.Chains)
	mean := posteriorMean(y)[watched]
	keep := func(chain int, x []float64) { all[chain] = append(all[chain], x[watched]-mean) }

	started := l.clock()
	err := sampler.run(l.ctx, y, s, keep)
	sweeps := s.Chains * (s.Sweeps + *s.BurnIn)
	return all, (l.clock() - started) / float64(sweeps), err
}

func (keep keeper) hooks() framework.Hooks[gmrf.FieldValues] {
	return framework.Hooks[gmrf.FieldValues]{Draw: func(d framework.Draw[gmrf.FieldValues]) error {
		keep(d.Chain, d.X.X)
		return nil
	}}
}

func runPGAS(ctx context.Context, y []float64, s framework.ChainSettings, keep keeper) error {
	model, err := gmrf.NewField(Lattice, y, sigmaObs, sigmaEdge)
	if err != nil {
		return err
	}
	_, err = framework.Sample(ctx, model, s, keep.hooks())
	return err
}

func runTrees(ctx context.Context, y []float64, s framework.ChainSettings, keep keeper) error {
	model, err := gmrf.NewField(Lattice, y, sigmaObs, sigmaEdge)
	if err != nil {
		return err
	}
	_, err = model.SampleTrees(ctx, s, keep.hooks())
	return err
}

// runGibbs sweeps row by row, from the posterior mean. The general sampler makes the
// same chain with blocks of one variable, but at a cost that would be unfair to Gibbs.
func runGibbs(ctx context.Context, y []float64, s framework.ChainSettings, keep keeper) error {
	neighbours := make([][]int, len(y))
	for _, e := range Lattice.Edges() {
		neighbours[e[0]] = append(neighbours[e[0]], e[1])
		neighbours[e[1]] = append(neighbours[e[1]], e[0])
	}
	precisions, pull := observed(y)
	burnIn := *s.BurnIn
	for chain := range s.Chains {
		x := posteriorMean(y)
		r := rand.New(rand.NewPCG(s.Seed, uint64(chain)))
		for sweep := range burnIn + s.Sweeps {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			for i, around := range neighbours {
				precision := precisions[i] + edgePrecision*float64(len(around))
				sum := pull[i]
				for _, j := range around {
					sum += edgePrecision * x[j]
				}
				x[i] = sum/precision + r.NormFloat64()/math.Sqrt(precision)
			}
			if sweep >= burnIn {
				keep(chain, x)
			}
		}
	}
	return nil
}
