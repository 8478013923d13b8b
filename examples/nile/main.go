// Nile fits a local level to the yearly flow of the Nile at Aswan, 1871 to 1970
// (Cobb 1978; public domain). Every factor is normal, so smcgen derives the fully
// adapted sampler. It then learns the two variances, in two ways.
package main

import (
	"context"
	_ "embed"
	"fmt"
	"log"
	"strconv"
	"strings"

	"github.com/smcgraph/smcgraph/framework"
)

//go:embed nile.csv
var csv string

const firstYear = 1871

// volumes returns the flow of each year.
func volumes() ([]float64, error) {
	var all []float64
	rows := strings.Fields(csv)[1:] // after the header
	for _, row := range rows {
		_, cell, _ := strings.Cut(row, ",")
		volume, err := strconv.ParseFloat(cell, 64)
		if err != nil {
			return nil, err
		}
		all = append(all, volume)
	}
	return all, nil
}

func main() {
	data, err := volumes()
	if err != nil {
		log.Fatal(err)
	}
	ctx := context.Background()

	// With the variances fixed: the likelihood, and the mean of a function of the levels.
	drop := func(x *LocalLevelValues) float64 { return x.Level[1895-firstYear] - x.Level[1900-firstYear] }
	query := framework.Query[LocalLevelValues]{Expect: []func(*LocalLevelValues) float64{drop}}
	result, err := framework.Infer(ctx, NewLocalLevel(data), framework.Settings{Seed: 1}, query)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("log-likelihood %.3f ± %.3f\n", result.LogZ, result.StdErr)
	fmt.Printf("the level fell by %.1f ± %.1f from 1895 to 1900\n", result.Means[0].Value, result.Means[0].StdErr)

	// With the variances unknown: their posterior.
	for _, method := range methods {
		posterior, err := method.sample(ctx, data, hooks{})
		if err != nil {
			log.Fatal(err)
		}
		for _, p := range posterior.Parameters {
			fmt.Printf("%s by %s: mean %.2f, sd %.2f, ESS %.0f, R-hat %.3f\n",
				p.Name, method.name, p.Mean, p.SD, p.BulkESS, p.RHat)
		}
	}
}
