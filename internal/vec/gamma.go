package vec

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// The logarithm of the gamma function has two expansions:
//
//	log Γ(2+f) = (1−γ)·f + Σ (ζ(k)−1)·(−f)^k / k  over k ≥ 2,               for |f| ≤ ½,
//	log Γ(x) = (x−½)·log x − x + log √(2π) + Σ B_2k / (2k·(2k−1)·x^(2k−1))  for large x.
//
// Γ(x+1) = x·Γ(x) extends the first up to gammaSwitch.
const gammaSwitch = 6.5

var (
	gammaSeries = series(27, func(k float64) float64 {
		if k == 0 {
			const euler = 0.57721566490153286061
			return 1 - euler
		}
		return -math.Pow(-1, k) * mathext.Zeta(k+1, 2) / (k + 1)
	})

	// stirlingSeries has the coefficients of 1/x², with the Bernoulli numbers in terms of ζ.
	stirlingSeries = series(12, func(k float64) float64 {
		return 2 * math.Pow(-1, k) * math.Gamma(2*k+1) * mathext.Zeta(2*k+2, 1) / math.Pow(2*math.Pi, 2*k+2)
	})
)

// Lgamma sets dst to log |Γ(x)|. It is fast for positive x.
func Lgamma(dst, x []float64, s Scratch) {
	if looped(dst, x, scalarLgamma) {
		return
	}
	log, n, t, one, u := s[0], s[1], s[2], s[3], s[4]
	Fill(one, 1)
	nearest(n, x)
	gammaRatio(log, x, n, one, t, u)
	SelectLess(log, x, filled(t, gammaSwitch), log, x)
	Log(log, log)

	AddScaled(t, -1, n, x)
	active.polynomial(dst, t, gammaSeries)
	AddProduct(dst, 1, dst, t, log)

	if !(Max(x[:len(dst)]) < gammaSwitch) {
		Div(t, one, x)
		Product(u, 1, t, t)
		active.polynomial(u, u, stirlingSeries)
		AddProduct(u, 1, u, t, filled(n, (math.Log(2*math.Pi)-1)/2))
		Affine(t, 1, x, -0.5)
		Affine(log, 1, log, -1)
		AddProduct(u, 1, t, log, u)
		SelectLess(dst, x, filled(t, gammaSwitch), dst, u)
	}
	Scale(t, -1, x)
	mend(dst, x, t, -leastNormal, scalarLgamma)
}

// gammaRatio sets dst to Γ(x)/Γ(2+x−n), where n is the integer nearest to x and
// x is below gammaSwitch. It overwrites t and u.
func gammaRatio(dst, x, n, one, t, u []float64) {
	AddProduct(dst, 1, x, x, x)
	SelectLess(dst, n, one, dst, x)
	Div(dst, one, dst)
	SelectLess(dst, one, n, one, dst)
	for j := 1.0; j+2 < gammaSwitch; j++ {
		Affine(t, 1, x, -j)
		Product(t, 1, t, dst)
		SelectLess(dst, filled(u, j+1), n, t, dst)
	}
}

func scalarLgamma(x float64) float64 {
	y, _ := math.Lgamma(x)
	return y
}
