package command

import (
	"errors"
	"io"

	"github.com/smcgraph/smcgraph/internal/chart"
	"github.com/spf13/cobra"
)

const (
	plotUsage  = "also draw the result, as PNG, SVG or PDF by the extension"
	traceUsage = "with --json, add each step's log Z and ESS"
)

// A View is the form in which results are written.
type View struct {
	JSON, Trace bool
	Output      string // the path of --output, for a command that has that flag

	// A report sets these as it writes. Each is called after the work, if its file was asked for.
	Figure func() chart.Figure
	Answer func(io.Writer) error

	plot plotFlag
}

// Plots reports whether a figure was asked for.
func (v *View) Plots() bool { return v.plot.path != "" }

func (v *View) checkTrace() error {
	if v.Trace && !v.JSON {
		return errors.New("--trace needs --json")
	}
	return nil
}

// around opens the view's files before the work, and writes them after it.
func (v *View) around(cmd *cobra.Command, work func() error) error {
	picture, err := createForFlag(cmd, "plot", v.plot.path)
	if err != nil {
		return err
	}
	defer picture.Discard()
	answer, err := createForFlag(cmd, "output", v.Output)
	if err != nil {
		return err
	}
	defer answer.Discard()

	if err := work(); err != nil {
		return err
	}
	answerErr := answer.Finish(v.Answer)
	pictureErr := picture.Finish(func(w io.Writer) error { return v.Figure().Write(w, v.plot.format) })
	return errors.Join(answerErr, pictureErr)
}

// A plotFlag is --plot.
type plotFlag struct {
	path   string
	format chart.Format
}

func (p *plotFlag) String() string { return p.path }

func (*plotFlag) Type() string { return "file" }

func (p *plotFlag) Set(path string) (err error) {
	p.path = path
	p.format, err = chart.FormatOf(path)
	return err
}
