package vec

// Gather sets dst[i] to src[index[i]]. dst must not overlap src. The indices
// must be in range: that is not checked.
func Gather(dst, src []float64, index []int32) { active.gather(dst, src, index[:len(dst)]) }

// GatherInts is Gather for indices.
func GatherInts(dst, src, index []int32) { active.gatherInts(dst, src, index[:len(dst)]) }

func gatherGo[T float64 | int32](dst, src []T, index []int32) {
	for i, j := range index {
		dst[i] = src[j]
	}
}
