package framework_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
)

//go:generate go tool smcgen

// Level is a random walk seen through noise.
//
//smc:model
type Level struct {
	Y []float64

	X     framework.State[float64]    `smc:"latent"`
	Start framework.Factor[float64]   `smc:"on=X,dist=start"`
	Drift framework.Factor[float64]   `smc:"on=X+X,dist=drift"`
	Seen  framework.Factor[float64]   `smc:"on=X,log=seen"`
	Next  framework.Proposal[float64] `smc:"for=X,from=Start+Drift"`
}

func NewLevel(y ...float64) *Level {
	m := &Level{Y: y}
	m.X.SetLen(len(y))
	m.Start.Add(0)
	m.Drift.Chain(len(y))
	m.Seen.Each(len(y))
	return m
}

func (m *Level) start() dist.Normal          { return dist.Normal{Sigma: 1} }
func (m *Level) drift(x float64) dist.Normal { return dist.Normal{Mu: x, Sigma: 1} }
func (m *Level) seen(t int, x float64) float64 {
	return dist.Normal{Mu: x, Sigma: 1}.LogProb(m.Y[t])
}

func ExampleEstimate() {
	result, err := framework.Estimate(context.Background(), NewLevel(0.5, 1.5), framework.Settings{Runs: 100})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("log Z = %.1f\n", result.LogZ)
	// Output: log Z = -3.0
}

func ExampleInfer() {
	first := func(x *LevelValues) float64 { return x.X[0] }
	query := framework.Query[LevelValues]{Expect: []func(*LevelValues) float64{first}}
	result, err := framework.Infer(context.Background(), NewLevel(0.5, 1.5), framework.Settings{}, query)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("E[X0] = %.1f\n", result.Means[0].Value)
	// Output: E[X0] = 0.5
}

func ExampleNewPlan() {
	// Factor 2 is Seen[0], after Start[0] and Drift[0]. Put it off to a step of its own.
	order := framework.Steps(
		framework.Step{Variables: []int{0}},
		framework.Step{Variables: []int{1}},
		framework.Step{Factors: []int{2}},
	)
	plan, err := framework.NewPlan(NewLevel(0.5, 1.5), framework.Settings{Order: order})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(plan)
	// Output:
	// steps 3, variables 2, factors 4, widest frontier 1
	// step 0
	//   adds      X[0]
	//   factors   Start[0]
	//   frontier  X[0]
	// step 1
	//   adds      X[1]
	//   factors   Drift[0] Seen[1]
	//   frontier  X[0]
	//   ancestral Drift[0] Seen[0]
	// step 2
	//   factors   Seen[0]
	//   ancestral Seen[0]
}

func ExampleSample() {
	hooks := framework.Hooks[LevelValues]{
		Names:   []string{"X0"},
		Measure: func(x *LevelValues, values []float64) { values[0] = x.X[0] },
	}
	posterior, err := framework.Sample(context.Background(), NewLevel(0.5, 1.5), framework.ChainSettings{}, hooks)
	if err != nil {
		log.Fatal(err)
	}
	s := posterior.Quantities[0]
	fmt.Printf("%s: mean %.1f, R-hat %.1f\n", s.Name, s.Mean, s.RHat)
	// Output: X0: mean 0.5, R-hat 1.0
}

// offset is a parameter that is taken from both observations, 2.5 and 3.5.
var offset = framework.Parameters[*Level]{
	Names: []string{"offset"},
	Start: []float64{0},
	New:   func() *Level { return NewLevel(0, 0) },
	Set:   func(m *Level, theta []float64) { m.Y[0], m.Y[1] = 2.5-theta[0], 3.5-theta[0] },
}

func ExamplePMMH() {
	flat := func([]float64) float64 { return 0 }
	settings := framework.ChainSettings{Sweeps: 5000, Particles: 50}
	posterior, err := framework.PMMH(context.Background(), offset, flat, settings, framework.Hooks[LevelValues]{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f\n", posterior.Parameters[0].Mean)
	// Output: 3
}

func ExampleParticleGibbs() {
	update := func(_ *Level, x *LevelValues, theta []float64, r *dist.Rand) error {
		theta[0] = dist.Normal{Mu: (2.5 - x.X[0] + 3.5 - x.X[1]) / 2, Sigma: math.Sqrt(0.5)}.Rand(r)
		return nil
	}
	settings := framework.ChainSettings{Sweeps: 5000}
	var hooks framework.Hooks[LevelValues]
	posterior, err := framework.ParticleGibbs(context.Background(), offset, update, settings, hooks)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f\n", posterior.Parameters[0].Mean)
	// Output: 3
}
