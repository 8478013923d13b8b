// Hardsquares estimates the capacity of a channel that stores bits in a square
// array, where no two ones may be side by side.
package main

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/smcgraph/smcgraph/framework"
)

func main() {
	for _, side := range []int{10, 30, 60} {
		model := NewHardSquares(side)
		result, err := framework.Estimate(context.Background(), model, framework.Settings{Seed: 1})
		if err != nil {
			log.Fatal(err)
		}
		scale := math.Ln2 * float64(side*side) // turns log Z into bits per site
		fmt.Printf("%dx%[1]d: %.5f ± %.5f bits per site\n", side, result.LogZ/scale, result.StdErr/scale)
	}
}
