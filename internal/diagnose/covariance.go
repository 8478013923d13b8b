package diagnose

import (
	"math/bits"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
)

// Autocorrelation returns the autocorrelation of a quantity at lags 0 to maxLag,
// counted in kept draws: the autocovariance about each chain's own mean,
// averaged over chains, divided by its value at lag 0. The result has no more
// entries than a chain has kept draws. They are NaN if every chain is constant.
func (r *Recorder) Autocorrelation(quantity, maxLag int) []float64 {
	if maxLag < 0 || len(r.chains) == 0 || r.kept == 0 {
		return nil
	}
	x := make([]float64, len(r.chains)*r.kept)
	r.keptDraws(x, quantity)
	c := newCovariance(len(r.chains), r.kept)
	c.load(x)
	variance := c.at(0)
	correlations := make([]float64, min(maxLag, r.kept-1)+1)
	for lag := range correlations {
		correlations[lag] = c.at(lag) / variance
	}
	return correlations
}

// directLags is how many lags are summed directly. Chains that mix well need no
// more, and so many cost less than a Fourier transform.
const directLags = 64

// A covariance gives the mean autocovariance of some chains of equal length.
type covariance struct {
	length  int
	means   []float64 // of each chain, less the first value of the first chain
	centred []float64 // chain after chain, each less its mean

	transformed     bool // whether products is up to date
	fft             *fourier.FFT
	products        []float64
	spectrum, power []complex128
}

func newCovariance(chains, length int) *covariance {
	return &covariance{length: length, means: make([]float64, chains), centred: make([]float64, chains*length)}
}

// load takes new chains, one after another in x. A constant chain is centred
// to exactly zero.
func (c *covariance) load(x []float64) {
	c.transformed = false
	for i := range c.means {
		values := x[i*c.length:][:c.length]
		centred := c.chain(i)
		first := values[0]
		mean := 0.0
		for _, v := range values {
			mean += v - first
		}
		mean /= float64(c.length)
		for k, v := range values {
			centred[k] = v - first - mean
		}
		c.means[i] = first - x[0] + mean
	}
}

func (c *covariance) chain(i int) []float64 { return c.centred[i*c.length:][:c.length] }

// at returns the autocovariance at a lag below the length. Its divisor is the
// length at every lag.
func (c *covariance) at(lag int) float64 {
	if lag >= directLags {
		if !c.transformed {
			c.transform()
		}
		return c.products[lag] / float64(len(c.products)) / float64(len(c.centred))
	}
	var sum float64
	for i := range c.means {
		x := c.chain(i)
		sum += floats.Dot(x[lag:], x[:len(x)-lag])
	}
	return sum / float64(len(c.centred))
}

// transform finds the sums of products at all lags, times len(c.products), by
// inverting the total power spectrum. Padding with zeros to at least twice the
// length keeps the products from wrapping round.
func (c *covariance) transform() {
	if c.fft == nil {
		n := 1 << bits.Len(uint(2*c.length-1))
		c.fft = fourier.NewFFT(n)
		c.products = make([]float64, n)
		c.spectrum, c.power = make([]complex128, n/2+1), make([]complex128, n/2+1)
	}
	clear(c.power)
	clear(c.products)
	for i := range c.means {
		copy(c.products, c.chain(i))
		for k, z := range c.fft.Coefficients(c.spectrum, c.products) {
			c.power[k] += complex(real(z)*real(z)+imag(z)*imag(z), 0)
		}
	}
	c.fft.Sequence(c.products, c.power)
	c.transformed = true
}
