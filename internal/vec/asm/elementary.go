package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
)

func elementary(set isa) {
	define(set, "exp", "func(dst, x []float64, shift float64)", func(r *routine) {
		shift := r.scalar("shift")
		r.toDst(x, r.fit(3), func(e emitter, in []value) value { return e.exp(e.add(in[0], shift)) })
	})
	define(set, "log", "func(dst, x []float64)", func(r *routine) {
		dst, src := r.slice("dst"), r.slice("x")
		r.loop(r.length("dst"), r.fit(5), func(e emitter, _ string) {
			e.store(dst, e.log(func() value { return e.load(src) }))
		})
	})
	define(set, "sinCos", "func(sin, cos, x []float64)", func(r *routine) {
		r.elementwise([]string{"sin", "cos"}, x, r.fit(7), func(e emitter, in []value) []value {
			sin, cos := e.sinCos(in[0])
			return []value{sin, cos}
		})
	})
}

const (
	// Adding rounder to a small number rounds it to an integer, which is
	// then in the low bits of the sum.
	rounder = 0x1.8p52

	ln2High = 0x1.62e42feep-1 // short enough that its product with an exponent is exact
	ln2Low  = math.Ln2 - ln2High

	halfPiHigh   = 0x1.921fb54442d18p0
	halfPiMiddle = 0x1.1a62633145c07p-54
	halfPiLow    = math.Pi/2 - halfPiHigh - halfPiMiddle
)

// expParts returns k and p with e^x = 2^k·p. It splits x as k·ln 2 + r with
// |r| ≤ ln 2 / 2, and sums the series of e^r.
func (e emitter) expParts(x value) (k, p value) {
	k = e.sub(e.fma(x, e.constant(math.Log2E), e.constant(rounder)), e.constant(rounder))
	r := e.fma(k, e.constant(-ln2Low), e.fma(k, e.constant(-ln2High), x))
	taylor := series(16, func(k float64) float64 { return 1 / factorial(k) })
	return k, e.polynomial(r, economise(taylor, 12, -math.Ln2/2, math.Ln2/2))
}

// expNormal is exp for an x below 700, and is tiny but wrong below −700.
func (e emitter) expNormal(x value) value {
	k, p := e.expParts(e.max(e.constant(-700), x))
	return e.mul(p, e.left(e.add(k, e.constant(rounder+1023)), 52))
}

func (e emitter) exp(x value) value {
	k, p := e.expParts(e.min(e.constant(710), e.max(e.constant(-746), x)))
	if e.isa == avx512 {
		return e.binary(build.VSCALEFPD, p, k)
	}
	// 2^k may be out of range where the result is not, so apply it in halves.
	half := e.fma(k, e.constant(0.5), e.constant(rounder+1023))
	rest := e.add(e.sub(k, half), e.constant(2*rounder+2046))
	return e.mul(e.mul(p, e.left(half, 52)), e.left(rest, 52))
}

// log loads x twice, which leaves more registers for the series.
func (e emitter) log(load func() value) value {
	x := load()
	subnormal := e.compare(x, less, e.constant(0x1p-1022))
	scaled := e.choose(subnormal, e.mul(x, e.constant(0x1p54)), x)
	y := e.logNormal(scaled, e.choose(subnormal, e.constant(0x1p52+1023+54), e.constant(0x1p52+1023)))
	x = load()
	y = e.choose(e.compare(x, less, e.constant(math.Inf(1))), y, x)
	y = e.choose(e.compare(x, less, e.constant(0)), e.constant(math.NaN()), y)
	return e.choose(e.compare(x, equal, e.constant(0)), e.constant(math.Inf(-1)), y)
}

// logNormal is the logarithm of a positive normal number. The bias of its
// exponent is given with 2^52 added.
//
// Write x = 2^k·(1+f) with 1+f in [√½, √2), and s = f/(2+f). Then
// log(1+f) = 2·atanh s = f − s·(f − R), where R = 2s²/3 + 2s⁴/5 + ….
func (e emitter) logNormal(x, bias value) value {
	low := math.Float64bits(math.Sqrt2 / 2)
	shifted := e.addInt(x, e.bits(math.Float64bits(1)-low))
	k := e.sub(e.or(e.right(shifted, 52), e.constant(0x1p52)), bias)
	f := e.sub(e.addInt(e.and(shifted, e.bits(1<<52-1)), e.bits(low)), e.constant(1))
	s := e.div(f, e.add(f, e.constant(2)))
	z := e.mul(s, s)
	taylor := series(12, func(k float64) float64 { return 2 / (2*k + 3) })
	rest := e.mul(z, e.polynomial(z, economise(taylor, 7, 0, 0.0295))) // R
	small := e.fma(s, e.sub(rest, f), e.mul(k, e.constant(ln2Low)))
	return e.fma(k, e.constant(ln2High), e.add(f, small))
}

// sinCos reduces x by multiples of π/2, which is accurate while |x| ≤ 2^20.
func (e emitter) sinCos(x value) (sin, cos value) {
	quadrant := e.fma(x, e.constant(2/math.Pi), e.constant(rounder))
	k := e.sub(quadrant, e.constant(rounder))
	for _, part := range []float64{halfPiHigh, halfPiMiddle, halfPiLow} {
		x = e.fma(k, e.constant(-part), x)
	}
	z := e.mul(x, x)
	s := e.polynomial(z, series(8, func(k float64) float64 { return -math.Pow(-1, k) / factorial(2*k+3) }))
	s = e.fma(e.mul(s, z), x, x)
	c := e.polynomial(z, series(9, func(k float64) float64 { return math.Pow(-1, k) / factorial(2*k) }))

	odd := e.topBit(e.left(quadrant, 63))
	sin = e.xor(e.choose(odd, c, s), e.sign(e.left(quadrant, 62)))
	cos = e.xor(e.choose(odd, s, c), e.sign(e.left(e.addInt(quadrant, e.bits(1)), 62)))
	return sin, cos
}
