package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

var (
	// These name the inputs of elementwise routines.
	x    = []string{"x"}
	xy   = []string{"x", "y"}
	xyz  = []string{"x", "y", "z"}
	xyab = []string{"x", "y", "a", "b"}
)

func arithmetic(set isa) {
	define(set, "fill", "func(dst []float64, c float64)", func(r *routine) {
		c := r.scalar("c")
		r.toDst(nil, 4, func(emitter, []value) value { return c })
	})
	define(set, "affine", "func(dst []float64, a float64, x []float64, c float64)", func(r *routine) {
		a, c := r.scalar("a"), r.scalar("c")
		r.toDst(x, 4, func(e emitter, in []value) value { return e.fma(in[0], a, c) })
	})
	define(set, "addScaled", "func(dst []float64, a float64, x, y []float64)", func(r *routine) {
		a := r.scalar("a")
		r.toDst(xy, 4, func(e emitter, in []value) value { return e.fma(in[0], a, in[1]) })
	})
	define(set, "product", "func(dst []float64, a float64, x, y []float64)", func(r *routine) {
		a := r.scalar("a")
		r.toDst(xy, 4, func(e emitter, in []value) value { return e.mul(e.mul(in[0], a), in[1]) })
	})
	define(set, "addProduct", "func(dst []float64, a float64, x, y, z []float64)", func(r *routine) {
		a := r.scalar("a")
		r.toDst(xyz, 4, func(e emitter, in []value) value { return e.fma(e.mul(in[0], a), in[1], in[2]) })
	})
	define(set, "div", "func(dst, x, y []float64)", func(r *routine) {
		r.toDst(xy, 1, func(e emitter, in []value) value { return e.div(in[0], in[1]) })
	})
	define(set, "sqrt", "func(dst, x []float64)", func(r *routine) {
		r.toDst(x, 1, func(e emitter, in []value) value { return e.sqrt(in[0]) })
	})
	define(set, "squaredNorm", "func(dst, x, y []float64)", func(r *routine) {
		r.toDst(xy, 4, func(e emitter, in []value) value { return e.fma(in[0], in[0], e.mul(in[1], in[1])) })
	})
	define(set, "selectLess", "func(dst, x, y, a, b []float64)", func(r *routine) {
		r.toDst(xyab, 1, func(e emitter, in []value) value {
			return e.choose(e.compare(in[0], less, in[1]), in[2], in[3])
		})
	})
	define(set, "polynomial", "func(dst, x, coefficients []float64)", polynomial)
}

// polynomial needs at least two coefficients.
func polynomial(r *routine) {
	dst, src, coefficients := r.slice("dst"), r.slice("x"), r.slice("coefficients")
	count := r.length("coefficients")
	r.loop(r.length("dst"), r.lanes, func(e emitter, label string) {
		k := build.GP64()
		build.LEAQ(operand.Mem{Base: count, Disp: -1}, k)
		at := operand.Mem{Base: coefficients, Index: k, Scale: 8}
		in := e.load(src)
		p := e.copy(e.broadcast(at))
		build.Label(label + "Term")
		e.fmaInPlace(p, in, e.broadcast(at.Offset(-8)))
		build.DECQ(k)
		build.JNZ(operand.LabelRef(label + "Term"))
		e.store(dst, p)
	})
}
