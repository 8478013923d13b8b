//go:build !purego

package vec

import "golang.org/x/sys/cpu"

// available lists what this processor can run, fastest first.
func available() []routines {
	switch x86 := cpu.X86; {
	case !x86.HasAVX2 || !x86.HasFMA || !x86.HasPOPCNT:
		return []routines{plain}
	case !x86.HasAVX512F || !x86.HasAVX512DQ || !x86.HasAVX512VL:
		return []routines{avx2, plain}
	}
	return []routines{avx512, avx2, plain}
}

var avx512 = routines{
	name: "AVX-512",
	fill: fillAVX512, affine: affineAVX512, addScaled: addScaledAVX512,
	product: productAVX512, addProduct: addProductAVX512,
	div: divAVX512, sqrt: sqrtAVX512, squaredNorm: squaredNormAVX512,
	selectLess: selectLessAVX512, polynomial: polynomialAVX512,
	less: lessAVX512, atMost: atMostAVX512, equal: equalAVX512, and: andAVX512,
	or: orAVX512, andXor: andXorAVX512, blend: blendAVX512,
	extreme: extremeAVX512, floor: floorAVX512, ceil: ceilAVX512, trunc: truncAVX512,
	exp: expAVX512, log: logAVX512, sinCos: sinCosAVX512,
	max: maxAVX512, min: minAVX512, sums: sumsAVX512,
	uniform: uniformAVX512, boxMuller: boxMullerAVX512,
	vonMisesTrial: vonMisesTrialAVX512, vonMisesTurn: vonMisesTurnAVX512, pack: packAVX512, unpack: unpackAVX512,
	gather: gatherAMD64, gatherInts: gatherIntsAMD64, search: searchAVX512, rank: rankAVX512,
	mix: mixAVX512, choose: chooseAVX512, mixNarrow: mixNarrowAVX512, chooseNarrow: chooseNarrowAVX512,
	combine: combineAVX512,
}

var avx2 = routines{
	name: "AVX2",
	fill: fillAVX2, affine: affineAVX2, addScaled: addScaledAVX2, product: productAVX2, addProduct: addProductAVX2,
	div: divAVX2, sqrt: sqrtAVX2, squaredNorm: squaredNormAVX2, selectLess: selectLessAVX2, polynomial: polynomialAVX2,
	less: lessAVX2, atMost: atMostAVX2, equal: equalAVX2, and: andAVX2, or: orAVX2, andXor: andXorAVX2, blend: blendAVX2,
	extreme: extremeAVX2, floor: floorAVX2, ceil: ceilAVX2, trunc: truncAVX2,
	exp: expAVX2, log: logAVX2, sinCos: sinCosAVX2,
	max: maxAVX2, min: minAVX2, sums: sumsAVX2,
	uniform: uniformAVX2, boxMuller: boxMullerAVX2,
	vonMisesTrial: vonMisesTrialAVX2, vonMisesTurn: vonMisesTurnAVX2, pack: packAVX2, unpack: unpackAVX2,
	gather: gatherAMD64, gatherInts: gatherIntsAMD64, search: searchAVX2, rank: rankAVX2,
	mix: mixAVX2, choose: chooseAVX2, mixNarrow: mixNarrowAVX2, chooseNarrow: chooseNarrowAVX2,
	combine: combineAVX2,
}
