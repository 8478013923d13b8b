package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (e emitter) address(base reg.Register, i int) operand.Mem {
	return operand.Mem{Base: base, Index: e.index, Scale: 8, Disp: 8 * e.lanes * i}
}

// load reads the elements at the loop's position. Lanes past the end are zero.
func (e emitter) load(base reg.Register) value {
	v := e.fresh()
	for i, r := range v {
		switch {
		case e.tail == nil:
			build.VMOVUPD(e.address(base, i), r)
		case e.isa == avx512:
			build.VMOVUPD_Z(e.address(base, i), e.tail, r)
		default:
			build.VMASKMOVPD(e.address(base, i), e.tail, r)
		}
	}
	return v
}

func (e emitter) store(base reg.Register, v value) {
	for i := range e.width {
		switch {
		case e.tail == nil:
			build.VMOVUPD(v.at(i), e.address(base, i))
		case e.isa == avx512:
			build.VMOVUPD(v.at(i), e.tail, e.address(base, i))
		default:
			e.storeFew(e.address(base, i), v.at(i).(reg.VecVirtual))
		}
	}
}

// labels counts the calls of storeFew, each of which needs a label of its own.
var labels int

// storeFew stores the one to three lanes of an AVX2 tail. A masked store takes far longer on AMD's processors.
func (e emitter) storeFew(at operand.Mem, v reg.VecVirtual) {
	labels++
	done := fmt.Sprint("stored", labels)
	upper := build.XMM()
	build.VMOVSD(v.AsX(), at)
	build.CMPQ(e.short, operand.I8(-1))
	build.JEQ(operand.LabelRef(done))
	build.VMOVUPD(v.AsX(), at)
	build.CMPQ(e.short, operand.I8(-2))
	build.JEQ(operand.LabelRef(done))
	build.VEXTRACTF128(operand.U8(1), v, upper)
	build.VMOVSD(upper, at.Offset(16))
	build.Label(done)
}

// prefetch asks for the loop's position in each of count arrays.
func (e emitter) prefetch(arrays, count reg.Register) {
	left, array := build.GP64(), build.GP64()
	build.MOVQ(count, left)
	build.Label("prefetch")
	build.DECQ(left)
	build.JS(operand.LabelRef("prefetched"))
	build.MOVQ(operand.Mem{Base: arrays, Index: left, Scale: 8}, array)
	for i := 0; i < e.width; i += 8 / e.lanes {
		build.PREFETCHT1(e.address(array, i))
	}
	build.JMP(operand.LabelRef("prefetch"))
	build.Label("prefetched")
}
