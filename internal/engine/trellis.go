package engine

import (
	"context"
	"math"
	"time"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/finite/tables"
	"github.com/smcgraph/smcgraph/internal/finite/trellis"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A TrellisJob says what a trellis is for, and what it may take to make.
type TrellisJob struct {
	Order            []int32 // nil to search for one
	Draws, Marginals bool
	Key              vec.Key
	Bytes            float64
	Workers          int
	Particles        float64         // in all runs
	End              time.Time       // instead of Particles, unless it is zero
	Choice           *trellis.Choice // if not nil, that of an earlier trellis, which is to be made again
}

// A trellisDriver runs a finite model by its tables.
type trellisDriver struct {
	model     *Model
	program   *trellis.Program
	kept      [][]int32 // of each variable's values
	outline   Outline
	marginals [][]float64 // by the tree's variables, if they are exact
}

// NewTrellis returns the driver of a finite model that has the table look-ahead.
// It returns nil if the model is of another kind, or its tables do not fit.
func (m *Model) NewTrellis(ctx context.Context, j TrellisJob) Driver {
	const perStep = 30 // nanoseconds
	bytes := m.networkBytes()
	if bytes > j.Bytes/2 {
		return nil
	}
	n, purpose := m.network(ctx), tables.Estimate
	if n == nil {
		return nil
	} else if j.Marginals {
		purpose = tables.Marginals
	} else if j.Draws {
		purpose = tables.Draw
	}
	budget := trellis.Budget{Bytes: j.Bytes - bytes, Workers: j.Workers, Work: perStep * j.Particles * float64(len(m.variables)), End: j.End}
	var p *trellis.Program
	bound := math.Inf(1)
	if j.Choice != nil {
		p = trellis.Repeat(ctx, n, *j.Choice, purpose, budget)
	} else {
		p, bound = trellis.Compile(ctx, n, j.Order, purpose, j.Key, budget)
	}
	if p == nil {
		return nil
	}
	d := &trellisDriver{model: m, program: p, kept: n.Values, outline: Outline{
		Steps: p.Steps(), Width: p.Width(), Bytes: ModelBytes(m.Spec) + bytes + p.Layout.Bytes, Lookahead: "tables", Bound: bound, Merges: true,
		Tables: new(p.Choice()),
	}}
	if p.Exact && j.Marginals && p.LogZ > math.Inf(-1) {
		d.marginals, _ = p.Marginals(ctx, j.Workers) // nil if ctx has ended
	}
	return d
}

func (d *trellisDriver) Outline() Outline        { return d.outline }
func (d *trellisDriver) PathRoom(Config) float64 { return 0 }

func (d *trellisDriver) Bytes(c Config) float64 {
	return d.program.Bytes(trellis.Config{Particles: c.Particles, Draws: c.Paths})
}

func (d *trellisDriver) NewRunner(c Config) Runner {
	r := &trellisRunner{trellisDriver: d, particles: c.Particles}
	r.sampler = d.program.NewSampler(trellis.Config{Particles: c.Particles, Draws: c.Paths, Growth: c.PathBytes, OnStep: func(logZ, ess float64, thinned bool) {
		if r.records = append(r.records, Record{logZ, ess, thinned}); c.OnStep != nil {
			c.OnStep()
		}
	}})
	if c.Paths {
		r.drawer, r.evaluator, r.assignment = r.sampler.NewDrawer(), d.model.NewEvaluator(), make([]float64, d.model.Words())
	}
	return r
}

// A trellisRunner's final particles are draws of equal weight, made as they are asked for.
type trellisRunner struct {
	*trellisDriver
	sampler   *trellis.Sampler
	particles int
	records   []Record

	drawer     *trellis.Drawer
	unused     int // of its batch
	evaluator  *Evaluator
	assignment []float64
}

func (r *trellisRunner) Run(ctx context.Context, key vec.Key, records []Record) (float64, []Record, error) {
	r.records, r.unused = records[:0], 0
	logZ, err := r.sampler.Run(ctx, key)
	return logZ, r.records, err
}

func (r *trellisRunner) Exact() bool        { return r.sampler.Lossless() }
func (r *trellisRunner) Weight(int) float64 { return 1 / float64(r.particles) }
func (r *trellisRunner) Close()             {}

// Variance is unknown unless it is zero, since merged particles have no genealogy.
func (r *trellisRunner) Variance() float64 {
	if r.Exact() {
		return 0
	}
	return math.Inf(1)
}

func (r *trellisRunner) Particle(_ int, view kernel.View) {
	if r.unused == 0 {
		r.unused = r.drawer.Draw(nil)
	}
	r.unused--
	for position, v := range r.program.Variables {
		r.assignment[v] = r.model.values(v)[r.kept[v][r.drawer.Values[position][r.unused]]]
	}
	r.evaluator.Write(view, r.assignment)
}

func (r *trellisRunner) Marginals(ctx context.Context) ([][]float64, error) {
	sums, draws := r.marginals, 1
	if sums == nil {
		for _, size := range r.program.Sizes {
			sums = append(sums, make([]float64, size))
		}
		for draws = 0; draws < r.particles && ctx.Err() == nil; {
			draws += r.drawer.Draw(sums)
		}
	}
	marginals := r.model.newMarginals()
	for position, v := range r.program.Variables {
		for k, sum := range sums[position] {
			marginals[v][r.kept[v][k]] = sum / float64(draws)
		}
	}
	return marginals, context.Cause(ctx)
}
