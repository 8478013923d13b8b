package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const edgeGroup = 8

func searches(set isa) {
	define(set, "search", "func(dst []int32, edges, points []float64, start int) int", search)
	define(set, "rank", "func(dst []int32, edges *[64]float64, points []float64)", rank)
}

// search takes sixteen sorted points at a time, and counts the edges at or below each
// without a branch, from where the last sixteen ended. It returns how many points it did.
func search(r *routine) {
	const together = 16
	dst, edges, src := r.slice("dst"), r.slice("edges"), r.slice("points")
	j := build.Load(build.Param("start"), build.GP64())
	e := emitter{isa: r.isa, width: together / r.lanes, index: zeroed()}
	one := e.constant(1)
	strides("next", e.index, r.length("dst"), together, func() {
		points := e.load(src)
		last, passed := build.XMM(), build.XMM()
		build.VMOVSD(e.address(src, 0).Offset(8*(together-1)), last)
		build.VCVTSI2SDQ(j, last, passed)
		counts := e.copy(e.broadcast(passed))
		build.Label("group")
		for k := range edgeGroup {
			edge := e.broadcast(operand.Mem{Base: edges, Index: j, Scale: 8, Disp: 8 * k})
			for i := range points {
				r.single().increment(counts[i:], r.single().compare(edge, atMost, points[i:]), one)
			}
		}
		build.ADDQ(operand.U8(edgeGroup), j)
		build.VUCOMISD(operand.Mem{Base: edges, Index: j, Scale: 8, Disp: -8}, last)
		build.JCC(operand.LabelRef("group"))
		build.SUBQ(operand.U8(edgeGroup), j)
		for i, count := range counts {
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

// rank compares each point with the last edges of all groups, and then with one whole group.
func rank(r *routine) {
	dst, src := r.slice("dst"), r.slice("points")
	edges := build.Load(build.Param("edges"), build.GP64())
	e := emitter{isa: r.isa, width: edgeGroup / r.lanes, index: zeroed()}
	ends := build.AllocLocal(8 * edgeGroup)
	word := build.GP64()
	for k := range edgeGroup {
		build.MOVQ(operand.Mem{Base: edges, Disp: 8 * (edgeGroup*(k+1) - 1)}, word)
		build.MOVQ(word, ends.Offset(8*k))
	}
	first := build.GP64()
	build.LEAQ(ends, first)
	coarse := e.load(first)
	i := zeroed()
	strides("next", i, r.length("dst"), 1, func() {
		point := e.broadcast(operand.Mem{Base: src, Index: i, Scale: 8})
		e.index = e.countEight(e.compare(coarse, atMost, point))
		build.ANDQ(operand.U8(edgeGroup-1), e.index) // in bounds, whatever the point
		build.SHLQ(operand.U8(3), e.index)
		build.ADDQ(e.countEight(e.compare(e.load(edges), atMost, point)), e.index)
		build.MOVL(e.index.(reg.GPVirtual).As32(), operand.Mem{Base: dst, Index: i, Scale: 4})
	})
}

// countEight returns how many of eight lanes meet a condition, which it spoils.
func (e emitter) countEight(condition value) reg.Register {
	count := build.GP64()
	if e.isa == avx512 {
		build.KMOVB(condition[0], count.As32())
	} else {
		build.VBLENDPS(operand.U8(0x55), condition[1], condition[0], condition[0])
		build.VMOVMSKPS(condition[0], count.As32())
	}
	build.POPCNTQ(count, count)
	return count
}
