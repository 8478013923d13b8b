package dist

import "math"

// hatMean is the least mean for which the hats hold.
const hatMean = 10

// A hat draws a count by Hörmann's transformed rejection (1993), in a time that
// does not grow with the mean. With u uniform on (−½, ½) and s = ½ − |u|, it
// proposes the floor of centre + u·(2a/s + b), whose density is 1/(a/s² + b).
type hat struct {
	a, b, centre float64
	height       float64 // times that density, it is at least the target
	squeeze      float64 // the least chance of acceptance where s ≥ 0.07
}

// poissonHat covers the probabilities. Hörmann's constants alone let them
// through by about 0.5% at some means, so both bounds have a margin.
func poissonHat(mean float64) hat {
	b := 0.931 + 2.53*math.Sqrt(mean)
	return hat{
		a:       0.02483*b - 0.059,
		b:       b,
		centre:  mean + 0.43,
		height:  1.01 * (1.1239 + 1.1328/(b-3.4)),
		squeeze: 0.98 * (0.9277 - 3.6224/(b-2)),
	}
}

// binomialHat covers the probabilities over that of the mode, for p ≤ ½.
func binomialHat(n, p float64) hat {
	sd := math.Sqrt(n * p * (1 - p))
	b := 1.15 + 2.53*sd
	return hat{
		a:       0.0248*b - 0.0873 + 0.01*p,
		b:       b,
		centre:  n*p + 0.5,
		height:  (2.83 + 5.1/b) * sd,
		squeeze: 0.92 - 4.2/b,
	}
}

// propose returns the count for u, and the hat above it.
func (h hat) propose(u float64) (k, cover float64) {
	s := 0.5 - math.Abs(u)
	whole := math.Floor(h.centre) // kept apart, so that a large centre does not round away the fraction
	k = whole + math.Floor(h.centre-whole+u*(2*h.a/s+h.b))
	return k, h.height / (h.a/(s*s) + h.b)
}

func (h hat) draw(r *Rand, logTarget func(k float64) float64) int {
	for {
		u := r.Float64() - 0.5
		v := r.Float64()
		k, cover := h.propose(u)
		squeezed := math.Abs(u) <= 0.43 && v <= h.squeeze
		if squeezed || k >= 0 && math.Log(v*cover) <= logTarget(k) {
			return int(k)
		}
	}
}
