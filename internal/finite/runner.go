package finite

import (
	"context"
	"math"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/finite/trellis"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A runner's final particles are draws of equal weight, made as they are asked for.
type runner struct {
	driver  *tableDriver
	config  driver.Config
	sampler *trellis.Sampler
	records []driver.Record

	// If paths are kept.
	drawer     *trellis.Drawer
	unused     int // of its batch
	evaluator  *model.Evaluator
	assignment []float64
}

func (d *tableDriver) NewRunner(c driver.Config) driver.Runner {
	r := &runner{driver: d, config: c}
	r.sampler = d.trellis.NewSampler(trellis.Config{
		Particles: c.Particles,
		Draws:     c.Paths,
		Growth:    c.PathBytes,
		OnStep:    r.record,
	})
	if c.Paths {
		r.drawer = r.sampler.NewDrawer()
		r.evaluator = d.model.NewEvaluator()
		r.assignment = make([]float64, d.model.Words())
	}
	return r
}

func (r *runner) record(logZ, ess float64, thinned bool) {
	if cap(r.records) > 0 {
		r.records = append(r.records, driver.Record{LogZ: logZ, ESS: ess, Resampled: thinned})
	}
	if r.config.OnStep != nil {
		r.config.OnStep()
	}
}

// Run knows no variance unless it is zero, since merged particles have no genealogy.
func (r *runner) Run(ctx context.Context, key vec.Key, records []driver.Record) (driver.Outcome, error) {
	r.records = records[:0]
	r.unused = 0
	logZ, err := r.sampler.Run(ctx, key)
	if err != nil {
		return driver.Outcome{}, err
	}
	if r.sampler.Lossless() {
		return driver.Outcome{LogZ: logZ, Exact: true, Records: r.records}, nil
	}
	return driver.Outcome{LogZ: logZ, Variance: math.Inf(1), Records: r.records}, nil
}

func (r *runner) Weight(int) float64 { return 1 / float64(r.config.Particles) }

func (r *runner) Particle(_ int, view kernel.View) {
	if r.unused == 0 {
		r.unused = r.drawer.Draw(nil)
	}
	r.unused--
	d := r.driver
	for position, v := range d.trellis.Layout.Variables {
		number := d.possible[v][r.drawer.Values[position][r.unused]]
		r.assignment[v] = d.model.Values(v)[number]
	}
	r.evaluator.Write(view, r.assignment)
}

func (r *runner) Marginals(ctx context.Context) ([][]float64, error) {
	d := r.driver
	sums, draws := d.marginals, 1
	if sums == nil {
		sums, draws = r.drawMarginals(ctx)
	}
	marginals := d.model.NewMarginals()
	for position, v := range d.trellis.Layout.Variables {
		for k, sum := range sums[position] {
			marginals[v][d.possible[v][k]] = sum / float64(draws)
		}
	}
	return marginals, context.Cause(ctx)
}

// drawMarginals adds up an estimate of each variable's distribution over some draws.
func (r *runner) drawMarginals(ctx context.Context) (sums [][]float64, draws int) {
	for _, size := range r.driver.trellis.Layout.Sizes {
		sums = append(sums, make([]float64, size))
	}
	for draws < r.config.Particles && ctx.Err() == nil {
		draws += r.drawer.Draw(sums)
	}
	return sums, draws
}
