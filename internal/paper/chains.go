package paper

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// chains are of equal length, and have the expectation 0.
type chains [][]float64

func (c chains) draws() int { return len(c) * len(c[0]) }

func (c chains) covariance(lag int) float64 {
	pairs := len(c[0]) - lag
	sum := 0.0
	for _, x := range c {
		sum += floats.Dot(x[:pairs], x[lag:])
	}
	return sum / float64(len(c)*pairs)
}

// autocorrelations are at the lags from 0 to the given one, or to half the length of a chain.
func (c chains) autocorrelations(lags int) []float64 {
	rho := make([]float64, min(lags, len(c[0])/2)+1)
	variance := c.covariance(0)
	for lag := range rho {
		rho[lag] = c.covariance(lag) / variance
	}
	return rho
}

// integratedTime returns 1 + 2Σρ, summed as far as four times itself, and the
// standard error that Madras and Sokal give for such a window. On the field that
// leaves out about 1% of the sum, and a longer window would only add noise.
func (c chains) integratedTime() (tau, stdErr float64) {
	variance := c.covariance(0)
	tau = 1
	lag := 0
	for float64(lag) < 4*tau && lag+1 < len(c[0]) {
		lag++
		tau += 2 * c.covariance(lag) / variance
	}
	return tau, math.Abs(tau) * math.Sqrt(2*float64(2*lag+1)/float64(c.draws()))
}
