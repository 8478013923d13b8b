package main

import (
	"math"
	"math/rand/v2"
	"slices"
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
	particles, next := make([]frontier, n), make([]frontier, n)
	weights := slices.Repeat([]float64{1}, n)
	total := float64(n)
	for site := range side * side {
		row, column := site/side, site%side
		sum, squares := 0.0, 0.0
		for i := range particles {
			up := math.Exp(beta * float64(particles[i].field(row, column)))
			weights[i] *= (up + 1/up) / total
			sum += weights[i]
			squares += weights[i] * weights[i]
		}
		logZ += math.Log(sum)
		total = sum
		if sum*sum/squares < float64(n)/2 {
			resample(next, particles, weights, sum, r.Float64())
			particles, next = next, particles
			for i := range weights {
				weights[i] = 1
			}
			total = float64(n)
		}
		for i := range particles {
			p := &particles[i]
			spin := int8(-1)
			if r.Float64()*(1+math.Exp(-2*beta*float64(p.field(row, column)))) < 1 {
				spin = 1
			}
			p.latest[column] = spin
			if row == 0 {
				p.top[column] = spin
			}
		}
	}
	return logZ
}

// resample is systematic resampling, given the sum of the weights and one uniform draw.
func resample(children, parents []frontier, weights []float64, sum, offset float64) {
	n := len(parents)
	parent := 0
	reach := weights[0]
	for i := range children {
		point := (float64(i) + offset) / float64(n) * sum
		for reach < point && parent < n-1 {
			parent++
			reach += weights[parent]
		}
		children[i] = parents[parent]
	}
}

func TestTheScalarSamplerIsRight(t *testing.T) {
	slow.Skip(t)
	const runs = 50
	r := rand.New(rand.NewPCG(1, 1))
	sum, squares := 0.0, 0.0
	for range runs {
		ratio := math.Exp(scalar(2000, r) - logZOf16)
		sum += ratio
		squares += ratio * ratio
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
	settings := framework.Settings{
		Particles: particles,
		Runs:      1,
		Workers:   1,
		Order:     order,
		Lookahead: framework.LookaheadNone,
	}
	byHand := func() { scalar(particles, rand.New(rand.NewPCG(1, 1))) }
	generated := func() {
		if _, err := framework.Estimate(b.Context(), NewIsing(side, beta), settings); err != nil {
			b.Fatal(err)
		}
	}
	bench.Compare(b, "scalar", timed(byHand), "smcgraph", timed(generated))
}
