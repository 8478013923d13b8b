package command_test

import (
	"fmt"
	"io"
	"math"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/command"
	"github.com/spf13/cobra"
)

//go:generate go tool smcgen

// Readings are two standard normal variables, each seen through standard normal noise.
// So a reading y is N(0, 2), and its variable is then N(y/2, 1/2).
//
//smc:model
type Readings struct {
	Y []float64

	X     framework.State[float64]    `smc:"latent"`
	Prior framework.Factor[float64]   `smc:"on=X,dist=prior"`
	Seen  framework.Factor[float64]   `smc:"on=X,log=seen"`
	Draw  framework.Proposal[float64] `smc:"for=X,from=Prior"`
}

func (m *Readings) prior() dist.Normal { return dist.Normal{Sigma: 1} }

func (m *Readings) seen(i int, x float64) float64 {
	return dist.Normal{Mu: x, Sigma: 1}.LogProb(m.Y[i])
}

// A source says where the readings are. With no file they are 1 and 2.
type source struct{ path string }

func (s *source) Inputs() map[string]*string { return map[string]*string{"--data": &s.path} }

func (s *source) load(cmd *cobra.Command) (m *Readings, err error) {
	m = &Readings{Y: []float64{1, 2}}
	m.X.SetLen(2)
	m.Prior.Each(2)
	m.Seen.Each(2)
	if s.path == "" {
		return m, nil
	}
	m.Y, err = command.ReadUntil(cmd.Context(), s.path, func(r io.Reader) ([]float64, error) {
		y := make([]float64, 2)
		_, err := fmt.Fscan(r, &y[0], &y[1])
		return y, err
	})
	return m, err
}

// An evidenceAction writes the package's own report of an estimate.
type evidenceAction struct {
	source
	flags  command.EstimateFlags
	method command.MethodFlags
}

func (a *evidenceAction) Check(cmd *cobra.Command) error {
	if err := a.flags.Check(cmd); err != nil {
		return err
	}
	return a.method.Apply(cmd, &a.flags.Settings)
}

func (a *evidenceAction) Run(cmd *cobra.Command) error {
	m, err := a.load(cmd)
	if err != nil {
		return err
	}
	title := "readings " + a.flags.Shown(a.path)
	return a.flags.Estimate(cmd, title, func(s framework.Settings) (*framework.Result, error) {
		return framework.Estimate(cmd.Context(), m, s)
	})
}

// A sampleAction writes the package's own report of a posterior.
type sampleAction struct {
	source
	flags command.ChainFlags
}

func (a *sampleAction) Check(cmd *cobra.Command) error { return a.flags.Check(cmd) }

func (a *sampleAction) Run(cmd *cobra.Command) error {
	m, err := a.load(cmd)
	if err != nil {
		return err
	}
	sample := func(s framework.ChainSettings, draws *command.Draws) (*framework.Posterior, error) {
		hooks := command.Watch(draws, func(x *ReadingsValues) []float64 { return x.X })
		return framework.Sample(cmd.Context(), m, s, hooks)
	}
	target := command.Target{Title: "readings", Nodes: []string{"a", "b"}, Inputs: []string{a.path}, Sample: sample}
	return a.flags.Sample(cmd, target)
}

// A bitsAction has a report of its own, with an answer for --output.
type bitsAction struct {
	source
	flags command.EstimateFlags
}

func (a *bitsAction) Check(cmd *cobra.Command) error { return a.flags.Check(cmd) }

func (a *bitsAction) Run(cmd *cobra.Command) error {
	m, err := a.load(cmd)
	if err != nil {
		return err
	}
	report := &bitsReport{Unit: "bits"}
	if err := a.flags.Describe("bits", report); err != nil {
		return err
	}
	settings, erase := a.flags.WithProgress(cmd, "bits")
	defer erase()
	result, err := framework.Estimate(cmd.Context(), m, settings)
	if err != nil {
		return err
	}
	return report.write(cmd, &a.flags.View, result)
}

type bitsReport struct {
	Unit string `json:"unit"`
}

func (*bitsReport) HasTrace() bool { return true }

func (*bitsReport) CheckOutput(path string) error {
	if path == "nats" {
		return fmt.Errorf("%s is no name for bits", path)
	}
	return nil
}

func (b *bitsReport) WriteStored(cmd *cobra.Command, v *command.View, job *framework.Job) error {
	results, err := job.Results()
	if err != nil {
		return err
	}
	return b.write(cmd, v, results[0])
}

func (b *bitsReport) write(cmd *cobra.Command, v *command.View, r *framework.Result) error {
	v.Answer = func(w io.Writer) error {
		_, err := fmt.Fprintf(w, "%.1f %s\n", -r.LogZ/math.Ln2, b.Unit)
		return err
	}
	return v.Answer(cmd.OutOrStdout())
}

func newCommand(name string, s *source) *cobra.Command {
	cmd := &cobra.Command{Use: name}
	cmd.Flags().StringVar(&s.path, "data", "", "a `file` of two readings")
	return cmd
}

func commands(h *command.Host) []*cobra.Command {
	var evidence evidenceAction
	evidenceCommand := newCommand("evidence", &evidence.source)
	evidence.method.Add(evidenceCommand)
	evidence.flags.Attach(evidenceCommand, h, &evidence)

	var sample sampleAction
	sampleCommand := newCommand("sample", &sample.source)
	sample.flags.Attach(sampleCommand, h, &sample)

	var bits bitsAction
	bitsCommand := newCommand("bits", &bits.source)
	bits.flags.Attach(bitsCommand, h, &bits)
	return []*cobra.Command{evidenceCommand, sampleCommand, bitsCommand}
}

func newProgram() command.Program {
	reports := command.NewReports()
	reports["bits"] = func() command.Report { return new(bitsReport) }
	return command.Program{Name: "readings", Commands: commands, Reports: reports, AnswerCommand: "bits"}
}
