package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// gathers writes routines that both instruction sets share. They use plain
// moves, which measured faster than the gather instructions and as fast as
// permuting a window of the source.
func gathers() {
	gather("gatherAMD64", "func(dst, src []float64, index []int32)", 8)
	gather("gatherIntsAMD64", "func(dst, src, index []int32)", 4)
}

func gather(name, signature string, size int) {
	build.TEXT(name, attr.NOSPLIT, signature)
	build.Pragma("noescape")
	var r routine
	dst, src, indices := r.slice("dst"), r.slice("src"), r.slice("index")
	n := r.length("dst")
	i := zeroed()
	one := func(k int) {
		j := build.GP64()
		build.MOVL(operand.Mem{Base: indices, Index: i, Scale: 4, Disp: 4 * k}, j.As32())
		if k == 0 {
			// Sorted indices go along the source, which is often not in any cache.
			const ahead = 2048
			build.PREFETCHT0(operand.Mem{Base: src, Index: j, Scale: uint8(size), Disp: ahead})
			build.PREFETCHT0(operand.Mem{Base: dst, Index: i, Scale: uint8(size), Disp: ahead})
		}
		move, v := build.MOVQ, reg.Register(j)
		if size == 4 {
			move, v = build.MOVL, j.As32()
		}
		move(operand.Mem{Base: src, Index: j, Scale: uint8(size)}, v)
		move(v, operand.Mem{Base: dst, Index: i, Scale: uint8(size), Disp: size * k})
	}
	strides("eight", i, n, 8, func() {
		for k := range 8 {
			one(k)
		}
	})
	strides("one", i, n, 1, func() { one(0) })
	build.RET()
}
