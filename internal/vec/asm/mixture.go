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
	define(set, "mix"+suffix, "func(dst []float64, planes []"+element+", starts []int, slopes []float64)", func(r *routine) {
		dst, walk := r.slice("dst"), newPlaneWalk(r, size)
		r.loop(r.length("dst"), 2*r.lanes-4, func(e emitter, label string) {
			e.store(dst, walk.down(e, label, func(value, reg.Register) {}))
		})
	})
	define(set, "choose"+suffix, "func(dst []float64, planes []"+element+", starts []int, slopes, offsets []float64)", func(r *routine) {
		dst, offsets, walk, one := r.slice("dst"), r.slice("offsets"), newPlaneWalk(r, size), r.single().constant(1)
		r.loop(r.length("dst"), r.lanes/2, func(e emitter, label string) {
			target, count := e.load(dst), e.copy(e.constant(0))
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
	return planeWalk{r.slice("planes"), r.slice("starts"), r.slice("slopes"), r.length("slopes"), size}
}

// down returns Σ slopes[k]·plane k, and calls each with every partial sum.
func (w planeWalk) down(e emitter, label string, each func(sum value, k reg.Register)) value {
	sum, plane, k := e.copy(e.constant(0)), build.GP64(), zeroed()
	build.Label(label + "Plane")
	build.MOVQ(operand.Mem{Base: w.starts, Index: k, Scale: 8}, plane)
	build.LEAQ(operand.Mem{Base: w.planes, Index: plane, Scale: w.size}, plane)
	slope := e.broadcast(operand.Mem{Base: w.slopes, Index: k, Scale: 8})
	for i := range e.width {
		x, at := e.vector(), operand.Mem{Base: plane, Index: e.index, Scale: w.size, Disp: int(w.size) * e.lanes * i}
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
		if both := (emitter{isa: e.isa, width: 1}).conditions()[0]; e.isa == avx512 {
			build.KORB(some, other, both)
			some = both
		} else {
			build.VORPD(some, other, both)
			some = both
		}
	}
	if e.isa == avx512 {
		build.KORTESTB(some, some)
	} else {
		build.VTESTPD(some, some)
	}
	build.JZ(operand.LabelRef(label))
}
