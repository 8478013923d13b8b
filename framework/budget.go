package framework

import (
	"errors"
	"fmt"
	"math"

	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/pace"
	"github.com/smcgraph/smcgraph/internal/particles"
	"github.com/smcgraph/smcgraph/internal/resample"
	"github.com/smcgraph/smcgraph/internal/team"
)

func (s Settings) config() driver.Config {
	return driver.Config{
		Particles: s.Particles,
		Workers:   s.Workers,
		Scheme:    resample.Scheme(s.Resample),
		Threshold: *s.ESSThreshold,
	}
}

// A runnable is a driver, and what the query wants of it.
type runnable struct {
	driver driver.Driver
	driver.Outline
	paths       bool
	answerBytes float64 // for each run
}

// A layout is how the runs of a call are made.
type layout struct {
	config         driver.Config
	samplers, runs int         // samplers go side by side
	clock          *pace.Clock // if not nil, it has the last word on the number of runs
}

// share divides the workers and the memory among runs.
func (s Settings) share(p runnable) (layout, error) {
	l := layout{config: s.config(), runs: s.Runs}
	l.config.Paths = p.paths
	l.config.Genealogy = true
	records := float64(s.Runs) * p.runBytes()
	fixed := p.Bytes + records
	each := p.driver.Bytes(l.config)
	spare := s.limit() - fixed
	if each > spare {
		need := fixed + each
		switch {
		case records > each:
			what := fmt.Sprintf("recording %d runs of %d steps", s.Runs, p.Steps)
			return l, s.tooLarge(what, need, "use fewer runs, or ")
		case p.Merges:
			return l, s.tooLarge(fmt.Sprintf("a run of %d particles", s.Particles), need, "use fewer, or ")
		}
		return l, s.roomFor(p.Width, need)
	}
	room := max(1, spare/(each+p.driver.PathRoom(l.config)))
	l.config.Workers, l.samplers = s.spread(p, s.Particles, room)
	l.config.PathBytes = spare/float64(l.samplers) - each
	return l, nil
}

// spread returns the workers of a sampler, and how many samplers to run side by
// side, given how many there is room for.
//
// Whole runs are the cheaper way to use cores, but each needs its own memory.
// So large runs share their particles out instead.
func (s Settings) spread(p runnable, particles int, room float64) (workers, samplers int) {
	const particlesPerWorker = 16384 // enough that waiting for each other costs little
	teams := max(1, s.Workers/max(1, particles/particlesPerWorker))
	if p.Merges {
		teams = s.Workers
	}
	samplers = int(min(float64(min(s.Runs, teams)), math.Floor(room)))
	return max(1, min(s.Workers/samplers, particles/(2*team.BlockSize))), samplers
}

// runBytes returns the memory of a Run.
func (p runnable) runBytes() float64 { return 24*float64(p.Steps) + 200 + p.answerBytes }

func (s Settings) roomFor(width int, need float64) error {
	if need <= s.limit() {
		return nil
	}
	what := fmt.Sprintf("a run of %d particles with a frontier of %d variables", s.Particles, width)
	return s.tooLarge(what, need, "use fewer particles or a narrower order, or ")
}

// limit is the memory that a call may use here. What changes a result, such as
// the size of a look-ahead, goes by Memory alone, and so is the same on any machine.
func (s Settings) limit() float64 { return min(float64(s.Memory), particles.MachineBytes()) }

func (s Settings) tooLarge(what string, need float64, otherwise string) error {
	if need <= float64(s.Memory) {
		return fmt.Errorf("%s needs %s or more, and this machine has %s: %smove to a larger one",
			what, size(need), size(s.limit()), otherwise)
	}
	return fmt.Errorf("%s needs %s or more, and the memory limit is %s: %sraise the limit",
		what, size(need), size(float64(s.Memory)), otherwise)
}

// explain adds the fix to an error from a run, if the settings have one.
func (s Settings) explain(err error) error {
	if errors.Is(err, particles.ErrPathsTooLarge) {
		return fmt.Errorf("%w of %s: use fewer particles, or raise the limit", err, size(s.limit()))
	}
	return err
}

func size(bytes float64) string {
	units := []string{"B", "KiB", "MiB", "GiB", "TiB", "PiB"}
	for bytes >= 1000 && len(units) > 1 {
		bytes /= 1024
		units = units[1:]
	}
	return fmt.Sprintf("%.3g %s", bytes, units[0])
}
