package command

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/ledger"
	"github.com/spf13/cobra"
)

// A Report is what a job's results are about. It is stored with the job as JSON, so that the results can be written
// with neither the model nor its files.
type Report interface {
	// WriteStored writes the results of a finished job.
	WriteStored(cmd *cobra.Command, v *View, job *framework.Job) error

	// HasTrace reports whether --trace applies to the results.
	HasTrace() bool
}

// An AnswerReport is a report that also sets [View.Answer], for --output.
type AnswerReport interface {
	Report

	// CheckOutput refuses a path that does not suit the answer.
	CheckOutput(path string) error
}

// Reports makes a blank report of each kind, by the key that it is stored under. A released key must never change.
type Reports map[string]func() Report

const (
	evidenceKey  = "evidence"
	posteriorKey = "posterior"
)

// NewReports returns those of [EstimateFlags.Estimate] and [ChainFlags.Sample]. A program adds its own.
func NewReports() Reports {
	return Reports{
		evidenceKey:  func() Report { return new(evidenceReport) },
		posteriorKey: func() Report { return new(posteriorReport) },
	}
}

// ErrUnfinished is the error of a report whose job lacks some of its results.
var ErrUnfinished = errors.New("the job is not finished: repeat its commands")

// A jobNote is what a command stores with its job: one JSON object, with the form of the output that was asked for,
// and then the report under its key.
type jobNote struct {
	json, trace bool
	key         string
	report      Report
}

// Describe stores a report with the job, if there is a job. The key must be among the program's reports.
func (f *Flags) Describe(key string, r Report) error {
	if f.host.program.Reports[key] == nil {
		return fmt.Errorf("the program has no report %q, so it could not merge this job", key)
	}
	if f.job == nil {
		return nil
	}
	note := jobNote{json: f.View.JSON, trace: f.View.Trace, key: key, report: r}
	return ledger.SetNote((*ledger.Ledger)(f.job), note)
}

// MarshalJSON writes the fields in their stored order, which a map would not keep.
func (n jobNote) MarshalJSON() ([]byte, error) {
	report, err := json.Marshal(n.report)
	if err != nil {
		return nil, err
	}
	form := ""
	if n.json {
		form += `"json":true,`
	}
	if n.trace {
		form += `"trace":true,`
	}
	return fmt.Appendf(nil, "{%s%q:%s}", form, n.key, report), nil
}

// noteOf reads a job's note. If that has none of the program's reports, it gets a foreignReport.
func (p Program) noteOf(job *framework.Job) (jobNote, error) {
	type storedForm struct{ JSON, Trace bool }
	form, err := ledger.Note[storedForm]((*ledger.Ledger)(job))
	if err != nil {
		return jobNote{}, err
	}
	fields, err := ledger.Note[map[string]*json.RawMessage]((*ledger.Ledger)(job))
	if err != nil {
		return jobNote{}, err
	}
	note := jobNote{json: form.JSON, trace: form.Trace, report: foreignReport{p.Name}}
	for _, key := range slices.Sorted(maps.Keys(p.Reports)) {
		if fields[key] == nil {
			continue
		}
		note.key = key
		note.report = p.Reports[key]()
		if err := json.Unmarshal(*fields[key], note.report); err != nil {
			return jobNote{}, fmt.Errorf("the job's report is damaged: %w", err)
		}
		break
	}
	return note, nil
}

// A foreignReport is that of a job which another program made.
type foreignReport struct{ program string }

func (foreignReport) HasTrace() bool { return true }

func (r foreignReport) WriteStored(*cobra.Command, *View, *framework.Job) error {
	return fmt.Errorf("this job was not made by %s: merge it in its own program, with framework.MergeShards", r.program)
}
