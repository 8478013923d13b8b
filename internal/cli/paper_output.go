package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/smcgraph/smcgraph/internal/chart"
	"github.com/smcgraph/smcgraph/internal/command"
	"github.com/smcgraph/smcgraph/internal/paper"
)

const reportName = "report.md"

// A paperFolder has the outputs of smc paper: the report, and the data and figure of each experiment.
type paperFolder struct {
	path   string
	format chart.Format
	files  map[string]*command.OutputFile // by name
}

func (p *paperFolder) namesOf(experiment string) (data, figure string) {
	return experiment + ".csv", experiment + "." + string(p.format)
}

// create opens every output. It refuses to replace any of the inputs.
func (p *paperFolder) create(experiments, inputs []string) error {
	if err := os.MkdirAll(p.path, 0o777); err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	names := []string{reportName}
	for _, experiment := range slices.Compact(slices.Sorted(slices.Values(experiments))) {
		data, figure := p.namesOf(experiment)
		names = append(names, data, figure)
	}
	p.files = map[string]*command.OutputFile{}
	for _, name := range names {
		file, err := command.CreateOutput("out", filepath.Join(p.path, name), inputs...)
		if err != nil {
			return err
		}
		p.files[name] = file
	}
	return nil
}

// write goes on after a file fails, so that the others are not lost.
func (p *paperFolder) write(report *paper.Report) error {
	var errs []error
	finish := func(name string, write func(io.Writer) error) { errs = append(errs, p.files[name].Finish(write)) }
	for _, s := range report.Sections {
		data, figure := p.namesOf(s.Name)
		finish(data, s.WriteCSV)
		finish(figure, func(w io.Writer) error { return s.Figure.Write(w, p.format) })
	}
	finish(reportName, func(w io.Writer) error { return report.WriteMarkdown(w, p.format) })
	return errors.Join(errs...)
}

// discard removes what write has not put in place.
func (p *paperFolder) discard() {
	for _, file := range p.files {
		file.Discard()
	}
}
