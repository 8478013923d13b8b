package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// mixtures writes the routines that go down the planes of a block, with a few
// registers of particles at a time. There must be at least one plane, and planes
// are read in whole registers.
func mixtures(set isa) {
	mixture(set, "", "float64", 8)
	mixture(set, "Narrow", "float32", 4)
}

func mixture(set isa, suffix, element string, size uint8) {
	start := "func(dst []float64, planes []" + element + ", starts []int, "
	define(set, "mix"+suffix, start+"slopes []float64)", func(r *routine) {
		dst := r.slice("dst")
		walk := newPlaneWalk(r, size)
		r.loop(r.length("dst"), 2*r.lanes-4, func(e emitter, label string) {
			e.store(dst, walk.down(e, label, func(value, reg.Register) {}))
		})
	})
	define(set, "choose"+suffix, start+"slopes, offsets []float64)", func(r *routine) {
		dst, offsets := r.slice("dst"), r.slice("offsets")
		walk := newPlaneWalk(r, size)
		one := r.single().constant(1)
		r.loop(r.length("dst"), r.lanes/2, func(e emitter, label string) {
			target := e.load(dst)
			count := e.copy(e.constant(0))
			walk.down(e, label, func(sum value, k reg.Register) {
				edge := e.add(sum, e.broadcast(operand.Mem{Base: offsets, Index: k, Scale: 8}))
				below := e.compare(edge, atMost, target)
				e.jumpIfNone(below, label+"Walked")
				e.increment(count, below, one)
			})
			e.store(dst, count)
		})
	})
}

type planeWalk struct {
	planes, starts, slopes, count reg.Register
	size                          uint8 // of an element
}

func newPlaneWalk(r *routine, size uint8) planeWalk {
	return planeWalk{
		planes: r.slice("planes"),
		starts: r.slice("starts"),
		slopes: r.slice("slopes"),
		count:  r.length("slopes"),
		size:   size,
	}
}

// down returns Σ slopes[k]·plane k, and calls each with every partial sum.
func (w planeWalk) down(e emitter, label string, each func(sum value, k reg.Register)) value {
	sum := e.copy(e.constant(0))
	plane := build.GP64()
	k := zeroed()
	build.Label(label + "Plane")
	build.MOVQ(operand.Mem{Base: w.starts, Index: k, Scale: 8}, plane)
	build.LEAQ(operand.Mem{Base: w.planes, Index: plane, Scale: w.size}, plane)
	slope := e.broadcast(operand.Mem{Base: w.slopes, Index: k, Scale: 8})
	for i := range e.width {
		x := e.vector()
		at := operand.Mem{Base: plane, Index: e.index, Scale: w.size, Disp: int(w.size) * e.lanes * i}
		if w.size == 4 {
			build.VCVTPS2PD(at, x)
		} else {
			build.VMOVUPD(at, x)
		}
		build.VFMADD231PD(x, slope[0], sum[i])
	}
	each(sum, k)
	build.INCQ(k)
	build.CMPQ(k, w.count)
	build.JLT(operand.LabelRef(label + "Plane"))
	build.Label(label + "Walked")
	return sum
}

// jumpIfNone jumps if the condition holds in no lane.
func (e emitter) jumpIfNone(condition value, label string) {
	some := condition[0]
	for _, other := range condition[1:] {
		both := emitter{isa: e.isa, width: 1}.conditions()[0]
		if e.isa == avx512 {
			build.KORB(some, other, both)
		} else {
			build.VORPD(some, other, both)
		}
		some = both
	}
	if e.isa == avx512 {
		build.KORTESTB(some, some)
	} else {
		build.VTESTPD(some, some)
	}
	build.JZ(operand.LabelRef(label))
}
