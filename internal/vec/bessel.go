package vec

import "math"

// The modified Bessel function I0 has two expansions:
//
//	I0(x) = Σ (x²/4)^k / k!²                          for small x,
//	I0(x) = e^x / √(2πx) · Σ (2k−1)!!² / (k!·(8x)^k)  for large x.
//
// Both reach full precision at besselSwitch.
const besselSwitch = 20

var (
	// powerSeries[n] has enough coefficients of x² for any x below n+1.
	powerSeries = func() (series [besselSwitch][]float64) {
		for n := range series {
			x := float64(n + 1)
			c := 1.0              // the next coefficient
			term, sum := 1.0, 1.0 // of the series at x
			for k := 1.0; term > 0x1p-55*sum; k++ {
				series[n] = append(series[n], c)
				c /= 4 * k * k
				term *= x * x / (4 * k * k)
				sum += term
			}
		}
		return series
	}()

	// asymptoticSeries has the coefficients of 1/x.
	asymptoticSeries = func() []float64 {
		series := []float64{1 / math.Sqrt(2*math.Pi)}
		for k := 1.0; k < 26; k++ {
			series = append(series, series[len(series)-1]*(2*k-1)*(2*k-1)/(8*k))
		}
		return series
	}()
)

// ScalarLogI0Scaled returns log I0(x) − x, for finite x ≥ 0.
func ScalarLogI0Scaled(x float64) float64 {
	if x < besselSwitch {
		return math.Log(horner(x*x, powerSeries[int(x)])) - x
	}
	return math.Log(horner(1/x, asymptoticSeries) / math.Sqrt(x))
}

// I0OfRoot sets dst to I0(√x), and reports whether every x was small enough for that.
func I0OfRoot(dst, x []float64) bool {
	top := math.Sqrt(Max(x[:len(dst)]))
	if top < besselSwitch {
		active.polynomial(dst, x[:len(dst)], powerSeries[int(top)])
	}
	return top < besselSwitch
}

// LogI0Scaled sets dst to log I0(x) − x where x is finite and x ≥ 0, and to
// anything elsewhere. It uses only the first three slices of the scratch.
func LogI0Scaled(dst, x []float64, s Scratch) {
	if looped(dst, x, logI0ScaledOrNaN) {
		return
	}
	x = x[:len(dst)]
	large, t, limit := s[0], s[1], s[2]
	Product(dst, 1, x, x)
	active.polynomial(dst, dst, powerSeries[besselSwitch-1])
	if Max(x) < besselSwitch {
		Log(dst, dst)
		AddScaled(dst, -1, x, dst)
		return
	}
	Div(t, filled(t, 1), x)
	active.polynomial(large, t, asymptoticSeries)
	Sqrt(t, x)
	Div(large, large, t)
	SelectLess(dst, x, filled(limit, besselSwitch), dst, large)
	Log(dst, dst)
	AddScaled(t, -1, x, dst)
	SelectLess(dst, x, limit, t, dst)
}

func logI0ScaledOrNaN(x float64) float64 {
	if !(x >= 0) {
		return math.NaN()
	}
	return ScalarLogI0Scaled(x)
}
