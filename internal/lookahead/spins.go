package lookahead

import (
	"context"
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/graph"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/program"
)

// A spins is the Gaussian look-ahead of a model of angles.
//
// It takes the factors that are bonds: J·s_i·s_j + b_i·s_i + b_j·s_j + c. Since each
// s is a unit vector, their sum is bᵀs − sᵀQs/2 + tr Q/2 + c whatever the
// diagonal of Q is, if −J is off it. The diagonal is Σ|J| + |b_i| + m. The mass
// m acts as an inverse squared correlation length, and changes only the variance.
type spins struct {
	gaussian *gaussian
	reader   bondReader

	bonds  []bondTerm
	others []model.Term // the factors of another form

	// From the bonds.
	offDiagonal []float64
	diagonal    []float64 // without the mass
	fields      [2][]float64
	constants   []float64 // each variable's share of c

	tuned      bool
	tunedMass  float64
	mass       float64 // that what follows is for
	factorised bool
	forward    [2][]float64 // L⁻¹b
	heights    []float64    // by variable, the logarithm of its conditional's peak
}

// A bondTerm is a factor that has the form of a bond.
type bondTerm struct {
	term    *model.Term
	couples bool // it has an entry of Q
}

func drawsOnlyAngles(p *program.Program) bool {
	for d := range p.Draws {
		if d.Family != kernel.VonMises {
			return false
		}
	}
	return true
}

func analyseSpins(p *program.Program, room Room) (*spins, error) {
	n := len(p.Model.Variables)
	s := &spins{
		reader:    newBondReader(),
		diagonal:  make([]float64, n),
		fields:    [2][]float64{make([]float64, n), make([]float64, n)},
		constants: make([]float64, n),
		heights:   make([]float64, n),
	}
	var edges [][2]int
	for f := range p.Model.Factors {
		t := &p.Model.Factors[f]
		b, isBond := s.reader.read(t)
		if !isBond {
			s.others = append(s.others, *t)
			continue
		}
		couples := len(t.Scope) == 2 && b.coupling != 0
		s.bonds = append(s.bonds, bondTerm{t, couples})
		if couples {
			edges = append(edges, [2]int{int(t.Scope[0]), int(t.Scope[1])})
		}
	}
	if len(edges) == 0 {
		return nil, ErrUnsuited
	}
	var err error
	s.gaussian, err = newGaussian(p, edges, room)
	return s, err
}

func (s *spins) fit(context.Context) error {
	if !s.readBonds() {
		return ErrUnsuited
	}
	mass := s.leastMass()
	if s.tuned {
		mass = s.tunedMass
	}
	// A mass below zero may be too low for other data.
	if !s.setMass(mass) && !s.setMass(s.leastMass()) {
		return ErrNoFit
	}
	return nil
}

// readBonds reports whether the bonds still have the form that the analysis found.
func (s *spins) readBonds() bool {
	s.factorised = false
	s.offDiagonal = s.offDiagonal[:0]
	clear(s.diagonal)
	clear(s.fields[0])
	clear(s.fields[1])
	clear(s.constants)
	for _, factor := range s.bonds {
		scope := factor.term.Scope
		b, isBond := s.reader.read(factor.term)
		if !isBond || len(scope) == 2 && b.coupling != 0 && !factor.couples {
			return false
		}
		s.constants[scope[0]] += b.constant
		for position, v := range scope {
			s.fields[0][v] += b.fields[position][0]
			s.fields[1][v] += b.fields[position][1]
			s.diagonal[v] += math.Abs(b.coupling)
		}
		if factor.couples {
			s.offDiagonal = append(s.offDiagonal, -b.coupling)
		}
	}
	for v := range s.diagonal {
		s.diagonal[v] += math.Hypot(s.fields[0][v], s.fields[1][v])
	}
	return true
}

// setMass works out the conditionals, and reports whether Q is positive definite.
func (s *spins) setMass(mass float64) bool {
	if s.factorised && mass == s.mass {
		return true
	}
	g := s.gaussian
	diagonal := slices.Clone(s.diagonal)
	for v := range diagonal {
		diagonal[v] += mass
	}
	s.mass = mass
	s.factorised = g.cholesky.FactoriseEach(diagonal, s.offDiagonal)
	if !s.factorised {
		return false
	}
	for word := range 2 {
		s.forward[word] = append(s.forward[word][:0], s.fields[word]...)
		g.cholesky.Forward(s.forward[word])
	}
	for j, scope := range g.scopes {
		v := scope[0]
		x, y := s.forward[0][v], s.forward[1][v]
		s.heights[v] = s.constants[v] + diagonal[v]/2 + (x*x+y*y)/g.pivot(j)/2
	}
	return true
}

// twist makes each draw von Mises, and adapts it to all that it can.
func (s *spins) twist() *program.Program {
	conditional := &kernel.Function{Name: "look-ahead", Value: s.value, Terms: []kernel.TermsFunc{s.coefficients}}
	return s.gaussian.twist("gaussian", conditional, s.others, adaptLatest)
}

// adaptLatest puts a factor in the product of its latest variable, if it has coefficients in that.
func adaptLatest(t *model.Term, plan *graph.Plan, draws []program.Draw) bool {
	if len(t.Scope) == 0 {
		return false
	}
	v := program.Latest(plan, t.Scope)
	if t.CoefficientsIn(v) == nil {
		return false
	}
	draws[v].Family = kernel.VonMises
	draws[v].Product = append(draws[v].Product, t)
	return true
}

// value adds column j's conditional, height − D_j·|s + pull|²/2.
func (s *spins) value(b *kernel.Block, j int, out *kernel.Total) {
	g, args := s.gaussian, given(b)
	v, pivot := g.scopes[j][0], g.pivot(j)
	out.Add(s.heights[v])
	for word := range 2 {
		pull := g.pull(b, args, j, word, -s.forward[word][v]/pivot)
		d := b.AddScaled(1, b.Floats(0, word), pull)
		out.AddProduct(-pivot/2, d, d)
	}
}

// coefficients adds those of column j's conditional, given that |s| is 1.
func (s *spins) coefficients(b *kernel.Block, j int, out *kernel.Terms) {
	g, args := s.gaussian, given(b)
	v, pivot := g.scopes[j][0], g.pivot(j)
	out.Const.Add(s.heights[v] - pivot/2)
	for word := range 2 {
		pull := g.pull(b, args, j, word, -s.forward[word][v]/pivot)
		out.Linear[word].AddScaled(-pivot, pull)
		out.Const.AddProduct(-pivot/2, pull, pull)
	}
}
