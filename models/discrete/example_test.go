package discrete_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"strings"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/models/discrete"
)

func ExampleRead() {
	const file = `network garden {}
	variable rain { type discrete [2] { no, yes }; }
	variable lawn { type discrete [2] { dry, wet }; }
	probability (rain) { table 0.8, 0.2; }
	probability (lawn | rain) { (no) 0.9, 0.1; (yes) 0.4, 0.6; }`
	network, _, err := discrete.Read("garden.bif", strings.NewReader(file), 0)
	if err != nil {
		log.Fatal(err)
	}
	wet, err := network.Observe("lawn", "wet")
	if err != nil {
		log.Fatal(err)
	}
	model, err := discrete.New(network, wet)
	if err != nil {
		log.Fatal(err)
	}
	query := framework.Query[discrete.ModelValues]{Marginals: true}
	result, err := model.Infer(context.Background(), framework.Settings{}, query)
	if err != nil {
		log.Fatal(err)
	}
	rain, err := result.Marginal("rain")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("P(wet) = %.2f, P(rain | wet) = %.2f, exact: %t\n", math.Exp(result.LogZ), rain[1], result.Exact)
	// Output: P(wet) = 0.20, P(rain | wet) = 0.60, exact: true
}

// pair has Z = 16, and its two variables are equal with probability 11/16.
var pair = &discrete.Network{
	Variables: []discrete.Variable{{Size: 2}, {Size: 2}},
	Factors: []discrete.Factor{
		{Scope: []int{0}, Table: []float64{1, 4}},
		{Scope: []int{0, 1}, Table: []float64{3, 1, 1, 2}},
	},
}

func ExampleModel_Infer() {
	model, err := discrete.New(pair)
	if err != nil {
		log.Fatal(err)
	}
	equal := 0.0
	result, err := model.Infer(context.Background(), framework.Settings{Runs: 1}, framework.Query[discrete.ModelValues]{
		Draw: func(_ int, x *discrete.ModelValues, weight float64) error {
			if x.X[0] == x.X[1] {
				equal += weight
			}
			return nil
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("Z = %.0f, P(equal) = %.1f\n", math.Exp(result.LogZ), equal)
	// Output: Z = 16, P(equal) = 0.7
}

func ExampleModel_Sample() {
	model, err := discrete.New(pair, discrete.Observation{Variable: 1, State: 1})
	if err != nil {
		log.Fatal(err)
	}
	settings := framework.ChainSettings{Blocks: framework.TreeBlocks(100)}
	posterior, err := model.Sample(context.Background(), settings, framework.Hooks[discrete.ModelValues]{
		Names:   []string{"x0"},
		Measure: func(x *discrete.ModelValues, values []float64) { values[0] = float64(x.X[0]) },
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("P(x0 = 1 | x1 = 1) = %.1f\n", posterior.Quantities[0].Mean)
	// Output: P(x0 = 1 | x1 = 1) = 0.9
}
