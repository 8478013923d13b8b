package lookahead

import (
	"context"
	"math"

	"github.com/smcgraph/smcgraph/internal/pilot"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/smc"
	"github.com/smcgraph/smcgraph/internal/vec"
	"gonum.org/v1/gonum/floats"
)

// leastMass keeps Q clear of being singular.
func (s *spins) leastMass() float64 {
	return max(0.01/float64(len(s.diagonal)), 1e-10*floats.Max(s.diagonal))
}

// try sets the mass that does best in the pilot.
//
// A free spin has a variance of 1/2 in each direction, which a mass of 2
// matches. Ordered spins want next to none. So it tries four masses over that
// range, and then closes in on the best unless that is the least.
func (s *spins) try(ctx context.Context, p pilot.Pilot, twisted *program.Program) (best pilot.Trial, err error) {
	sampler := smc.New(twisted, p.Config())
	defer sampler.Close()
	least := s.leastMass()
	floor := s.massFloor(ctx, p.Key.Child(-1))
	chosen := least // above the floor
	try := func(masses ...float64) {
		for _, mass := range masses {
			if mass < least || ctx.Err() != nil || !s.setMass(floor+mass) {
				continue
			}
			if trial := p.TryWith(ctx, sampler); trial.Merit() > best.Merit() {
				best, chosen = trial, mass
			}
		}
	}
	try(least, 0.02, 0.2, 2)
	for ratio := math.Sqrt(10); ratio > 1.2 && chosen > least; ratio = math.Sqrt(ratio) {
		try(chosen/ratio, chosen*ratio)
	}
	if !best.Valid || !s.setMass(floor+chosen) {
		return pilot.Trial{}, ErrNoFit
	}
	s.tuned = true
	s.tunedMass = s.mass
	return best, nil
}

// massFloor returns a mass near the least that leaves Q positive definite. That is
// below zero where couplings or fields conflict. Inverse iteration finds it.
func (s *spins) massFloor(ctx context.Context, key vec.Key) float64 {
	least := s.leastMass()
	if !s.setMass(least) {
		return 0
	}
	x := make([]float64, len(s.diagonal))
	for v := range x {
		x[v] = key.Child(v).Float64() - 0.5
	}
	eigenvalue := 0.0
	for range 8 {
		s.gaussian.cholesky.Solve(x)
		eigenvalue = 1 / floats.Norm(x, 2)
		floats.Scale(eigenvalue, x)
	}
	for _, share := range []float64{0.85, 0.7, 0.5} {
		if eigenvalue > 4*least && ctx.Err() == nil && s.setMass(-share*eigenvalue) {
			return -share * eigenvalue
		}
	}
	return 0
}
