package lookahead

import (
	"context"
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/graph"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/pilot"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A laplace is the look-ahead of a latent Gaussian model: real variables, normal
// factors between them, and a smooth likelihood with one peak at each.
//
// Every factor gets a quadratic stand-in, and the stand-ins add up to the Gaussian
// whose conditionals are drawn from. Each factor over its stand-in stays in the
// weights. So Z is unchanged however the numerical fit turns out.
type laplace struct {
	gaussian *gaussian
	points   *model.Points

	standIns    []standIn
	likelihoods []standIn // the first part of those: one for each variable, for the factors on it alone
	links       []standIn // the rest: one for each wider factor

	centre    []float64 // of the stand-ins, near the mode
	spacings  []float64 // of the finite differences
	variances []float64 // under the Gaussian

	diagonal, offDiagonal, linear []float64 // Q and b, about the centre
	offsets                       []float64 // of each column's pull
}

// A standIn is constant + gradientᵀd + dᵀ·hessian·d/2, where d is x less the centre.
type standIn struct {
	terms    []*model.Term // what it stands in for
	scope    []int32
	height   float64 // of the terms, at the centre
	constant float64
	gradient []float64
	hessian  []float64 // the lower triangle, row by row
}

func newStandIn(scope []int32, terms ...*model.Term) standIn {
	n := len(scope)
	room := make([]float64, n+n*(n+1)/2)
	return standIn{terms: terms, scope: scope, gradient: room[:n], hessian: room[n:]}
}

func (s *standIn) row(i int) []float64 { return s.hessian[i*(i+1)/2:][:i+1] }

// mostLinked is the widest factor that a laplace takes.
const mostLinked = 32

func analyseLaplace(p *program.Program, room Room) (*laplace, error) {
	m, n := p.Model, len(p.Model.Variables)
	isNotReal := func(s kernel.State) bool { return s.Len > 0 && !s.Real }
	if m.MostArity > mostLinked || slices.ContainsFunc(m.Spec.States, isNotReal) {
		return nil, ErrUnsuited
	}
	room.Bytes -= standInBytes(m)
	if room.Bytes < 0 {
		return nil, ErrNoRoom
	}
	l := &laplace{
		points:    model.NewPoints(max(gridPoints, differencePoints(m.MostArity)), max(1, m.MostArity), 1),
		centre:    make([]float64, n),
		spacings:  make([]float64, n),
		variances: make([]float64, n),
		diagonal:  make([]float64, n),
		linear:    make([]float64, n),
		offsets:   make([]float64, n),
	}
	l.addStandIns(m)
	var err error
	l.gaussian, err = newGaussian(p, l.edges(), room)
	return l, err
}

func standInBytes(m *model.Model) float64 {
	const each, perPair = 400, 64
	pairs := 0.0
	for f := range m.Factors {
		arity := float64(len(m.Factors[f].Scope))
		pairs += arity * arity / 2
	}
	return each*float64(len(m.Variables)+len(m.Factors)) + perPair*pairs
}

func (l *laplace) addStandIns(m *model.Model) {
	for v := range int32(len(m.Variables)) {
		l.standIns = append(l.standIns, newStandIn([]int32{v}))
	}
	for f := range m.Factors {
		switch t := &m.Factors[f]; {
		case len(t.Scope) == 1:
			likelihood := &l.standIns[t.Scope[0]]
			likelihood.terms = append(likelihood.terms, t)
		case len(t.Scope) > 1:
			l.standIns = append(l.standIns, newStandIn(t.Scope, t))
		}
	}
	l.likelihoods = l.standIns[:len(m.Variables)]
	l.links = l.standIns[len(m.Variables):]
}

// edges lists the entries of Q below the diagonal, in the order in which assemble gives their values.
func (l *laplace) edges() (edges [][2]int) {
	for _, link := range l.links {
		for i, v := range link.scope {
			for _, u := range link.scope[:i] {
				edges = append(edges, [2]int{int(v), int(u)})
			}
		}
	}
	return edges
}

func (l *laplace) fit(ctx context.Context) error {
	if err := l.findMode(ctx); err != nil {
		return err
	}
	if !l.propagate(ctx) {
		return ErrNoFit
	}
	if !l.suits() {
		return ErrUnsuited
	}
	l.normalise()
	return nil
}

func (l *laplace) try(ctx context.Context, p pilot.Pilot, twisted *program.Program) (pilot.Trial, error) {
	with := p.Try(ctx, twisted)
	if with.Valid && missesMass(ctx, p, l.gaussian.plain, twisted, with) {
		return pilot.Trial{}, ErrMissesMass
	}
	return with, nil
}

// assemble adds the stand-ins up into Q and b.
func (l *laplace) assemble() {
	clear(l.diagonal)
	clear(l.linear)
	l.offDiagonal = l.offDiagonal[:0]
	for k := range l.standIns {
		s := &l.standIns[k]
		for i, v := range s.scope {
			l.linear[v] += s.gradient[i]
			l.diagonal[v] -= s.row(i)[i]
			for _, h := range s.row(i)[:i] {
				l.offDiagonal = append(l.offDiagonal, -h)
			}
		}
	}
}

// factorise reports whether Q is positive definite.
func (l *laplace) factorise() bool {
	return l.gaussian.cholesky.FactoriseEach(l.diagonal, l.offDiagonal)
}

// normalise works out the conditionals. Each is a density, and the stand-in of its
// variable's likelihood takes the constant that makes the two products equal.
func (l *laplace) normalise() {
	g := l.gaussian
	forward := slices.Clone(l.linear)
	g.cholesky.Forward(forward)
	for j, scope := range g.scopes {
		v := scope[0]
		pivot, lower := g.cholesky.Column(j)
		offset := -l.centre[v] - forward[v]/pivot
		for i, u := range scope[1:] {
			offset -= lower[i] * l.centre[u]
		}
		l.offsets[j] = offset
		l.likelihoods[v].constant = (math.Log(pivot) - model.Log2Pi - forward[v]*forward[v]/pivot) / 2
	}
}

// twist draws each variable from its conditional.
func (l *laplace) twist() *program.Program {
	others := slices.Clone(l.gaussian.plain.Model.Factors)
	inverse := &kernel.Function{Name: "stand-in", Value: l.divide}
	for k, s := range l.standIns {
		others = append(others, model.NewTerm(inverse, model.Factor, k, s.scope))
	}
	conditional := &kernel.Function{Name: "look-ahead", Value: l.value, Draw: l.draw}
	return l.gaussian.twist("laplace", conditional, others, func(t *model.Term, _ *graph.Plan, draws []program.Draw) bool {
		if t.Function != conditional {
			return false
		}
		draws[t.Scope[0]].From = t
		return true
	})
}

// divide subtracts stand-in k.
func (l *laplace) divide(b *kernel.Block, k int, out *kernel.Total) {
	s := &l.standIns[k]
	var d [mostLinked][]float64
	out.Add(-s.constant)
	slope := b.Temp()
	for i, v := range s.scope {
		d[i] = b.Affine(1, b.Floats(i, 0), -l.centre[v])
		vec.Affine(slope, s.row(i)[i]/2, d[i], s.gradient[i])
		for j, h := range s.row(i)[:i] {
			vec.AddScaled(slope, h, d[j], slope)
		}
		out.AddProduct(-1, slope, d[i])
	}
}

// value adds the log density of column j's conditional.
func (l *laplace) value(b *kernel.Block, j int, out *kernel.Total) {
	pivot := l.gaussian.pivot(j)
	pull := l.gaussian.pull(b, given(b), j, 0, l.offsets[j])
	d := b.AddScaled(1, b.Floats(0, 0), pull)
	out.Add((math.Log(pivot) - model.Log2Pi) / 2)
	out.AddProduct(-pivot/2, d, d)
}

// draw draws from column j's conditional.
func (l *laplace) draw(b *kernel.Block, j int) bool {
	pull := l.gaussian.pull(b, given(b), j, 0, l.offsets[j])
	z := b.Temp()
	(*vec.Stream)(b.Rand).Normal(z[:vec.Whole(len(z))])
	vec.AddScaled(z, 1/math.Sqrt(l.gaussian.pivot(j)), z, pull)
	vec.Affine(b.Floats(0, 0), -1, z, 0)
	return true
}
