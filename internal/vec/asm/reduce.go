package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func reductions(set isa) {
	define(set, "max", "func(x []float64) float64", func(r *routine) {
		all, src := emitter{isa: set, width: 2}, r.slice("x")
		lowest := all.constant(math.Inf(-1))
		// VMAXPD drops NaN, so a second accumulator holds NaN or zero.
		best, nan := all.copy(lowest), all.copy(all.constant(0))
		r.loop(r.length("x"), all.width, func(e emitter, _ string) {
			v := e.load(src)
			if e.tail != nil {
				v = e.choose(value{e.tail}, v, lowest)
			}
			e.assign(best, e.max(v, best))
			e.assign(nan, e.choose(e.compare(v, unordered, v), v, nan))
		})
		result := r.across(build.VMAXPD, best)
		build.VSUBSD(r.across(build.VADDPD, nan), result, result)
		build.VMOVSD(result, place(build.ReturnIndex(0)))
	})
	define(set, "sums", "func(x []float64) (sum, squares float64)", func(r *routine) {
		all, src := emitter{isa: set, width: 4}, r.slice("x")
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

// across folds every lane of v into the lowest lane of the result.
func (r *routine) across(op instruction, v value) reg.Register {
	for _, other := range v[1:] {
		op(other, v[0], v[0])
	}
	folded, upper := v[0].(reg.VecVirtual), r.vector()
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
