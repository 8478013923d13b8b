package bound

import (
	"math"

	"github.com/smcgraph/smcgraph/framework/dist"
)

// The twin imports this package as dist.
type (
	Angle       dist.Angle
	Normal      dist.Normal
	Uniform     dist.Uniform
	Bernoulli   dist.Bernoulli
	Categorical dist.Categorical
	LogNormal   dist.LogNormal
	Exponential dist.Exponential
	Gamma       dist.Gamma
	Beta        dist.Beta
	StudentT    dist.StudentT
	Poisson     dist.Poisson
	Binomial    dist.Binomial
	VonMises    struct {
		Mu    Angle
		Kappa float64
	}
)

// density bounds a log density that is a sum of the given terms. Each is made
// with at most two functions and a few operators.
func density(f func(arguments) float64, x arguments, terms ...float64) float64 {
	y, moved := propagate(f, x)
	e := entry{err: moved, size: 1, ops: 16}
	for _, term := range terms {
		if finite(term) {
			e.size += math.Abs(term)
		}
	}
	for _, v := range x {
		e.span += 2 * get(v).span
	}
	if finite(y) {
		e.err += 2 * functionErr * e.size
	}
	return put(y, e)
}

func (d Normal) LogProb(x float64) float64 {
	z := (x - d.Mu) / d.Sigma
	f := func(v arguments) float64 { return dist.Normal{Mu: v[0], Sigma: v[1]}.LogProb(v[2]) }
	return density(f, arguments{d.Mu, d.Sigma, x}, z*z, math.Log(d.Sigma))
}

func (d Uniform) LogProb(x float64) float64 {
	f := func(v arguments) float64 { return dist.Uniform{Min: v[0], Max: v[1]}.LogProb(v[2]) }
	return density(f, arguments{d.Min, d.Max, x}, math.Log(d.Max-d.Min))
}

func (d LogNormal) LogProb(x float64) float64 {
	log := math.Log(x)
	z := (math.Abs(log) + math.Abs(d.Mu)) / d.Sigma
	f := func(v arguments) float64 { return dist.LogNormal{Mu: v[0], Sigma: v[1]}.LogProb(v[2]) }
	return density(f, arguments{d.Mu, d.Sigma, x}, z*z, log, math.Log(d.Sigma))
}

func (d Exponential) LogProb(x float64) float64 {
	f := func(v arguments) float64 { return dist.Exponential{Rate: v[0]}.LogProb(v[1]) }
	return density(f, arguments{d.Rate, x}, d.Rate*x, math.Log(d.Rate))
}

func (d Gamma) LogProb(x float64) float64 {
	f := func(v arguments) float64 { return dist.Gamma{Shape: v[0], Rate: v[1]}.LogProb(v[2]) }
	return density(f, arguments{d.Shape, d.Rate, x},
		d.Rate*x, (d.Shape+1)*math.Log(d.Rate), (d.Shape+1)*math.Log(x), stirling(d.Shape))
}

func (d Beta) LogProb(x float64) float64 {
	f := func(v arguments) float64 { return dist.Beta{Alpha: v[0], Beta: v[1]}.LogProb(v[2]) }
	return density(f, arguments{d.Alpha, d.Beta, x},
		(d.Alpha+1)*math.Log(x), (d.Beta+1)*math.Log1p(-x), stirling(d.Alpha), stirling(d.Beta), stirling(d.Alpha+d.Beta))
}

func (d StudentT) LogProb(x float64) float64 {
	f := func(v arguments) float64 { return dist.StudentT{Nu: v[0], Mu: v[1], Sigma: v[2]}.LogProb(v[3]) }
	return density(f, arguments{d.Nu, d.Mu, d.Sigma, x},
		dist.StudentT(d).LogProb(x), math.Log(d.Sigma), stirling(min(d.Nu, 100)))
}

func (d Poisson) LogProb(x int) float64 {
	k := float64(x)
	f := func(v arguments) float64 { return dist.Poisson{Lambda: v[0]}.LogProb(x) }
	return density(f, arguments{d.Lambda}, d.Lambda, k*math.Log(d.Lambda), stirling(k))
}

func (d Binomial) LogProb(x int) float64 {
	n, k := float64(d.N), float64(x)
	f := func(v arguments) float64 { return dist.Binomial{N: d.N, P: v[0]}.LogProb(x) }
	return density(f, arguments{d.P},
		k*math.Log(d.P), (n-k)*math.Log1p(-d.P), 2*stirling(n))
}

// stirling returns the size of the terms of log Γ(x).
func stirling(x float64) float64 { return (x + 1) * (1 + math.Abs(math.Log(x))) }

func (d Bernoulli) LogProb(x bool) float64 {
	f := func(v arguments) float64 { return dist.Bernoulli{P: v[0]}.LogProb(x) }
	return density(f, arguments{d.P}, dist.Bernoulli(d).LogProb(x))
}

func (d Categorical) LogProb(x int) float64 {
	y := dist.Categorical(d).LogProb(x)
	return density(func(arguments) float64 { return y }, arguments{}, y)
}

func (d VonMises) LogProb(x Angle) float64 {
	return density(func(v arguments) float64 {
		return dist.VonMises{Mu: dist.Angle{Cos: v[3], Sin: v[4]}, Kappa: v[0]}.LogProb(dist.Angle{Cos: v[1], Sin: v[2]})
	}, arguments{d.Kappa, x.Cos, x.Sin, d.Mu.Cos, d.Mu.Sin}, d.Kappa*(1+x.Cos*x.Cos+x.Sin*x.Sin), 2)
}

func AngleOf(radians float64) Angle {
	sin, cos := Sincos(radians)
	return Angle{cos, sin}
}

func (a Angle) Dot(b Angle) float64 { return Op(Op(a.Cos, '*', b.Cos), '+', Op(a.Sin, '*', b.Sin)) }
