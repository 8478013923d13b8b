// Package framework runs sequential Monte Carlo on graphical models, after
// Naesseth, Lindsten and Schön (2014).
//
// A model is a struct of [State], [Factor] and [Proposal] fields, with a method
// in ordinary scalar Go for each factor:
//
//	//go:generate go tool smcgen
//
//	//smc:model
//	type Walk struct {
//		Y []float64
//
//		X     framework.State[float64]    `smc:"latent"`
//		Start framework.Factor[float64]   `smc:"on=X,dist=start"`
//		Drift framework.Factor[float64]   `smc:"on=X+X,dist=drift"`
//		Seen  framework.Factor[float64]   `smc:"on=X,log=seen"`
//		Next  framework.Proposal[float64] `smc:"for=X,from=Start+Drift"`
//	}
//
// Its constructor sets how many variables there are and where the factors sit.
// smcgen writes the rest, including a type WalkValues with one value for each
// variable. Then [Estimate] gives the logarithm of Z, the integral of the
// product of the factors, and [Infer] also gives expectations and weighted draws.
//
// [Sample], [ParticleGibbs] and [PMMH] run Markov chains on the same model.
//
// The tags are described in docs/reference/annotations.md.
package framework
