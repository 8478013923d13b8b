package mcmc

import (
	"slices"
	"testing"
)

// The blocks are the variables of the path graph 0–1–2–3–4, and each reads its neighbours.
func TestBlocksShareAWaveOnlyIfTheirOrderCannotMatter(t *testing.T) {
	for _, c := range []struct{ order, waves []int }{
		{order: []int{0, 1, 2, 3, 4}, waves: []int{0, 1, 2, 3, 4}},
		{order: []int{0, 2, 4, 1, 3}, waves: []int{0, 0, 0, 1, 1}},
		{order: []int{0, 1, 4, 3, 2}, waves: []int{0, 1, 0, 1, 2}},
	} {
		turns := turns{written: make([]int, 5), read: make([]int, 5)}
		var waves []int
		for _, v := range c.order {
			neighbours := slices.DeleteFunc([]int32{int32(v - 1), int32(v + 1)}, func(u int32) bool { return u < 0 || u > 4 })
			waves = append(waves, turns.take([]int32{int32(v)}, neighbours))
		}
		if !slices.Equal(waves, c.waves) {
			t.Errorf("the order %v has the waves %v", c.order, waves)
		}
	}
}

// A proposal may read a variable whose own block does not read back.
func TestABlockWaitsForAWriteAndForARead(t *testing.T) {
	turns := turns{written: make([]int, 3), read: make([]int, 3)}
	first := turns.take([]int32{0}, nil)
	reader := turns.take([]int32{1}, []int32{0, 2})
	writer := turns.take([]int32{2}, nil)
	if first != 0 || reader != 1 || writer != 2 {
		t.Errorf("the waves are %d, %d and %d", first, reader, writer)
	}
}
