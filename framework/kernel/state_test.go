package kernel

import "testing"

type celsius float64

func (celsius) String() string { return "warm" }

func TestOnlyFloat64IsReal(t *testing.T) {
	for _, state := range []State{StateOf[float64]("float64", 1, 0), StateOf[celsius]("celsius", 1, 0)} {
		if !state.Real {
			t.Errorf("%s is not real", state.Name)
		}
	}
	for _, state := range []State{
		StateOf[float32]("float32", 1, 0),
		StateOf[int]("int", 1, 0),
		StateOf[[1]float64]("an array", 1, 0),
	} {
		if state.Real {
			t.Errorf("%s is real", state.Name)
		}
	}
}
