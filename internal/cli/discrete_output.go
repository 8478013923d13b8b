package cli

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/command"
	"github.com/smcgraph/smcgraph/models/discrete"
	"github.com/spf13/cobra"
)

// A discreteReport is what a result of smc discrete is about.
type discreteReport struct {
	Path      string   `json:"path"`
	Task      string   `json:"task"`
	Variables int      `json:"variables"`
	Factors   int      `json:"factors"`
	Observed  int      `json:"observed"`
	Doubts    []string `json:"doubts"` // about the file
}

var _ command.AnswerReport = (*discreteReport)(nil)

func (*discreteReport) HasTrace() bool { return true }

func (d *discreteReport) CheckOutput(path string) error { return checkEnding(path, d.Task) }

func (d *discreteReport) WriteStored(cmd *cobra.Command, v *command.View, job *framework.Job) error {
	result, err := discrete.Stored(job)
	if err != nil {
		return err
	}
	return d.write(cmd, v, result)
}

func (d *discreteReport) write(cmd *cobra.Command, v *command.View, result *discrete.Result) error {
	a := discreteAnswer{Result: result, report: d}
	a.Warnings = slices.Concat(d.Doubts, a.Warnings)
	v.Figure = a.figure
	v.Answer = a.WritePR
	if d.Task == "mar" {
		v.Answer = a.WriteMAR
	}
	defer command.Warn(cmd, "", a.Warnings)
	if v.JSON {
		return a.writeJSON(cmd.OutOrStdout(), v.Trace)
	}
	return a.writeText(cmd.OutOrStdout())
}

// A discreteAnswer is a result, and what it is about.
type discreteAnswer struct {
	*discrete.Result
	report *discreteReport
}

func (a discreteAnswer) estimate() *framework.Result { return a.Result.Result }

type discreteJSON struct {
	command.EstimateJSON
	Log10Z     command.Number `json:"log10_z"`
	Exact      bool           `json:"exact"`
	UpperBound command.Number `json:"upper_bound"`
	Variables  int            `json:"variables"`
	Factors    int            `json:"factors"`
	Observed   int            `json:"observed"`
	Marginals  []marginalJSON `json:"marginals,omitempty"`
}

type marginalJSON struct {
	Name   string    `json:"name"`
	States []string  `json:"states"`
	P      []float64 `json:"p"`
}

func (a discreteAnswer) writeJSON(w io.Writer, trace bool) error {
	out := discreteJSON{
		EstimateJSON: command.NewEstimateJSON(a.estimate(), trace),
		Log10Z:       command.Number(a.LogZ / math.Ln10),
		Exact:        a.Exact,
		UpperBound:   command.Number(a.UpperBound),
		Variables:    a.report.Variables,
		Factors:      a.report.Factors,
		Observed:     a.report.Observed,
	}
	out.Runs = command.List(out.Runs) // impossible evidence needs none
	for v, p := range a.Marginals {
		name, states := a.Names(v)
		out.Marginals = append(out.Marginals, marginalJSON{Name: name, States: states, P: p})
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false) // for states such as <5
	return encoder.Encode(out)
}

func (a discreteAnswer) writeText(w io.Writer) error {
	out := bufio.NewWriter(w)
	about := a.report
	fmt.Fprintf(out, "%s, %s, %s, %d observed\n",
		about.Path, command.Count(about.Variables, "variable"), command.Count(about.Factors, "factor"), about.Observed)
	fmt.Fprintf(out, "  log Z    %s\n  log10 Z  %s\n", a.logarithm(1), a.logarithm(math.Ln10))
	if a.Exact {
		fmt.Fprintf(out, "  exact, seed %d, %.2f s\n", a.Seed, a.Elapsed.Seconds())
	} else {
		fmt.Fprintf(out, "  %s\n", command.Effort(a.estimate()))
	}
	if len(a.Marginals) > 0 {
		fmt.Fprintln(out)
		a.writeMarginals(out)
	}
	return out.Flush()
}

func (a discreteAnswer) writeMarginals(out *bufio.Writer) {
	const widest = 40 // columns that a name is padded to
	width := 0
	for v := range a.Marginals {
		name, _ := a.Names(v)
		width = min(widest, max(width, utf8.RuneCountInString(name)))
	}
	for v, marginal := range a.Marginals {
		name, states := a.Names(v)
		fmt.Fprintf(out, "%-*s", width, name)
		for s, p := range marginal {
			fmt.Fprintf(out, "  %s: %.6g", states[s], p)
		}
		fmt.Fprintln(out)
	}
}

// logarithm writes that of Z, with its error and its bound, to the base whose natural logarithm is logBase.
func (a discreteAnswer) logarithm(logBase float64) string {
	if command.IsExactlyOne(a.estimate()) {
		return "0"
	}
	text := command.WithError(a.LogZ/logBase, a.StdErr/logBase)
	if !a.Exact && !math.IsInf(a.UpperBound, 1) {
		text += fmt.Sprintf(", at most %.4f", math.Ceil(a.UpperBound/logBase*1e4)/1e4)
	}
	return text
}
