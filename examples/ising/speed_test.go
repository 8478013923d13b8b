package main

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/smcgraph/smcgraph/examples/internal/slow"
	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/bench"
)

const side, beta = 16, 0.44

// A frontier is all that a particle needs: the top row, and the latest spin of each column.
type frontier struct{ top, latest [side]int8 }

// field returns the sum of a site's neighbours that have been drawn.
func (f *frontier) field(row, column int) (sum int8) {
	if column > 0 {
		sum += f.latest[column-1]
	}
	if column == side-1 {
		sum += f.latest[0]
	}
	if row > 0 {
		sum += f.latest[column]
	}
	if row == side-1 {
		sum += f.top[column]
	}
	return sum
}

// scalar is the same fully adapted sampler, as one would write it by hand.
func scalar(n int, r *rand.Rand) (logZ float64) {
	particles, next, weights := make([]frontier, n), make([]frontier, n), make([]float64, n)
	for i := range weights {
		weights[i] = 1
	}
	total := float64(n)
	for site := range side * side {
		row, column := site/side, site%side
		sum, squares := 0.0, 0.0
		for i := range particles {
			up := math.Exp(beta * float64(particles[i].field(row, column)))
			weights[i] *= (up + 1/up) / total
			sum, squares = sum+weights[i], squares+weights[i]*weights[i]
		}
		logZ, total = logZ+math.Log(sum), sum
		if sum*sum/squares < float64(n)/2 {
			parent, reach, offset := 0, weights[0], r.Float64()
			for i := range next {
				for point := (float64(i) + offset) / float64(n) * sum; reach < point && parent < n-1; reach += weights[parent] {
					parent++
				}
				next[i] = particles[parent]
			}
			particles, next, total = next, particles, float64(n)
			for i := range weights {
				weights[i] = 1
			}
		}
		for i := range particles {
			p := &particles[i]
			spin := int8(-1)
			if r.Float64()*(1+math.Exp(-2*beta*float64(p.field(row, column)))) < 1 {
				spin = 1
			}
			if p.latest[column] = spin; row == 0 {
				p.top[column] = spin
			}
		}
	}
	return logZ
}

func TestTheScalarSamplerIsRight(t *testing.T) {
	slow.Skip(t)
	const runs = 50
	r, sum, squares := rand.New(rand.NewPCG(1, 1)), 0.0, 0.0
	for range runs {
		ratio := math.Exp(scalar(2000, r) - 238.3872472042)
		sum, squares = sum+ratio, squares+ratio*ratio
	}
	mean := sum / runs
	if stdErr := math.Sqrt((squares/runs - mean*mean) / (runs - 1)); !(math.Abs(mean-1) < 5*stdErr) {
		t.Errorf("Z is %.3f ± %.3f of the truth", mean, stdErr)
	}
}

func BenchmarkBesideScalar(b *testing.B) {
	particles := bench.Size(100_000, 2000)
	timed := func(run func()) bench.Trial {
		return func() float64 {
			start := time.Now()
			run()
			return float64(time.Since(start)) / float64(particles*side*side)
		}
	}
	order := framework.Lattice{Rows: side, Columns: side}.LeftRight()
	settings := framework.Settings{Particles: particles, Runs: 1, Workers: 1, Order: order, Lookahead: framework.LookaheadNone}
	bench.Compare(b, "scalar", timed(func() { scalar(particles, rand.New(rand.NewPCG(1, 1))) }), "smcgraph", timed(func() {
		if _, err := framework.Estimate(b.Context(), NewIsing(side, beta), settings); err != nil {
			b.Fatal(err)
		}
	}))
}
