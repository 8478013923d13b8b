package anneal

import (
	"context"
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/pilot"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/smc"
)

// normals has a normal distribution for each variable.
type normals struct{ mu, sigma []float64 }

// fitNormals returns a function, indexed by the variable, with a normal distribution for each
// that has an adapted normal draw. It has the quartiles of the program's unweighted draws.
func fitNormals(ctx context.Context, p *program.Program, trial pilot.Pilot) (*kernel.Function, error) {
	count := len(p.Model.Variables)
	n := normals{mu: make([]float64, count), sigma: slices.Repeat([]float64{1}, count)}
	f := &kernel.Function{Name: "start", Value: n.value, Draw: n.draw, Terms: []kernel.TermsFunc{n.coefficients}}
	var fitted []int32
	for d := range p.Draws {
		if d.Family == kernel.Normal {
			fitted = append(fitted, d.Variable)
		}
	}
	if len(fitted) == 0 {
		return f, nil
	}
	p.MakeMovable()
	s := smc.New(p, trial.Config())
	defer s.Close()
	if _, err := s.Run(ctx, trial.Key.Child(startChild), nil); err != nil {
		return nil, err
	}
	for _, v := range fitted {
		if int(p.Plan.Added[v]) < s.Steps() { // a pilot that dies leaves the later ones standard
			n.fit(v, s.Column(v, 0).Data[:trial.Particles])
		}
	}
	return f, nil
}

func (n normals) fit(v int32, draws []float64) {
	const quartilesApart = 1.349 // in standard deviations
	draws = sortFinite(slices.Clone(draws))
	count := len(draws)
	if count == 0 {
		return
	}
	n.mu[v] = draws[count/2]
	if sigma := (draws[3*count/4] - draws[count/4]) / quartilesApart; sigma > 1e-150 && sigma < 1e150 {
		n.sigma[v] = sigma
	}
}

// sortFinite overwrites some values with those that are finite, in order.
func sortFinite(values []float64) []float64 {
	values = slices.DeleteFunc(values, func(x float64) bool { return !model.IsFinite(x) })
	slices.Sort(values)
	return values
}

func (n normals) value(b *kernel.Block, v int, out *kernel.Total) {
	deviation := b.Affine(1, b.Floats(0, 0), -n.mu[v])
	out.AddProduct(-0.5/(n.sigma[v]*n.sigma[v]), deviation, deviation)
	out.Add(-math.Log(n.sigma[v]) - model.Log2Pi/2)
}

func (n normals) draw(b *kernel.Block, v int) bool {
	return b.DrawNormal(0, b.Fill(n.mu[v]), b.Fill(n.sigma[v]))
}

func (n normals) coefficients(_ *kernel.Block, v int, out *kernel.Terms) {
	precision := 1 / (n.sigma[v] * n.sigma[v])
	out.Linear[0].Add(n.mu[v] * precision)
	out.Quadratic.Add(-precision / 2)
}
