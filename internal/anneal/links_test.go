package anneal

import "testing"

func TestThePowerOfATermAtEachStep(t *testing.T) {
	const b = 0.25
	for name, c := range map[string]struct {
		link   link
		powers []float64 // at steps 1 to 4
	}{
		"a factor that is drawn from": {link{enters: 1, leaves: never}, []float64{1, 1, 1, 1}},
		"a factor that is weighed by": {link{enters: 1, leaves: never, gradual: true}, []float64{b, 1, 1, 1}},
		"a proposal":                  {link{enters: 1, leaves: 1}, []float64{1 - b, onlyZeros, onlyZeros, onlyZeros}},
		"a look-ahead":                {link{enters: 1, leaves: 3, gradual: true}, []float64{b, 1, 1 - b, onlyZeros}},
	} {
		if c.link.phase(0) != absent {
			t.Errorf("%s is there before it enters", name)
		}
		for i, want := range c.powers {
			if got := c.link.phase(int32(i + 1)).power(b); got != want {
				t.Errorf("%s has the power %g at step %d, and not %g", name, got, i+1, want)
			}
		}
	}
}
