// Package input draws awkward numbers.
package input

import (
	"math"
	"math/rand/v2"

	"github.com/smcgraph/smcgraph/framework/dist"
)

// Rand is for the twin, which does not import package dist.
type Rand = dist.Rand

var (
	floats = []float64{
		math.NaN(), math.NaN(), math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1),
		0, math.Copysign(0, -1), math.Copysign(0, -1),
		0.49999999999999994, 1<<52 + 1, -1e9, 1e-9, 800, -800, 1e300, 5e-324,
	}
	ints = []int{math.MinInt64, math.MaxInt64, math.MinInt32, math.MaxInt32, 1<<53 + 1, -128, 127, 255, 63, 64, -1}
)

// A Source gives a share of extreme values. Many of the rest are ties.
type Source struct {
	random  *rand.Rand
	extreme float64
}

func New(seed, stream uint64, extreme float64) *Source {
	return &Source{rand.New(rand.NewPCG(seed, stream)), extreme}
}

func (s *Source) Float() float64 {
	switch r := s.random; {
	case r.Float64() < s.extreme:
		return floats[r.IntN(len(floats))]
	case r.IntN(3) == 0:
		return float64(r.IntN(11)-4) / 2
	default:
		return 1.5 * r.NormFloat64()
	}
}

func (s *Source) Int() int {
	switch r := s.random; {
	case r.Float64() >= s.extreme:
		return r.IntN(8) - 1
	case r.IntN(4) == 0:
		return int(r.Uint64())
	default:
		return ints[r.IntN(len(ints))]
	}
}
