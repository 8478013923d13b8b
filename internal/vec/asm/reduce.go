package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func reductions(set isa) {
	extreme(set, "max", build.VMAXPD, math.Inf(-1))
	extreme(set, "min", build.VMINPD, math.Inf(1))
	define(set, "sums", "func(x []float64) (sum, squares float64)", func(r *routine) {
		all := emitter{isa: set, width: 4}
		src := r.slice("x")
		sum, squares := all.copy(all.constant(0)), all.copy(all.constant(0))
		r.loop(r.length("x"), all.width, func(e emitter, _ string) {
			v := e.load(src)
			e.assign(sum, e.add(sum, v))
			e.assign(squares, e.fma(v, v, squares))
		})
		build.VMOVSD(r.across(build.VADDPD, sum), place(build.Return("sum")))
		build.VMOVSD(r.across(build.VADDPD, squares), place(build.Return("squares")))
	})
}

func extreme(set isa, name string, op instruction, start float64) {
	define(set, name, "func(x []float64) float64", func(r *routine) {
		all := emitter{isa: set, width: 4}
		src := r.slice("x")
		neutral := all.constant(start)
		// The instruction drops NaN, so a second accumulator holds NaN or zero.
		best := all.copy(neutral)
		nan := r.single().copy(all.constant(0))
		r.loop(r.length("x"), all.width, func(e emitter, _ string) {
			v := e.load(src)
			if e.tail != nil {
				v = e.choose(value{e.tail}, v, neutral)
			}
			for i := range v {
				op(best[i], v[i], best[i])
			}
			for i := 0; i < len(v); i += 2 {
				r.single().mark(nan, r.single().compare(v[i:], unordered, value{v.at(i + 1)}))
			}
		})
		result := r.across(op, best)
		build.VSUBSD(r.across(build.VADDPD, nan), result, result)
		build.VMOVSD(result, place(build.ReturnIndex(0)))
	})
}

// mark sets every bit of the lanes of v where the condition holds.
func (e emitter) mark(v, condition value) {
	if e.isa == avx512 {
		build.VPTERNLOGQ(operand.U8(0xff), v[0], v[0], condition[0], v[0])
	} else {
		build.VORPD(condition[0], v[0], v[0])
	}
}

// across folds every lane of v into the lowest lane of the result.
func (r *routine) across(op instruction, v value) reg.Register {
	for _, other := range v[1:] {
		op(other, v[0], v[0])
	}
	folded := v[0].(reg.VecVirtual)
	upper := r.vector()
	if r.isa == avx512 {
		build.VEXTRACTF64X4(operand.U8(1), folded, upper.AsY())
		op(upper.AsY(), folded.AsY(), folded.AsY())
	}
	build.VEXTRACTF128(operand.U8(1), folded.AsY(), upper.AsX())
	op(upper.AsX(), folded.AsX(), folded.AsX())
	build.VUNPCKHPD(folded.AsX(), folded.AsX(), upper.AsX())
	op(upper.AsX(), folded.AsX(), folded.AsX())
	return folded.AsX()
}
