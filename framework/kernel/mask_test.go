package kernel

import (
	"math"
	"testing"
)

func TestMasks(t *testing.T) {
	x, y := []float64{2, 1, 0, math.NaN(), -1}, []float64{1, 1, 1, 1, 1}
	b := NewBlock(16, 0, 0)
	b.Len = len(x)
	less, atMost, equal := b.Less(x, y), b.AtMost(x, y), b.Equal(x, y)
	and, or, not, chosen := b.And(atMost, equal), b.Or(less, equal), b.Not(less), b.Select(less, x, y)
	for i := range x {
		got := [...]bool{less.At(i), atMost.At(i), equal.At(i), and.At(i), or.At(i), not.At(i), chosen[i] == x[i]}
		want := [...]bool{x[i] < 1, x[i] <= 1, x[i] == 1, x[i] == 1, x[i] <= 1, !(x[i] < 1), x[i] <= 1}
		if got != want {
			t.Errorf("for %v: got %v, want %v", x[i], got, want)
		}
	}
	m := b.And(less, equal)
	for _, v := range []bool{true, false} {
		m.Set(2, v)
		if m.At(2) != v || m.Any() != v || b.Not(m).At(2) == v {
			t.Errorf("Set(2, %v) gave %x", v, m)
		}
	}
	everyMethod := func() {
		b.Bind(0)
		b.Select(b.Not(b.Or(b.Less(x, y), b.And(b.AtMost(x, y), b.Equal(x, y)))), x, y)
	}
	if n := testing.AllocsPerRun(3, everyMethod); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
