package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The searches take sixteen points at a time, and count the edges at or below
// each without a branch. They return how many points they did.
const searchPoints, edgeGroup = 16, 8

func search(set isa) {
	// For sorted points, the count goes on from where the last sixteen ended.
	define(set, "search", "func(dst []int32, edges, points []float64, start int) int", func(r *routine) {
		edges, src := r.slice("edges"), r.slice("points")
		j := build.Load(build.Param("start"), build.GP64())
		eachSixteen(r, func(e emitter, one value) value {
			p, last, passed := e.load(src), build.XMM(), build.XMM()
			build.VMOVSD(e.address(src, 0).Offset(8*(searchPoints-1)), last)
			build.VCVTSI2SDQ(j, last, passed)
			count := e.copy(e.broadcast(passed))
			build.Label("group")
			countGroup(r, count, p, one, edges, j)
			build.ADDQ(operand.U8(edgeGroup), j)
			build.VUCOMISD(operand.Mem{Base: edges, Index: j, Scale: 8, Disp: -8}, last)
			build.JCC(operand.LabelRef("group"))
			build.SUBQ(operand.U8(edgeGroup), j)
			return count
		})
	})
	define(set, "rank", "func(dst []int32, edges, points []float64) int", func(r *routine) {
		edges, src, n := r.slice("edges"), r.slice("points"), r.length("edges")
		eachSixteen(r, func(e emitter, one value) value {
			p, count, j := e.load(src), e.copy(e.constant(0)), zeroed()
			strides("group", j, n, edgeGroup, func() { countGroup(r, count, p, one, edges, j) })
			return count
		})
	})
}

func eachSixteen(r *routine, counts func(e emitter, one value) value) {
	dst, e := r.slice("dst"), emitter{isa: r.isa, width: searchPoints / r.lanes, index: zeroed()}
	one := e.constant(1)
	strides("next", e.index, r.length("dst"), searchPoints, func() {
		for i, count := range counts(e, one) {
			convert, ints := build.VCVTTPD2DQ, build.YMM()
			if r.isa == avx2 {
				convert, ints = build.VCVTTPD2DQY, build.XMM()
			}
			convert(count, ints)
			build.VMOVUPD(ints, operand.Mem{Base: dst, Index: e.index, Scale: 4, Disp: 4 * r.lanes * i})
		}
	})
	build.Store(e.index, build.ReturnIndex(0))
}

// countGroup adds to count the edges of the group at j that are at or below p.
func countGroup(r *routine, count, p, one value, edges, j reg.Register) {
	for k := range edgeGroup {
		edge := r.single().broadcast(operand.Mem{Base: edges, Index: j, Scale: 8, Disp: 8 * k})
		for i := range p {
			r.single().increment(count[i:], r.single().compare(edge, atMost, p[i:]), one)
		}
	}
}
