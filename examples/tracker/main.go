// Tracker follows a simulated craft, with a struct for its state and a distribution of its own.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
)

// simulate returns n fixes of a craft that follows the model, and the craft as it is at the last one.
func simulate(n int) (fixes [][2]float64, last Craft) {
	m := new(Tracker)
	r := dist.NewRand(1)
	next := m.start()
	for range n {
		last = next.Rand(r)
		var fix [2]float64
		for axis := range fix {
			fix[axis] = last.Position[axis] + fixSD*r.NormFloat64()
		}
		fixes = append(fixes, fix)
		next = m.move(last)
	}
	return fixes, last
}

func main() {
	fixes, truth := simulate(50)
	var query framework.Query[TrackerValues]
	for axis := range 2 {
		lastPosition := func(x *TrackerValues) float64 { return x.Craft[len(fixes)-1].Position[axis] }
		query.Expect = append(query.Expect, lastPosition)
	}
	result, err := framework.Infer(context.Background(), NewTracker(fixes), framework.Settings{Seed: 1}, query)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("log-likelihood %.3f ± %.3f\n", result.LogZ, result.StdErr)
	east, north := result.Means[0].Value, result.Means[1].Value
	fmt.Printf("last position [%.2f %.2f], truly %.2f\n", east, north, truth.Position)
}
