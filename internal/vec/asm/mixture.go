package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// mixtures writes the routines that go down the planes of a block, with a few
// registers of particles at a time.
func mixtures(set isa) {
	define(set, "mix", "func(dst, planes []float64, stride int, slopes []float64)", func(r *routine) {
		dst, walk := r.slice("dst"), newPlaneWalk(r)
		r.loop(r.length("dst"), r.lanes, func(e emitter, label string) {
			e.store(dst, walk.down(e, label, func(value, reg.Register) {}))
		})
	})
	define(set, "choose", "func(dst, planes []float64, stride int, slopes, offsets []float64)", func(r *routine) {
		dst, offsets, walk, one := r.slice("dst"), r.slice("offsets"), newPlaneWalk(r), r.single().constant(1)
		r.loop(r.length("dst"), r.lanes/2, func(e emitter, label string) {
			target, count := e.load(dst), e.copy(e.constant(0))
			walk.down(e, label, func(sum value, k reg.Register) {
				edge := e.add(sum, e.broadcast(operand.Mem{Base: offsets, Index: k, Scale: 8}))
				e.increment(count, e.compare(edge, atMost, target), one)
			})
			e.store(dst, count)
		})
	})
}

type planeWalk struct{ planes, stride, slopes, count reg.Register }

func newPlaneWalk(r *routine) planeWalk {
	return planeWalk{r.slice("planes"), build.Load(build.Param("stride"), build.GP64()), r.slice("slopes"), r.length("slopes")}
}

// down returns Σ slopes[k]·plane k, and calls each with every partial sum. There must be a plane.
func (w planeWalk) down(e emitter, label string, each func(sum value, k reg.Register)) value {
	sum, plane, k := e.copy(e.constant(0)), build.GP64(), zeroed()
	build.MOVQ(w.planes, plane)
	build.Label(label + "Plane")
	slope := e.broadcast(operand.Mem{Base: w.slopes, Index: k, Scale: 8})
	for i, x := range e.load(plane) {
		build.VFMADD231PD(x, slope[0], sum[i])
	}
	each(sum, k)
	build.LEAQ(operand.Mem{Base: plane, Index: w.stride, Scale: 8}, plane)
	build.INCQ(k)
	build.CMPQ(k, w.count)
	build.JLT(operand.LabelRef(label + "Plane"))
	return sum
}
