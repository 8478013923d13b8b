// Switching finds when a level was falling, in a model with discrete and continuous states.
package main

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/smcgraph/smcgraph/framework"
)

// These readings are made up, and one is missing.
var readings = []float64{0.3, 0.1, 0.7, 0.6, -0.9, -2.4, math.NaN(), -3.8, -3.5, -3.7, -3.2, -3.4}

func main() {
	// Regime 1 is the falling one, so the mean of a regime is the probability of that.
	var query framework.Query[SwitchingValues]
	for t := range readings {
		query.Expect = append(query.Expect, func(x *SwitchingValues) float64 { return float64(x.Regime[t]) })
	}
	result, err := framework.Infer(context.Background(), NewSwitching(readings), framework.Settings{Seed: 1}, query)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("log-likelihood %.3f ± %.3f\n", result.LogZ, result.StdErr)
	for t, falling := range result.Means {
		fmt.Printf("%2d %5.1f  P(falling) = %.2f\n", t, readings[t], falling.Value)
	}
}
