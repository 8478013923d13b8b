package paper

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"runtime"
)

// A lab is an experiment under way.
type lab struct {
	Study
	sizes
	ctx  context.Context
	name string
	done float64

	// The number of pilots depends on the clock, so they have seeds of their own.
	random, pilots *rand.Rand
	clock          func() float64 // in CPU seconds
}

func (s Study) newLab(ctx context.Context, experiment int) *lab {
	stream := func(i int) *rand.Rand { return rand.New(rand.NewPCG(s.Seed, uint64(2*experiment+i))) }
	return &lab{
		Study:  s,
		sizes:  scales[s.Scale],
		ctx:    ctx,
		name:   experiments[experiment].name,
		random: stream(0),
		pilots: stream(1),
		clock:  cpuSeconds,
	}
}

// advance reports that a further share of the experiment is done.
func (l *lab) advance(share float64) {
	l.done = min(1, l.done+share)
	if l.Progress != nil {
		l.Progress(l.name, l.done)
	}
}

// workers keeps each run on one core, so that none spends CPU time waiting for another.
func (l *lab) workers(runs int) int { return min(runs, cmp.Or(l.Workers, runtime.GOMAXPROCS(0))) }

// A sampler makes independent estimates of log Z. Its cost grows with the size.
type sampler func(ctx context.Context, t trial) (measurement, error)

// A trial is one call of a sampler.
type trial struct {
	size, runs, workers int
	seed                uint64
}

func (l *lab) measure(s sampler, size, runs int) (measurement, error) {
	return l.time(s, size, runs, l.random)
}

func (l *lab) time(s sampler, size, runs int, seeds *rand.Rand) (measurement, error) {
	runtime.GC() // so that a trial does not pay for the garbage of the last
	started := l.clock()
	m, err := s(l.ctx, trial{size: size, runs: runs, workers: l.workers(runs), seed: seeds.Uint64()})
	m.seconds = (l.clock() - started) / float64(runs)
	m.size = size
	return m, err
}

// match measures s at the size for which a run takes the given CPU time, set-up
// included. Pilots find that size, from a guess, and are thrown away.
func (l *lab) match(s sampler, guess, runs int, seconds float64) (measurement, error) {
	const (
		mostPilots = 8
		mostSize   = 1 << 22
		cheap      = 0.15 // seconds for all the runs
	)
	// Cheap pilots are made in full, until they hit the time. Dear ones are a few
	// runs, less the set-up, and need only come near enough to scale from.
	pilotRuns := runs
	setUp := 0.0
	near := 1.08
	if seconds*float64(runs) > cheap {
		least, err := l.time(s, 1, 1, l.pilots)
		if err != nil {
			return least, err
		}
		pilotRuns = min(runs, max(2, runs/5))
		setUp = least.seconds
		near = 1.2
	}
	size := max(1, guess)
	for range mostPilots {
		pilot, err := l.time(s, size, pilotRuns, l.pilots)
		if err != nil {
			return pilot, err
		}
		ratio := (seconds - setUp/float64(runs)) / max(1e-9, pilot.seconds-setUp/float64(pilotRuns))
		last := size
		size = int(min(mostSize, max(1, math.Round(float64(size)*min(ratio, 8)))))
		if size == last || 1/near < ratio && ratio < near {
			break
		}
	}
	return l.measure(s, size, runs)
}
