package cli

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/smcgraph/smcgraph/internal/chart"
	"github.com/smcgraph/smcgraph/internal/command"
	"github.com/smcgraph/smcgraph/internal/paper"
	"github.com/smcgraph/smcgraph/models/gmrf"
	"github.com/smcgraph/smcgraph/models/lda"
	"github.com/spf13/cobra"
)

// paperFlags are those of smc paper.
type paperFlags struct {
	study                          paper.Study
	full, quick                    bool
	out, format, docs, alpha, data string
	files                          lda.Files
}

func paperCommand() *cobra.Command {
	var f paperFlags
	cmd := &cobra.Command{
		Use:   "paper --out DIR",
		Short: "Repeat the paper's experiments, and write their figures, data and a report",
		Example: `  smc paper --out results
  smc paper --out results --only lda-real --topics components.npy --alpha 0.1 --docs heldout.ldac`,
		Args: cobra.NoArgs,
		RunE: command.CheckThen(f.check, f.run),
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.out, "out", "", "the `folder` to write to, which is made if need be")
	flags.BoolVar(&f.full, "full", false, "use the paper's sizes")
	flags.BoolVar(&f.quick, "quick", false, "use tiny sizes, to see in seconds that it works")
	flags.StringSliceVar(&f.study.Names, "only", nil, "some of the `experiments` "+strings.Join(paper.Names(), ", "))
	flags.StringVar(&f.format, "format", "png", "of the figures: png, svg or pdf")
	flags.StringVar(&f.files.Topics, "topics", "", "a topic model's `file`, for the experiment on real documents")
	flags.StringVar(&f.docs, "docs", "", "a `file` of documents, of which the first ten are used")
	flags.StringVar(&f.alpha, "alpha", "", "as for smc lda")
	flags.StringVar(&f.files.Vocabulary, "vocab", "", "a `file` with one word a line")
	flags.Float64Var(&f.files.Beta, "beta", 0, "the smoothing of MALLET's counts")
	flags.StringVar(&f.data, "data", "", "a `file` of observations of the 10x10 field (default simulated)")
	flags.Uint64Var(&f.study.Seed, "seed", 1, "random seed")
	flags.IntVar(&f.study.Workers, "workers", 0, "cores to use (default all)")
	command.Restrict(cmd, "format", "png", "svg", "pdf")
	return cmd
}

func (f *paperFlags) check(cmd *cobra.Command) error {
	for _, name := range []string{"out", "topics", "docs", "alpha", "data"} {
		flag := cmd.Flag(name)
		if flag.Value.String() == "" && (flag.Changed || name == "out") {
			return fmt.Errorf("--%s needs a value", name)
		}
	}
	f.chooseExperiments(cmd)
	if err := f.checkExperiments(cmd); err != nil {
		return err
	}
	if err := setAlpha(cmd, &f.files, f.alpha); err != nil {
		return err
	}
	switch {
	case f.full:
		f.study.Scale = paper.Full
		if err := command.Without(cmd, "with --full", "quick"); err != nil {
			return err
		}
	case f.quick:
		f.study.Scale = paper.Quick
	}
	return cmp.Or(command.Positive(cmd, "workers"), command.PositiveNumbers(cmd, "beta"))
}

// chooseExperiments takes those of --only, or else all that there are files for.
func (f *paperFlags) chooseExperiments(cmd *cobra.Command) {
	if cmd.Flags().Changed("only") {
		if len(f.study.Names) == 0 {
			f.study.Names = []string{""} // to be refused like any other wrong name
		}
		return
	}
	f.study.Names = paper.Names()
	if f.files.Topics == "" && f.docs == "" {
		f.study.Names = slices.DeleteFunc(f.study.Names, func(name string) bool { return name == paper.Real })
	}
}

// checkExperiments refuses an unknown one, one that lacks its files, and files that none reads.
func (f *paperFlags) checkExperiments(cmd *cobra.Command) error {
	names := f.study.Names
	hasReal := slices.Contains(names, paper.Real)
	if hasReal && (f.files.Topics == "" || f.docs == "") {
		return errors.New("the experiment on real documents needs --topics and --docs")
	}
	for _, name := range names {
		if err := command.OneOf("only", name, paper.Names()...); err != nil {
			return err
		}
	}
	if !hasReal {
		err := command.Without(cmd, "without the experiment "+paper.Real, "topics", "docs", "alpha", "vocab", "beta")
		if err != nil {
			return err
		}
	}
	if !slices.Contains(names, "field") {
		return command.Without(cmd, "without the experiment field", "data")
	}
	return nil
}

func (f *paperFlags) run(cmd *cobra.Command) error {
	if err := f.loadField(cmd); err != nil {
		return err
	}
	if err := f.loadCorpus(cmd); err != nil {
		return err
	}
	folder := paperFolder{path: f.out, format: chart.Format(f.format)}
	defer folder.discard()
	inputs := []string{f.files.Topics, f.docs, f.files.AlphaFile, f.files.Vocabulary, f.data}
	if err := folder.create(f.study.Names, inputs); err != nil {
		return err
	}
	expected, err := f.study.Expect(cmd.Context())
	if err != nil {
		return err
	}
	command.Note(cmd, fmt.Sprintf("this should take about %s, if the cores are free", roughly(expected)))

	progress := paperProgress{cmd: cmd, erase: func() {}}
	f.study.Progress = progress.report
	report, err := f.study.Run(cmd.Context())
	progress.erase()
	if err != nil {
		return err
	}
	if err := folder.write(report); err != nil {
		return err
	}
	_, err = fmt.Fprintln(cmd.OutOrStdout(), filepath.Join(f.out, reportName))
	return err
}

func (f *paperFlags) loadField(cmd *cobra.Command) error {
	if f.data == "" {
		return nil
	}
	y, err := readGrid(cmd.Context(), f.data, paper.Lattice)
	if err != nil {
		return err
	}
	if _, err := gmrf.NewField(paper.Lattice, y, 1, 1); err != nil { // now, and not minutes later
		return fmt.Errorf("%s: %w", f.data, err)
	}
	f.study.Field = y
	return nil
}

func (f *paperFlags) loadCorpus(cmd *cobra.Command) error {
	if f.docs == "" {
		return nil
	}
	ctx := cmd.Context()
	in, err := openLDA(ctx, f.files, f.docs, "")
	if err != nil {
		return err
	}
	defer in.corpus.Close()
	command.Note(cmd, in.notes...)
	f.study.Corpus, err = paper.NewCorpus(ctx, filepath.Base(f.docs), in.model, in.documents(ctx), f.study.Scale)
	return err
}

func roughly(d time.Duration) string {
	if d < 90*time.Second {
		return command.Count(max(1, int(d.Seconds())), "second")
	}
	return command.Count(int(d.Round(time.Minute).Minutes()), "minute")
}

// paperProgress names each experiment as it starts, and on a terminal draws a bar for it.
type paperProgress struct {
	cmd   *cobra.Command
	name  string
	bar   func(float64)
	erase func()
}

func (p *paperProgress) report(name string, done float64) {
	if name != p.name {
		p.erase()
		command.Note(p.cmd, "running "+name)
		p.name = name
		p.bar, p.erase = command.ProgressBar(p.cmd, name)
	}
	if p.bar != nil {
		p.bar(done)
	}
}
