package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// search takes sixteen points at a time, and counts the edges at or below each
// without a branch, eight edges at a time. It starts at edge number start and
// returns how many points it did.
func search(set isa) {
	const points, group = 16, 8
	define(set, "search", "func(dst []int32, edges, points []float64, start int) int", func(r *routine) {
		dst, edges, src := r.slice("dst"), r.slice("edges"), r.slice("points")
		j := build.Load(build.Param("start"), build.GP64())
		e := emitter{isa: set, width: points / set.lanes, index: zeroed()}
		one := e.constant(1)
		strides("next", e.index, r.length("dst"), points, func() {
			p, last, passed := e.load(src), build.XMM(), build.XMM()
			build.VMOVSD(e.address(src, 0).Offset(8*(points-1)), last)
			build.VCVTSI2SDQ(j, last, passed)
			count := e.copy(e.broadcast(passed))

			edge := operand.Mem{Base: edges, Index: j, Scale: 8}
			build.Label("group")
			for k := range group {
				at := e.broadcast(edge.Offset(8 * k))
				for i := range p {
					below := r.single().compare(at, atMost, p[i:])[0]
					if set == avx512 {
						build.VADDPD(one[0], count[i], below, count[i])
					} else {
						build.VANDPD(one[0], below, below)
						build.VADDPD(below, count[i], count[i])
					}
				}
			}
			build.ADDQ(operand.U8(group), j)
			build.VUCOMISD(edge.Offset(-8), last)
			build.JCC(operand.LabelRef("group"))
			build.SUBQ(operand.U8(group), j)

			for i, c := range count {
				to := operand.Mem{Base: dst, Index: e.index, Scale: 4, Disp: 4 * set.lanes * i}
				if set == avx512 {
					ints := build.YMM()
					build.VCVTTPD2DQ(c, ints)
					build.VMOVUPD(ints, to)
				} else {
					ints := build.XMM()
					build.VCVTTPD2DQY(c, ints)
					build.VMOVUPD(ints, to)
				}
			}
		})
		build.Store(e.index, build.ReturnIndex(0))
	})
}
