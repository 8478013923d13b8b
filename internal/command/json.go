package command

import (
	"encoding/json"
	"math"

	"github.com/smcgraph/smcgraph/framework"
)

// JSONFormat changes only if a field of the JSON changes its meaning.
const JSONFormat = 1

// A Number is a float64 that JSON can always hold: the logarithm of zero is the
// string "-Inf", and what is unknown is null.
type Number float64

// MarshalJSON implements [json.Marshaler].
func (n Number) MarshalJSON() ([]byte, error) {
	x := float64(n)
	switch {
	case math.IsInf(x, -1):
		return []byte(`"-Inf"`), nil
	case math.IsInf(x, 1) || math.IsNaN(x):
		return []byte("null"), nil
	}
	return json.Marshal(x)
}

// An EstimateJSON has the fields of every estimate. A command embeds it to add its own.
type EstimateJSON struct {
	Format    int       `json:"format"`
	LogZ      Number    `json:"log_z"`
	StdErr    Number    `json:"std_err"`
	Runs      []RunJSON `json:"runs"`
	Lookahead string    `json:"lookahead"`
	Particles int       `json:"particles"`
	Steps     int       `json:"steps"`
	Seed      uint64    `json:"seed"`
	Seconds   float64   `json:"seconds"`
	Warnings  []string  `json:"warnings"`
}

// A RunJSON is one run of an estimate.
type RunJSON struct {
	LogZ  Number     `json:"log_z"`
	Trace []stepJSON `json:"trace,omitempty"`
}

type stepJSON struct {
	LogZ      Number  `json:"log_z"`
	ESS       float64 `json:"ess"`
	Resampled bool    `json:"resampled"`
}

// NewEstimateJSON returns the fields of a result, with every step if trace is true.
func NewEstimateJSON(r *framework.Result, trace bool) EstimateJSON {
	e := EstimateJSON{
		Format:    JSONFormat,
		LogZ:      Number(r.LogZ),
		StdErr:    Number(r.StdErr),
		Lookahead: r.Lookahead,
		Particles: r.Particles,
		Steps:     r.Steps,
		Seed:      r.Seed,
		Seconds:   r.Elapsed.Seconds(),
		Warnings:  List(r.Warnings),
	}
	for _, run := range r.Runs {
		entry := RunJSON{LogZ: Number(run.LogZ)}
		if trace {
			entry.Trace = traceJSON(run)
		}
		e.Runs = append(e.Runs, entry)
	}
	return e
}

func traceJSON(run framework.Run) (trace []stepJSON) {
	for _, step := range run.Steps {
		trace = append(trace, stepJSON{LogZ: Number(step.LogZ), ESS: step.ESS, Resampled: step.Resampled})
	}
	return trace
}

// List returns values that JSON writes as a list even if there are none, and not as null.
func List[T any](values []T) []T {
	if values == nil {
		return []T{}
	}
	return values
}
