package vec

import (
	"math"
	"math/bits"
)

// A Stream is a source of random numbers: eight xoshiro256++ generators
// (Blackman and Vigna), read in turn. Its uniform draws are the same on every
// instruction set. It must be seeded, and is not safe for concurrent use.
type Stream struct {
	state [32]uint64 // word w of generator g is state[8*w+g]

	// Single draws are made in batches.
	uniforms, normals         [64]float64
	uniformsLeft, normalsLeft int
}

// A Key names a stream. Different keys give independent streams.
type Key struct{ a, b uint64 }

const golden = 0x9e3779b97f4a7c15

// mix is the output function of SplitMix64, a bijection.
func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// NewKey returns the key of a seed.
func NewKey(seed uint64) Key { return Key{mix(seed + golden), mix(^seed - golden)} }

// Child returns the n-th key below k. n may be negative.
func (k Key) Child(n int) Key {
	a := mix(k.a + golden*uint64(2*n+1))
	b := mix(k.b ^ a)
	return Key{a + bits.RotateLeft64(b, 29), b}
}

// Float64 returns one uniform draw from (0, 1) that is fixed by the key.
func (k Key) Float64() float64 { return unit(mix(k.a ^ mix(k.b))) }

func unit(word uint64) float64 { return math.Float64frombits(word>>12|1023<<52) - (1 - 0x1p-53) }

// Seed starts the stream named by key.
func (s *Stream) Seed(key Key) {
	a, b := key.a, key.b
	for i := range 16 {
		a += golden
		b += golden
		s.state[i], s.state[16+i] = mix(a), mix(b)
	}
	s.uniformsLeft, s.normalsLeft = 0, 0
}

// Whole rounds n up to a length that a stream fills without a remainder,
// which is faster.
func Whole(n int) int { return (n + 15) &^ 15 }

// Float64 returns a uniform draw from (0, 1): an odd multiple of 2^-53.
func (s *Stream) Float64() float64 {
	if s.uniformsLeft == 0 {
		s.refill()
	}
	s.uniformsLeft--
	return s.uniforms[s.uniformsLeft]
}

func (s *Stream) refill() {
	active.uniform(s.uniforms[:], &s.state)
	s.uniformsLeft = len(s.uniforms)
}

// NormFloat64 returns a standard normal draw.
func (s *Stream) NormFloat64() float64 {
	if s.normalsLeft == 0 {
		s.normalPairs(s.normals[:])
		s.normalsLeft = len(s.normals)
	}
	s.normalsLeft--
	return s.normals[s.normalsLeft]
}

// Uniform fills dst with uniform draws from (0, 1).
func (s *Stream) Uniform(dst []float64) {
	whole := len(dst) &^ 7
	active.uniform(dst[:whole], &s.state)
	for i := whole; i < len(dst); i++ {
		dst[i] = s.Float64()
	}
}

// Normal fills dst with standard normal draws.
func (s *Stream) Normal(dst []float64) {
	whole := len(dst) &^ 7
	s.normalPairs(dst[:whole])
	for i := whole; i < len(dst); i++ {
		dst[i] = s.NormFloat64()
	}
}

func (s *Stream) normalPairs(dst []float64) {
	active.uniform(dst, &s.state)
	active.boxMuller(dst[:len(dst)/2], dst[len(dst)/2:])
}

// uniformGo needs a length that is a multiple of eight.
func uniformGo(dst []float64, state *[32]uint64) {
	for g := range 8 {
		s0, s1, s2, s3 := state[g], state[8+g], state[16+g], state[24+g]
		for i := g; i < len(dst); i += 8 {
			dst[i] = unit(bits.RotateLeft64(s0+s3, 23) + s0)
			t := s1 << 17
			s2 ^= s0
			s3 ^= s1
			s0, s1, s2, s3 = s0^s3, s1^s2, s2^t, bits.RotateLeft64(s3, 45)
		}
		state[g], state[8+g], state[16+g], state[24+g] = s0, s1, s2, s3
	}
}

// boxMullerGo turns pairs of uniform draws into pairs of normal draws.
func boxMullerGo(u, v []float64) {
	for i := range u {
		radius := math.Sqrt(-2 * math.Log(u[i]))
		sin, cos := math.Sincos(2 * math.Pi * v[i])
		u[i], v[i] = radius*cos, radius*sin
	}
}
