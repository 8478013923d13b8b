package dist

import (
	"fmt"
	"math"
	"testing"
)

// Rejection is exact if the hat is above the target, and the squeeze below it.
func TestHatsEncloseTheirTargets(t *testing.T) {
	check := func(name string, h hat, logTarget func(float64) float64) {
		over, under := 0.0, math.Inf(1)
		for u := -0.49975; u < 0.5; u += 0.0005 {
			k, cover := h.propose(u)
			chance := 0.0
			if k >= 0 {
				chance = math.Exp(logTarget(k)) / cover
			}
			over = max(over, chance)
			if math.Abs(u) <= 0.43 {
				under = min(under, chance)
			}
		}
		if !(over <= 1 && under >= h.squeeze) {
			t.Errorf("%s: the chance of acceptance is from %g to %g, and the squeeze is %g",
				name, under, over, h.squeeze)
		}
	}
	for mean := float64(hatMean); mean < maxCount; mean *= 1 + mean/(mean+1000) {
		check(fmt.Sprint(Poisson{mean}), poissonHat(mean), Poisson{mean}.logProb)
		for _, p := range []float64{1e-6, 0.2, 0.5} {
			if n := math.Ceil(mean / p); n <= maxCount {
				d := Binomial{int(n), p}
				check(fmt.Sprint(d), binomialHat(n, p), d.overMode)
			}
		}
	}
}
