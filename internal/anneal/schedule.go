package anneal

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/pilot"
)

// adaptSchedule spaces the temperatures so that each costs the same share of the ESS.
//
// A pilot anneals by steps that each keep a fixed share. A short step from b to
// b + δ keeps exp(−δ²·Var log W), so the root of what it loses is a length, which adds up
// along the way. The temperatures are put at equal lengths.
func (t *Tempered) adaptSchedule(ctx context.Context, trial pilot.Pilot) error {
	const stepLength, mostSteps, mostParticles = 0.3, 5000, 64
	a := t.newAnnealer(driver.Config{Particles: min(trial.Particles, mostParticles), Workers: 1, Threshold: 1})
	defer a.Close()
	a.sampler.Start(trial.Key.Child(scheduleChild), nil)
	if err := a.makeStep(ctx); err != nil {
		return err
	}
	reached, lengths := []float64{0}, []float64{0}
	for {
		a.next = a.b // so that zeros stay soft
		if err := a.apply(ctx, a.measure, false); err != nil {
			return err
		}
		energies := slices.DeleteFunc(slices.Clone(a.energy), model.IsZero)
		a.next = 1
		if len(reached) < mostSteps && lengthOf(energies, 1-a.b) > stepLength {
			a.next = min(1, a.b+stepOf(energies, 1-a.b, stepLength))
		}
		reached = append(reached, a.next)
		lengths = append(lengths, lengths[len(lengths)-1]+lengthOf(energies, a.next-a.b)+1e-9)
		if a.next == 1 {
			t.schedule = spaced(len(t.schedule), reached, lengths)
			return nil
		}
		if err := a.heatAndSweep(ctx); err != nil {
			return err
		}
	}
}

// heatAndSweep goes on to the next temperature, once the energies have been measured.
func (a *annealer) heatAndSweep(ctx context.Context) error {
	if err := a.apply(ctx, a.heat, true); err != nil {
		return err
	}
	a.b = a.next
	if err := a.resampleWithin(); err != nil {
		return err
	}
	return a.apply(ctx, a.sweep, false)
}

// lengthOf returns √(−log(ESS/N)) for the weights exp(δ·energy).
func lengthOf(energies []float64, delta float64) float64 {
	if len(energies) == 0 {
		return 0
	}
	top := slices.Max(energies)
	sum, squares := 0.0, 0.0
	for _, e := range energies {
		w := math.Exp(delta * (e - top))
		sum += w
		squares += w * w
	}
	return math.Sqrt(max(0, math.Log(float64(len(energies))*squares/(sum*sum))))
}

// stepOf returns the δ, at most the given one, that has about the given length.
func stepOf(energies []float64, most, length float64) float64 {
	const perOctave, octaves = 16, 50
	delta := func(i int) float64 { return most * math.Exp2(-float64(i)/perOctave) }
	return delta(sort.Search(perOctave*octaves, func(i int) bool { return lengthOf(energies, delta(i)) <= length }))
}

// spaced returns count temperatures at equal lengths, given the lengths up to some others.
func spaced(count int, temperatures, lengths []float64) []float64 {
	schedule := make([]float64, count)
	i := 1
	for j := range count - 1 {
		length := lengths[len(lengths)-1] * float64(j+1) / float64(count)
		for lengths[i] < length {
			i++
		}
		share := (length - lengths[i-1]) / (lengths[i] - lengths[i-1])
		schedule[j] = temperatures[i-1] + share*(temperatures[i]-temperatures[i-1])
	}
	schedule[count-1] = 1
	return schedule
}
