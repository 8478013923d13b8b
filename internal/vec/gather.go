package vec

// Gather sets dst[i] to src[index[i]]. It is fastest when index is sorted.
// dst must not overlap src. The indices must be in range: that is not checked.
func Gather(dst, src []float64, index []int32) {
	index = index[:len(dst)]
	done := active.gather(dst, src, index)
	gatherGo(dst[done:], src, index[done:])
}

// GatherInts is Gather for indices.
func GatherInts(dst, src, index []int32) {
	index = index[:len(dst)]
	done := active.gatherInts(dst, src, index)
	gatherGo(dst[done:], src, index[done:])
}

func gatherGo[T float64 | int32](dst, src []T, index []int32) int {
	for i, j := range index {
		dst[i] = src[j]
	}
	return len(index)
}
