package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An element describes the instructions that gather values of one size.
type element struct {
	size                         int
	widen                        instruction // indices to lanes of this size
	broadcast, subtract, permute instruction
	get                          func(a, b, c operand.Op)
	compare                      instruction
}

// gathers writes routines that stop at the last whole register and return
// how many elements they did.
func gathers(set isa) {
	define(set, "gather", "func(dst, src []float64, index []int32) int", func(r *routine) {
		gather(r, element{8, build.VPMOVZXDQ, build.VPBROADCASTQ, build.VPSUBQ, build.VPERMI2PD, build.VGATHERQPD, build.VPCMPUQ})
	})
	define(set, "gatherInts", "func(dst, src, index []int32) int", func(r *routine) {
		gather(r, element{4, build.VMOVUPD, build.VPBROADCASTD, build.VPSUBD, build.VPERMI2PS, build.VGATHERDPS, build.VPCMPUD})
	})
}

func gather(r *routine, el element) {
	dst, src, indices := r.slice("dst"), r.slice("src"), r.slice("index")
	lanes, i := 8*r.lanes/el.size, zeroed()
	var window reg.Register
	lastStart := r.length("src")
	if r.isa == avx512 {
		count := build.GP64()
		build.MOVQ(operand.U32(2*lanes), count)
		build.SUBQ(count, lastStart)
		window = el.splat(count)
	}
	strides("next", i, r.length("dst"), lanes, func() {
		at := operand.Mem{Base: indices, Index: i, Scale: 4}
		index, out := r.vector(), r.vector()
		from := operand.Mem{Base: src, Index: index, Scale: uint8(el.size)}
		el.widen(at, index)
		if r.isa == avx2 {
			all := r.vector()
			build.VPCMPEQD(index, index, all)
			build.VXORPD(index, index, out)
			el.get(all, from, out)
		} else {
			// Sorted ancestors mostly fall within two registers of the first
			// one, and a permutation is far cheaper than a gather.
			first, mask := build.GP64(), build.K()
			build.MOVLQSX(at, first)
			build.CMPQ(first, lastStart)
			build.JGT(operand.LabelRef("scattered"))
			el.subtract(el.splat(first), index, out)
			const notLess = 5
			el.compare(operand.U8(notLess), window, out, mask)
			build.KORTESTW(mask, mask)
			build.JNZ(operand.LabelRef("scattered"))
			start, low := operand.Mem{Base: src, Index: first, Scale: uint8(el.size)}, r.vector()
			build.VMOVUPD(start, low)
			el.permute(start.Offset(64), low, out)
			build.JMP(operand.LabelRef("store"))

			build.Label("scattered")
			build.KXNORW(reg.K0, reg.K0, mask)
			build.VXORPD(index, index, out)
			el.get(from, mask, out)
			build.Label("store")
		}
		build.VMOVUPD(out, operand.Mem{Base: dst, Index: i, Scale: uint8(el.size)})
	})
	build.Store(i, build.ReturnIndex(0))
}

// splat returns an AVX-512 register with n in every lane.
func (el element) splat(n reg.GPVirtual) reg.Register {
	v := build.ZMM()
	if el.size == 4 {
		el.broadcast(n.As32(), v)
	} else {
		el.broadcast(n, v)
	}
	return v
}
