// Phi4 estimates the partition function of a φ⁴ field on a 12x12 torus, and the mean of φ².
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/smcgraph/smcgraph/framework"
)

func main() {
	torus := framework.Lattice{Rows: 12, Columns: 12, Periodic: true}
	model := NewPhi4(torus, -0.5, 0.5)
	meanSquare := func(x *Phi4Values) float64 { return x.Square / float64(torus.Sites()) }
	query := framework.Query[Phi4Values]{
		Expect:   []func(*Phi4Values) float64{meanSquare},
		SumsOnly: true, // meanSquare reads only a Sum, so the particles need not keep the whole field
	}
	result, err := framework.Infer(context.Background(), model, framework.Settings{Seed: 1}, query)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("log Z = %.3f ± %.3f\n", result.LogZ, result.StdErr)
	fmt.Printf("<φ²> = %.4f ± %.4f\n", result.Means[0].Value, result.Means[0].StdErr)
}
