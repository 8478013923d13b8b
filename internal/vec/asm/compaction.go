package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// compaction writes the routines that pack the lanes of rejected trials
// together and spread their new results back.
func compaction(set isa) {
	define(set, "pack", "func(packed, src, trials []float64) int", func(r *routine) {
		src := r.slice("src")
		eachRejection(r, "packShuffles", func(lane, rank int) (int, int) { return rank, lane },
			func(e emitter, _, mask value, shuffle, packed operand.Mem) {
				v := e.load(src)[0]
				if set == avx512 {
					build.VCOMPRESSPD_Z(v, mask[0], v)
				} else {
					permute(v, shuffle)
				}
				build.VMOVUPD(v, packed)
			})
	})
	define(set, "unpack", "func(trials, packed []float64) int", func(r *routine) {
		eachRejection(r, "unpackShuffles", func(lane, rank int) (int, int) { return lane, rank },
			func(e emitter, trials, mask value, shuffle, packed operand.Mem) {
				v := e.fresh()
				build.VMOVUPD(packed, v[0])
				if set == avx512 {
					build.VEXPANDPD_Z(v[0], mask[0], v[0])
				} else {
					permute(v[0], shuffle)
				}
				e.store(r.bases["trials"], e.choose(mask, v, trials))
			})
	})
}

func permute(v reg.Register, shuffle operand.Mem) {
	order := build.YMM()
	build.VMOVUPD(shuffle, order)
	build.VPERMPS(v, order, v)
}

// eachRejection loops over trials with the mask of the rejected lanes and
// their place in packed, and returns their number. AVX2 has no instruction to
// move lanes by a mask, so move fills a table of shuffles: it maps a rejected
// lane and its rank among them to a destination and a source.
func eachRejection(r *routine, name string, move func(lane, rank int) (to, from int),
	body func(e emitter, trials, mask value, shuffle, packed operand.Mem)) {
	r.bases["trials"] = r.slice("trials")
	packed := r.slice("packed")
	count := zeroed()
	mark := r.single().constant(rejected)
	table := build.GP64()
	if r.isa == avx2 {
		build.LEAQ(shuffles(name, move), table)
	}
	r.loop(r.length("trials"), 1, func(e emitter, _ string) {
		trials := e.load(r.bases["trials"])
		mask := e.compare(trials, equal, mark)
		bits := build.GP64()
		if r.isa == avx512 {
			build.KMOVB(mask[0], bits.As32())
		} else {
			build.VMOVMSKPD(mask[0], bits.As32())
			build.SHLQ(operand.U8(2), bits) // a row of the table is four words
		}
		shuffle := operand.Mem{Base: table, Index: bits, Scale: 8}
		body(e, trials, mask, shuffle, operand.Mem{Base: packed, Index: count, Scale: 8})
		build.POPCNTQ(bits, bits)
		build.ADDQ(bits, count)
	})
	build.Store(count, build.ReturnIndex(0))
}

func shuffles(name string, move func(lane, rank int) (to, from int)) operand.Mem {
	table := build.GLOBL(name, attr.RODATA|attr.NOPTR)
	for mask := range 16 {
		var sources [4]uint64
		rank := 0
		for lane := range 4 {
			if mask>>lane&1 == 1 {
				to, from := move(lane, rank)
				sources[to] = uint64(from)
				rank++
			}
		}
		for lane, from := range sources {
			build.DATA(32*mask+8*lane, operand.U64(2*from|(2*from+1)<<32))
		}
	}
	return table
}
