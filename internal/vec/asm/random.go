package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// rejected marks a failed von Mises trial. Accepted results lie in [-1, 1].
const rejected = 2

// random writes the routines whose Go versions, in package vec, explain them.
func random(set isa) {
	define(set, "uniform", "func(dst []float64, state *[32]uint64)", uniform)
	define(set, "boxMuller", "func(u, v []float64)", boxMuller)
	define(set, "vonMisesTrial", "func(dst, kappa, u, v []float64, soon []*float64)", vonMisesTrial)
	define(set, "vonMisesTurn", "func(x, y, kappa, haversine []float64)", func(r *routine) {
		r.elementwise(xy, []string{"x", "y", "kappa", "haversine"}, r.fit(6), vonMisesTurn)
	})
}

// uniform advances eight xoshiro256++ generators side by side.
func uniform(r *routine) {
	state := build.Load(build.Param("state"), build.GP64())
	e := emitter{isa: r.isa, width: 8 / r.lanes, index: zeroed()}
	word := func(w, i int) operand.Mem { return operand.Mem{Base: state, Disp: 8 * (8*w + r.lanes*i)} }
	var s [4]value
	for w := range s {
		s[w] = e.fresh()
		for i, register := range s[w] {
			build.VMOVUPD(word(w, i), register)
		}
	}
	dst := r.slice("dst")
	strides("next", e.index, r.length("dst"), 8, func() {
		bits := e.addInt(e.rotate(e.addInt(s[0], s[3]), 23), s[0])
		e.store(dst, e.sub(e.or(e.right(bits, 12), e.constant(1)), e.constant(1-0x1p-53)))
		t := e.left(s[1], 17)
		for _, pair := range [][2]value{{s[2], s[0]}, {s[3], s[1]}, {s[1], s[2]}, {s[0], s[3]}, {s[2], t}} {
			for i, register := range pair[0] {
				build.VXORPD(pair[1][i], register, register)
			}
		}
		e.assign(s[3], e.rotate(s[3], 45))
	})
	for w := range s {
		for i, register := range s[w] {
			build.VMOVUPD(register, word(w, i))
		}
	}
}

// boxMuller makes two passes, each of which has the registers for more lanes at once.
func boxMuller(r *routine) {
	u, v := r.slice("u"), r.slice("v")
	r.pass("radius", r.length("u"), r.fit(5), func(e emitter) {
		e.store(u, e.sqrt(e.mul(e.logNormal(e.load(u), e.constant(0x1p52+1023)), e.constant(-2))))
	})
	r.pass("turn", r.length("u"), r.fit(4), func(e emitter) {
		// 2πv is π more than twice this angle.
		sin, cos := e.scaledSinCos(e.load(v))
		twice := e.mul(e.mul(sin, cos), e.constant(-2))
		sin, cos = e.mul(sin, sin), e.mul(cos, cos)
		difference, sum := e.sub(sin, cos), e.add(sin, cos)
		radius := e.div(e.load(u), sum)
		e.store(u, e.mul(radius, difference))
		e.store(v, e.mul(radius, twice))
	})
}

// scaledSinCos returns one positive multiple of the sine and cosine of π·(u − ½).
func (e emitter) scaledSinCos(u value) (sin, cos value) {
	angle := e.mul(e.sub(u, e.constant(0.5)), e.constant(math.Pi))
	numerator, denominator := tangent()
	z := e.mul(angle, angle)
	return e.mul(angle, e.polynomial(z, numerator)), e.polynomial(z, denominator)
}

// vonMisesTrial proposes in one pass, which leaves c in u, and accepts in another.
func vonMisesTrial(r *routine) {
	dst, kappa, u, v := r.slice("dst"), r.slice("kappa"), r.slice("u"), r.slice("v")
	soon, count := r.slice("soon"), r.length("soon")
	prefetched := false
	r.pass("propose", r.length("dst"), r.fit(4), func(e emitter) {
		if !prefetched { // only the first copy of the body does it
			e.prefetch(soon, count)
			prefetched = true
		}
		sin, cos := e.scaledSinCos(e.load(u))
		b := e.max(e.constant(1.1), e.fma(e.load(kappa), e.constant(-1.25), e.constant(2)))
		top := e.mul(b, e.mul(sin, sin))
		haversine := e.div(top, e.fma(e.fma(e.load(kappa), e.constant(4), b), e.mul(cos, cos), top))
		e.store(dst, e.or(haversine, e.sign(e.sub(e.load(u), e.constant(0.5)))))
		e.store(u, e.mul(e.fma(e.mul(e.load(kappa), e.constant(4)), haversine, b), e.constant(0.5)))
	})
	r.pass("accept", r.length("dst"), r.fit(3), func(e emitter) {
		chance := e.expNormal(e.sub(e.constant(1), e.load(u)))
		chance = e.mul(chance, e.load(u))
		e.store(dst, e.choose(e.compare(chance, less, e.load(v)), e.constant(rejected), e.load(dst)))
	})
}

// tangent returns P and Q with tan a ≈ a·P(a²)/Q(a²): the eleventh convergent
// of a/(1 − a²/(3 − a²/(5 − …))), whose angle is off by under 1e-17 for |a| ≤ π/2.
func tangent() (p, q []float64) {
	convergent := func(before, last [6]float64) []float64 {
		for n := 2; n <= 11; n++ {
			var next [6]float64
			for k := range next {
				next[k] = float64(2*n-1) * last[k]
				if k > 0 {
					next[k] -= before[k-1]
				}
			}
			before, last = last, next
		}
		return series(6, func(k float64) float64 { return last[int(k)] / last[0] })
	}
	return convergent([6]float64{0}, [6]float64{1}), convergent([6]float64{1}, [6]float64{1})
}

func vonMisesTurn(e emitter, in []value) []value {
	flat := e.compare(in[2], less, e.constant(1e-150))
	inverse := e.div(e.constant(1), in[2])
	x := e.choose(flat, e.constant(1), e.mul(in[0], inverse))
	y := e.choose(flat, e.constant(0), e.mul(in[1], inverse))

	twice := e.mul(e.abs(in[3]), e.constant(2))
	cos := e.sub(e.constant(1), twice)
	sin := e.or(e.sqrt(e.mul(twice, e.sub(e.constant(2), twice))), e.sign(in[3]))
	return []value{e.sub(e.mul(x, cos), e.mul(y, sin)), e.fma(x, sin, e.mul(y, cos))}
}
