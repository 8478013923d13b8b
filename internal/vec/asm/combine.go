package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// combination writes the routine that adds a linear combination of at least one
// column to dst. A column is a slice and a stride, which is four words.
func combination(set isa) {
	const columns = "[]struct{Data []float64; Stride int}"
	define(set, "combine", "func(dst []float64, columns "+columns+", word int, coefficients []float64)", combine)
}

func combine(r *routine) {
	dst, columns, coefficients := r.slice("dst"), r.slice("columns"), r.slice("coefficients")
	count := r.length("coefficients")
	word := build.Load(build.Param("word"), build.GP64())
	r.loop(r.length("dst"), 6, func(e emitter, label string) {
		sum := e.load(dst)
		column := build.GP64()
		k := zeroed()
		data, offset := build.GP64(), build.GP64()
		build.MOVQ(columns, column)
		build.Label(label + "Column")
		build.MOVQ(operand.Mem{Base: column}, data)
		build.MOVQ(operand.Mem{Base: column, Disp: 24}, offset)
		build.IMULQ(word, offset)
		build.LEAQ(operand.Mem{Base: data, Index: offset, Scale: 8}, data)
		coefficient := e.broadcast(operand.Mem{Base: coefficients, Index: k, Scale: 8})
		for i, x := range e.load(data) {
			build.VFMADD231PD(x, coefficient[0], sum[i])
		}
		build.ADDQ(operand.U8(32), column)
		build.INCQ(k)
		build.CMPQ(k, count)
		build.JLT(operand.LabelRef(label + "Column"))
		e.store(dst, sum)
	})
}
