package diagnose

import (
	"reflect"
	"testing"
)

func TestARestoredChainGoesOnAsIfNeverStopped(t *testing.T) {
	const draws, quantities = 23, 2
	add := func(r *Recorder, from, to int) {
		for draw := from; draw < to; draw++ {
			r.Add(0, []float64{float64(draw * draw % 7), 1 / float64(draw+1)})
		}
	}
	for _, stride := range []int{1, 4} {
		whole := New(1, draws, quantities, stride)
		add(whole, 0, draws)
		for stop := range draws + 1 {
			stopped := New(1, draws, quantities, stride)
			add(stopped, 0, stop)
			state := stopped.State(0)
			if err := state.Check(quantities, stride); err != nil {
				t.Fatalf("stride %d, %d draws: %v", stride, stop, err)
			}
			resumed := New(1, draws, quantities, stride)
			resumed.Restore(0, state)
			add(resumed, stop, draws)
			if !reflect.DeepEqual(resumed, whole) {
				t.Fatalf("stride %d: stopping after %d draws changes the result", stride, stop)
			}
		}
	}
}

func TestAStateOfOtherSizesIsRefused(t *testing.T) {
	const quantities, stride = 2, 4
	r := New(1, 9, quantities, stride)
	for range 9 {
		r.Add(0, []float64{1, 2})
	}
	for name, spoil := range map[string]func(*State){
		"negative draws": func(s *State) { s.Draws = -1 },
		"more draws":     func(s *State) { s.Draws += stride },
		"origin":         func(s *State) { s.Origin = s.Origin[1:] },
		"mean":           func(s *State) { s.Mean = s.Mean[1:] },
		"squares":        func(s *State) { s.Squares = s.Squares[1:] },
		"sums":           func(s *State) { s.Sums = s.Sums[1:] },
	} {
		state := r.State(0)
		spoil(&state)
		if state.Check(quantities, stride) == nil {
			t.Errorf("%s: accepted", name)
		}
	}
	if r.State(0).Check(quantities, 0) == nil {
		t.Error("a stride of 0 was accepted")
	}
}
