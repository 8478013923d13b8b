package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A routine is the assembly function being written.
type routine struct {
	isa
	bases map[string]reg.Register
}

// define writes one function. The body must not return.
func define(set isa, name, signature string, body func(*routine)) {
	build.TEXT(name+set.name, attr.NOSPLIT, signature)
	build.Pragma("noescape")
	body(&routine{set, map[string]reg.Register{}})
	build.VZEROUPPER()
	build.RET()
}

// single returns an emitter for code outside any loop.
func (r *routine) single() emitter { return emitter{isa: r.isa, width: 1} }

func (r *routine) slice(name string) reg.Register {
	return build.Load(build.Param(name).Base(), build.GP64())
}

func (r *routine) length(name string) reg.Register {
	return build.Load(build.Param(name).Len(), build.GP64())
}

// scalar returns a float64 parameter in every lane.
func (r *routine) scalar(name string) value { return r.single().broadcast(place(build.Param(name))) }

// place returns the address of a parameter or result. avo's own Load and Store
// move floats with SSE instructions, which stall among AVX ones.
func place(c gotypes.Component) operand.Mem {
	resolved, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return resolved.Addr
}

func zeroed() reg.Register {
	r := build.GP64()
	build.XORQ(r, r)
	return r
}

// strides repeats body while at least stride of the n elements remain.
func strides(label string, index, n reg.Register, stride int, body func()) {
	end := build.GP64()
	build.Label(label)
	build.LEAQ(operand.Mem{Base: index, Disp: stride}, end)
	build.CMPQ(end, n)
	build.JGT(operand.LabelRef(label + "Done"))
	body()
	build.MOVQ(end, index)
	build.JMP(operand.LabelRef(label))
	build.Label(label + "Done")
}

// loop runs body over n elements: width registers at a time, then one at a
// time, then once under a mask. The label tells body's three copies apart. It spoils n.
func (r *routine) loop(n reg.Register, width int, body func(e emitter, label string)) {
	r.namedLoop("", n, width, body)
}

// pass is one of several loops of a routine.
func (r *routine) pass(name string, n reg.Register, width int, body func(emitter)) {
	r.namedLoop(name, n, width, func(e emitter, _ string) { body(e) })
}

func (r *routine) namedLoop(name string, n reg.Register, width int, body func(e emitter, label string)) {
	index := zeroed()
	narrow := emitter{isa: r.isa, width: 1, index: index}
	if width > 1 {
		wide := emitter{isa: r.isa, width: width, index: index}
		strides(name+"wide", index, n, width*r.lanes, func() { body(wide, "wide") })
	}
	strides(name+"narrow", index, n, r.lanes, func() { body(narrow, "narrow") })
	build.SUBQ(index, n)
	build.JZ(operand.LabelRef(name + "done"))
	body(emitter{isa: r.isa, width: 1, index: index, tail: r.firstLanes(n), short: n}, "tail")
	build.Label(name + "done")
}

var maskWindow operand.Mem

// firstLanes returns the mask of the first n lanes. With AVX2 it negates n.
func (r *routine) firstLanes(n reg.Register) reg.Register {
	scratch := build.GP64()
	if r.isa == avx512 {
		mask := build.K()
		build.XORQ(scratch, scratch)
		build.BTSQ(n, scratch)
		build.DECQ(scratch)
		build.KMOVB(scratch.As32(), mask)
		return mask
	}
	if maskWindow.Base == nil {
		maskWindow = build.GLOBL("maskWindow", attr.RODATA|attr.NOPTR)
		for i := range 8 {
			build.DATA(8*i, operand.U64(uint64(1-i/4)<<63))
		}
	}
	mask := build.YMM()
	build.LEAQ(maskWindow, scratch)
	build.NEGQ(n)
	build.VMOVUPD(operand.Mem{Base: scratch, Index: n, Scale: 8, Disp: 32}, mask)
	return mask
}

// elementwise maps the input slices to the output slices, over the length of
// the first output. It loads every input before it stores, so they may alias.
func (r *routine) elementwise(outputs, inputs []string, width int, f func(e emitter, in []value) []value) {
	for _, name := range append(inputs, outputs...) {
		if r.bases[name] == nil {
			r.bases[name] = r.slice(name)
		}
	}
	r.loop(r.length(outputs[0]), width, func(e emitter, _ string) {
		var in []value
		for _, name := range inputs {
			in = append(in, e.load(r.bases[name]))
		}
		for i, v := range f(e, in) {
			e.store(r.bases[outputs[i]], v)
		}
	})
}

// toDst is elementwise with the one output dst.
func (r *routine) toDst(inputs []string, width int, f func(e emitter, in []value) value) {
	r.elementwise([]string{"dst"}, inputs, width, func(e emitter, in []value) []value { return []value{f(e, in)} })
}

// fit returns the width for a loop that needs the given number of registers
// for each register of its input. A long calculation is about as fast as it is wide.
func (r *routine) fit(registers int) int {
	if r.isa == avx512 {
		return min(4, 28/registers)
	}
	return max(1, min(4, 15/registers))
}
