// Package dist has distributions for factors and proposals.
//
// A distribution over T is any type with these two methods, so you can write
// your own:
//
//	Rand(r *dist.Rand) T  // a draw
//	LogProb(x T) float64  // the log density, with all its constants
//
// LogProb returns NaN when the parameters are invalid, which the samplers
// report as an error. Rand must return even then.
package dist

// smcgen inlines the LogProb methods and their helpers, so they have no loops
// and no package variables, and keep terms in the parameters alone together.

import "github.com/smcgraph/smcgraph/internal/vec"

// A Rand is a source of random numbers. It is not safe for concurrent use, and
// its zero value is not random: a sampler gives you one, and so does [NewRand].
// It is a math/rand/v2 Source, so other libraries can draw from it.
type Rand vec.Stream

// NewRand returns a source with the given seed.
func NewRand(seed uint64) *Rand {
	var s vec.Stream
	s.Seed(vec.NewKey(seed))
	return (*Rand)(&s)
}

// Float64 returns a uniform draw from the open interval (0, 1).
func (r *Rand) Float64() float64 { return (*vec.Stream)(r).Float64() }

// NormFloat64 returns a standard normal draw.
func (r *Rand) NormFloat64() float64 { return (*vec.Stream)(r).NormFloat64() }

// Uint64 returns 64 random bits.
func (r *Rand) Uint64() uint64 { return uint64(r.Float64()*0x1p32)<<32 | uint64(r.Float64()*0x1p32) }
