// Volatility estimates the likelihood of a stochastic volatility model. The
// sampler finds a Laplace look-ahead; with none it is the bootstrap filter.
//
//	go run ./volatility [FILE]
//
// Each line of FILE has a day's number and its return in percent, separated by
// white space. With no file, it simulates a thousand days.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
)

// simulate returns the returns of some days that follow the model.
func simulate(days int) (returns []float64) {
	m := NewVolatility(nil)
	r := dist.NewRand(1)
	h := m.start().Rand(r)
	for range days {
		returns = append(returns, m.Scale*math.Exp(h/2)*r.NormFloat64())
		h = m.drift(h).Rand(r)
	}
	return returns
}

// read returns the second column of a file.
func read(path string) (returns []float64, err error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	text := strings.TrimPrefix(string(content), "\ufeff") // some editors start a file with this mark
	for i, line := range strings.Split(text, "\n") {
		fields := strings.Fields(line)
		if len(fields) == 0 {
			continue
		}
		y, err := strconv.ParseFloat(fields[len(fields)-1], 64)
		if len(fields) != 2 || err != nil || math.IsNaN(y) || math.IsInf(y, 0) {
			const want = `a day and a return such as "17 -0.35", in UTF-8`
			return nil, fmt.Errorf("%s:%d: want %s; found %.40q", path, i+1, want, line)
		}
		returns = append(returns, y)
	}
	if returns == nil {
		return nil, fmt.Errorf("%s has no returns", path)
	}
	return returns, nil
}

// load returns the returns in the file that the arguments name, or simulated ones if they name none.
func load(args []string) ([]float64, error) {
	if len(args) == 0 {
		return simulate(1000), nil
	}
	return read(args[0])
}

func main() {
	log.SetFlags(0)
	returns, err := load(os.Args[1:])
	if err != nil {
		log.Fatal(err)
	}
	result, err := framework.Estimate(context.Background(), NewVolatility(returns), framework.Settings{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("log-likelihood of %d days: %.3f ± %.3f\n", len(returns), result.LogZ, result.StdErr)
}
