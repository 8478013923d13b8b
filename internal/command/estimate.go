package command

import (
	"cmp"
	"encoding/json"
	"fmt"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/chart"
	"github.com/spf13/cobra"
)

// EstimateFlags are those of an estimate of log Z.
type EstimateFlags struct {
	Flags
	Settings framework.Settings // set by Check

	runs int
	time time.Duration
}

// Attach adds the flags after those that the command has, and makes the action its body.
func (f *EstimateFlags) Attach(cmd *cobra.Command, h *Host, a Action) {
	flags := cmd.Flags()
	flags.IntVar(&f.runs, "runs", 10, "independent runs")
	f.Flags.Attach(cmd, h, a, 10000)
	flags.DurationVar(&f.time, "time", 0,
		"choose the particles and runs so that each result takes this long, such as 10s or 2m")
	flags.BoolVar(&f.View.Trace, "trace", false, traceUsage)
}

// Check refuses wrong usage, and fills in the settings.
func (f *EstimateFlags) Check(cmd *cobra.Command) error {
	if err := f.View.checkTrace(); err != nil {
		return err
	}
	s, err := f.Parse(cmd)
	if err != nil {
		return err
	}
	if err := cmp.Or(Positive(cmd, "runs"), PositiveTime(cmd)); err != nil {
		return err
	}
	s.Runs = f.runs
	if cmd.Flags().Changed("time") {
		if err := Without(cmd, "with --time, which chooses it", "particles", "runs"); err != nil {
			return err
		}
		s.Time = f.time
		s.Particles, s.Runs = 0, 0
	}
	f.Settings = s
	return s.Check()
}

// WithProgress returns the settings of one call, with the job and a progress bar, and a function to erase the bar.
func (f *EstimateFlags) WithProgress(cmd *cobra.Command, label string) (s framework.Settings, erase func()) {
	s = f.Settings
	s.Job = f.job
	s.Progress, erase = ProgressBar(cmd, label)
	return s, erase
}

// An Estimator estimates log Z of some model.
type Estimator func(framework.Settings) (*framework.Result, error)

// Estimate makes one estimate, and writes it under the title. If it is interrupted, it writes what is finished.
func (f *EstimateFlags) Estimate(cmd *cobra.Command, title string, estimate Estimator) error {
	report := &evidenceReport{Title: title}
	if err := f.Describe(evidenceKey, report); err != nil {
		return err
	}
	settings, erase := f.WithProgress(cmd, "log Z")
	result, err := estimate(settings)
	erase()
	if result == nil {
		return err
	}
	unwritten := report.write(cmd, &f.View, result)
	return cmp.Or(err, unwritten)
}

// An evidenceReport is what a single estimate is about.
type evidenceReport struct {
	Title string `json:"title"`
}

func (*evidenceReport) HasTrace() bool { return true }

func (e *evidenceReport) WriteStored(cmd *cobra.Command, v *View, job *framework.Job) error {
	results, err := job.Results()
	if err != nil {
		return err
	}
	if len(results) != 1 {
		return ErrUnfinished
	}
	return e.write(cmd, v, results[0])
}

func (e *evidenceReport) write(cmd *cobra.Command, v *View, r *framework.Result) error {
	v.Figure = func() chart.Figure { return EstimateFigure(e.Title, r) }
	defer Warn(cmd, "", r.Warnings)
	out := cmd.OutOrStdout()
	if v.JSON {
		return json.NewEncoder(out).Encode(NewEstimateJSON(r, v.Trace))
	}
	_, err := fmt.Fprintf(out, "%s\n  log Z  %s\n  %s\n", e.Title, WithError(r.LogZ, r.StdErr), Effort(r))
	return err
}
