package kernel

import (
	"math"

	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// Each Draw method draws the argument at a position from the distribution of
// that name in package dist, and reports whether every particle's parameters
// were valid. Invalid ones spoil only their own particle.

// The limits of package dist.
const (
	minDraw  = 0x1p-1022
	minShape = 1e-300
	maxShape = 1e15
	maxScale = 1e75
	maxTail  = 1e150
	maxKappa = 1e150
	maxCount = min(1e15, math.MaxInt/2)
)

// DrawNormal draws an argument, and reports whether every sigma was positive
// and every draw finite.
func (b *Block) DrawNormal(position int, mu, sigma []float64) bool {
	x := b.real(position)
	z := b.normals()
	vec.AddProduct(x, 1, sigma, z, mu)
	vec.AddProduct(z, 0, x, x, b.Affine(-1, sigma, 0)) // −sigma, or NaN where x is not finite
	return vec.Max(z) < 0
}

// DrawLogNormal draws from [dist.LogNormal].
func (b *Block) DrawLogNormal(position int, mu, sigma []float64) bool {
	x := b.real(position)
	vec.AddProduct(x, 1, sigma, b.normals(), mu)
	vec.Exp(x, x, 0)
	b.clamp(x, minDraw, math.MaxFloat64)
	return b.validPlace(mu, sigma)
}

// DrawUniform draws from [dist.Uniform].
func (b *Block) DrawUniform(position int, lo, hi []float64) bool {
	x := b.real(position)
	width := b.AddScaled(-1, lo, hi)
	vec.AddProduct(x, 1, width, b.uniforms(), lo)
	vec.SelectLess(x, hi, x, hi, x)
	return b.allPositive(width)
}

// DrawExponential draws from [dist.Exponential].
func (b *Block) DrawExponential(position int, rate []float64) bool {
	x := b.real(position)
	vec.Affine(x, -1, b.logUniforms(), 0)
	vec.Div(x, x, rate)
	b.clamp(x, minDraw, math.MaxFloat64)
	return b.allPositive(rate)
}

// DrawGamma draws from [dist.Gamma].
func (b *Block) DrawGamma(position int, shape, rate []float64) bool {
	x := b.real(position)
	g, shrink := b.gammas(shape)
	if shrink == nil {
		vec.Div(x, g, rate)
	} else {
		vec.Log(x, rate)
		vec.Product(x, 1, g, b.Exp(b.AddScaled(-1, x, shrink)))
	}
	b.clamp(x, minDraw, math.MaxFloat64)
	return b.allWithin(shape, minShape, maxShape) && b.allPositive(rate)
}

// DrawBeta draws from [dist.Beta].
func (b *Block) DrawBeta(position int, alpha, beta []float64) bool {
	x := b.real(position)
	g, shrinkG := b.gammas(alpha)
	h, shrinkH := b.gammas(beta)
	if shrinkG != nil || shrinkH != nil {
		vec.AddScaled(x, -1, b.orZeros(shrinkG), b.orZeros(shrinkH))
		vec.Product(h, 1, h, b.Exp(x))
	}
	vec.Div(x, g, b.AddScaled(1, g, h))
	b.clamp(x, minDraw, 1-0x1p-53)
	return b.allWithin(alpha, minShape, maxShape) && b.allWithin(beta, minShape, maxShape)
}

// DrawStudentT draws from [dist.StudentT].
func (b *Block) DrawStudentT(position int, mu, sigma, nu []float64) bool {
	x := b.real(position)
	half := b.Affine(0.5, nu, 0)
	b.clamp(half, 0, maxShape)
	g, shrink := b.gammas(half)
	vec.Product(x, 1, b.normals(), b.Sqrt(b.Div(half, g)))
	if shrink != nil {
		vec.Product(x, 1, x, b.Exp(b.Affine(-0.5, shrink, 0)))
	}
	b.clamp(x, -maxTail, maxTail)
	vec.AddProduct(x, 1, sigma, x, mu)
	return b.validPlace(mu, sigma) && b.allWithin(nu, minShape, math.MaxFloat64)
}

// DrawVonMises draws from [dist.VonMises].
func (b *Block) DrawVonMises(position int, muCos, muSin, kappa []float64) bool {
	x, y := b.Floats(position, 0), b.Floats(position, 1)
	if piece := vonMisesPiece(b.size); piece > 0 {
		vec.Product(x, 1, kappa, muCos)
		vec.Product(y, 1, kappa, muSin)
		scratch := b.Temp()[:b.size]
		for from := 0; from < b.Len; from += piece {
			to := min(from+piece, b.Len)
			(*vec.Stream)(b.Rand).VonMises(x[from:to], y[from:to], scratch)
		}
	} else {
		for i := range x {
			a := dist.VonMises{Mu: dist.Angle{Cos: muCos[i], Sin: muSin[i]}, Kappa: kappa[i]}.Rand(b.Rand)
			x[i], y[i] = a.Cos, a.Sin
		}
	}
	// Where kappa is zero, mu only has to be finite.
	excess := b.AddProduct(1, muCos, muCos, b.AddProduct(1, muSin, muSin, b.Fill(-1)))
	vec.SelectLess(excess, b.Fill(0), kappa, excess, b.Affine(0, excess, 0))
	return b.allWithin(kappa, 0, maxKappa) && b.allWithin(excess, -1e-9, 1e-9)
}

// vonMisesPiece returns how many draws, in whole registers, a scratch of the
// given size has room for.
func vonMisesPiece(size int) int {
	n := size / 8 &^ 7
	for n > 0 && vec.VonMisesScratch(n) > size {
		n -= 8
	}
	return n
}

// DrawBernoulli draws from [dist.Bernoulli].
func (b *Block) DrawBernoulli(position int, p []float64) bool {
	x := Arg[bool](b, position)
	for i, u := range b.uniforms() {
		x.Set(i, u < p[i])
	}
	return b.allWithin(p, 0, 1)
}

// DrawPoisson draws from [dist.Poisson].
func (b *Block) DrawPoisson(position int, lambda []float64) bool {
	x := Arg[int](b, position)
	for i := range b.Len {
		x.Set(i, dist.Poisson{Lambda: lambda[i]}.Rand(b.Rand))
	}
	return b.allWithin(lambda, 0, maxCount)
}

// DrawBinomial draws from [dist.Binomial].
func (b *Block) DrawBinomial(position int, n []int, p []float64) bool {
	x := Arg[int](b, position)
	valid := b.allWithin(p, 0, 1)
	for i := range b.Len {
		x.Set(i, dist.Binomial{N: n[i], P: p[i]}.Rand(b.Rand))
		valid = valid && n[i] >= 0 && n[i] <= maxCount
	}
	return valid
}

// gammas draws g·exp(shrink) from the gamma distributions of rate 1. A shape
// below 1 is raised by 1 and has shrink = log(u)/shape. If there is none,
// shrink is nil.
func (b *Block) gammas(shape []float64) (g, shrink []float64) {
	g = b.Temp()
	if b.allWithin(shape, 1, math.MaxFloat64) {
		b.largeGammas(g, shape)
		return g, nil
	}
	shrink = b.logUniforms()
	defer b.release(b.used)
	one := b.Fill(1)
	raised := b.Affine(1, shape, 1)
	vec.SelectLess(raised, shape, one, raised, shape)
	vec.SelectLess(shrink, shape, one, b.Div(shrink, shape), b.Fill(0))
	b.largeGammas(g, raised)
	return g, shrink
}

// largeGammas draws g for shapes of at least 1. It makes one trial of Marsaglia
// and Tsang (2000) for all particles, and redraws singly those that fail, which
// are under 5% on average.
func (b *Block) largeGammas(g, shape []float64) {
	defer b.release(b.used)
	d := b.Affine(1, shape, -1.0/3)
	z := b.normals()
	w := b.Affine(1.0/3, b.Div(z, b.Sqrt(d)), 1)
	v := b.Product(1, w, b.Product(1, w, w))
	vec.Product(g, 1, d, v)

	// The trial passes if log u < z²/2 + d·(1 − v + log v), which is NaN if v < 0.
	bound := b.Affine(-1, v, 1)
	vec.Log(v, v)
	vec.AddScaled(bound, 1, v, bound)
	vec.Product(bound, 1, d, bound)
	vec.AddProduct(bound, 0.5, z, z, bound)
	for i, log := range b.logUniforms() {
		if !(log < bound[i]) {
			g[i] = dist.Gamma{Shape: shape[i], Rate: 1}.Rand(b.Rand)
		}
	}
}

// real returns an argument that is about to be drawn from a density.
func (b *Block) real(position int) []float64 {
	b.DrewReal = true
	return b.Floats(position, 0)
}

func (b *Block) normals() []float64 {
	z := b.Temp()
	(*vec.Stream)(b.Rand).Normal(z[:vec.Whole(b.Len)])
	return z
}

func (b *Block) uniforms() []float64 {
	u := b.Temp()
	(*vec.Stream)(b.Rand).Uniform(u[:vec.Whole(b.Len)])
	return u
}

func (b *Block) logUniforms() []float64 {
	u := b.uniforms()
	vec.Log(u, u)
	return u
}

func (b *Block) orZeros(x []float64) []float64 {
	if x == nil {
		return b.Fill(0)
	}
	return x
}

// clamp moves x into [lo, hi], and leaves NaN alone.
func (b *Block) clamp(x []float64, lo, hi float64) {
	defer b.release(b.used)
	floor, ceiling := b.Fill(lo), b.Fill(hi)
	vec.SelectLess(x, x, floor, floor, x)
	vec.SelectLess(x, ceiling, x, ceiling, x)
}

// allWithin reports whether all of x is in [lo, hi].
func (b *Block) allWithin(x []float64, lo, hi float64) bool {
	return vec.Max(x[:b.Len]) <= hi && vec.Min(x[:b.Len]) >= lo
}

func (b *Block) allPositive(x []float64) bool {
	return b.allWithin(x, math.SmallestNonzeroFloat64, math.MaxFloat64)
}

func (b *Block) validPlace(mu, sigma []float64) bool {
	return b.allWithin(mu, -maxScale, maxScale) && b.allWithin(sigma, 1/maxScale, maxScale)
}

// release gives back all scratch space after the first n.
func (b *Block) release(n int) { b.used = n }
