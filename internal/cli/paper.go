package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/smcgraph/smcgraph/internal/chart"
	"github.com/smcgraph/smcgraph/internal/paper"
	"github.com/smcgraph/smcgraph/models/gmrf"
	"github.com/smcgraph/smcgraph/models/lda"
	"github.com/spf13/cobra"
)

type paperJob struct {
	paper.Job
	full, quick                    bool
	out, format, docs, alpha, data string
	files                          lda.Files
}

func paperCommand() *cobra.Command {
	var j paperJob
	command := &cobra.Command{
		Use:   "paper --out DIR",
		Short: "Repeat the paper's experiments, and write their figures, data and a report",
		Example: `  smc paper --out results
  smc paper --out results --only lda-real --topics components.npy --alpha 0.1 --docs heldout.ldac`,
		Args: cobra.NoArgs,
		RunE: Stages(j.check, j.run),
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&j.out, "out", "", "the `folder` to write to, which is made if need be")
	flags.BoolVar(&j.full, "full", false, "use the paper's sizes")
	flags.BoolVar(&j.quick, "quick", false, "use tiny sizes, to see in seconds that it works")
	flags.StringSliceVar(&j.Names, "only", nil, "some of the `experiments` "+strings.Join(paper.Names(), ", "))
	flags.StringVar(&j.format, "format", "png", "of the figures: png, svg or pdf")
	flags.StringVar(&j.files.Topics, "topics", "", "a topic model's `file`, for the experiment on real documents")
	flags.StringVar(&j.docs, "docs", "", "a `file` of documents, of which the first ten are used")
	flags.StringVar(&j.alpha, "alpha", "", "as for smc lda")
	flags.StringVar(&j.files.Vocabulary, "vocab", "", "a `file` with one word a line")
	flags.Float64Var(&j.files.Beta, "beta", 0, "the smoothing of MALLET's counts")
	flags.StringVar(&j.data, "data", "", "a `file` of observations of the 10x10 field (default simulated)")
	flags.Uint64Var(&j.Seed, "seed", 1, "random seed")
	flags.IntVar(&j.Workers, "workers", 0, "cores to use (default all)")
	restrict(command, "format", "png", "svg", "pdf")
	return command
}

func (j *paperJob) check(command *cobra.Command) (err error) {
	given := command.Flags().Changed
	for _, name := range []string{"out", "topics", "docs", "alpha", "data"} {
		if command.Flags().Lookup(name).Value.String() == "" && (given(name) || name == "out") {
			return fmt.Errorf("--%s needs a value", name)
		}
	}
	if !given("only") {
		j.Names = slices.DeleteFunc(paper.Names(), func(name string) bool { return name == paper.Real && !given("topics") && !given("docs") })
	} else if len(j.Names) == 0 {
		j.Names = []string{""}
	}
	for _, name := range j.Names {
		err = cmp.Or(err, oneOf("only", name, paper.Names()...))
	}
	if !slices.Contains(j.Names, paper.Real) {
		err = cmp.Or(err, without(command, "without the experiment "+paper.Real, "topics", "docs", "alpha", "vocab", "beta"))
	} else if !given("topics") || !given("docs") {
		return errors.New("the experiment on real documents needs --topics and --docs")
	}
	if !slices.Contains(j.Names, "field") {
		err = cmp.Or(err, without(command, "without the experiment field", "data"))
	}
	err = cmp.Or(err, setAlpha(command, &j.files, j.alpha))
	if j.full {
		j.Scale, err = paper.Full, cmp.Or(err, without(command, "with --full", "quick"))
	} else if j.quick {
		j.Scale = paper.Quick
	}
	return cmp.Or(err, Positive(command, "workers"), positiveNumbers(command, "beta"))
}

func (j *paperJob) run(command *cobra.Command) error {
	if err := j.load(command); err != nil {
		return err
	}
	files := map[string]*answerFile{}
	defer func() {
		for _, file := range files {
			file.discard()
		}
	}()
	if err := j.create(files); err != nil {
		return err
	}
	expected, err := j.Expect(command.Context())
	if err != nil {
		return err
	}
	note(command, fmt.Sprintf("this should take about %s, if the cores are free", roughly(expected)))
	progress := paperProgress{command: command, erase: func() {}}
	j.Progress = progress.report
	report, err := j.Run(command.Context())
	if progress.erase(); err != nil {
		return err
	}
	format := chart.Format(j.format)
	for _, s := range report.Sections {
		err = errors.Join(err, files[s.Name+".csv"].finish(s.WriteCSV),
			files[s.Name+"."+j.format].finish(func(w io.Writer) error { return s.Figure.Write(w, format) }))
	}
	if err := errors.Join(err, files[reportName].finish(func(w io.Writer) error { return report.WriteMarkdown(w, format) })); err != nil {
		return err
	}
	_, err = fmt.Fprintln(command.OutOrStdout(), filepath.Join(j.out, reportName))
	return err
}

func (j *paperJob) load(command *cobra.Command) (err error) {
	if j.data != "" {
		if j.Field, err = readGrid(command, j.data, paper.Lattice); err != nil {
			return err
		}
		if _, err := gmrf.NewField(paper.Lattice, j.Field, 1, 1); err != nil { // now, and not minutes later
			return fmt.Errorf("%s: %w", j.data, err)
		}
	}
	if j.docs == "" {
		return nil
	}
	ctx := command.Context()
	in, err := openLDA(ctx, j.files, j.docs, "")
	if err != nil {
		return err
	}
	defer in.corpus.Close()
	note(command, in.notes...)
	j.Corpus, err = paper.NewCorpus(ctx, filepath.Base(j.docs), in.model, in.documents(ctx), j.Scale)
	return err
}

const reportName = "report.md"

// create opens every output.
func (j *paperJob) create(files map[string]*answerFile) (err error) {
	if err := os.MkdirAll(j.out, 0o777); err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	names := []string{reportName}
	for _, name := range slices.Compact(slices.Sorted(slices.Values(j.Names))) {
		names = append(names, name+".csv", name+"."+j.format)
	}
	for _, name := range names {
		files[name], err = createAnswerFile("out", filepath.Join(j.out, name), j.files.Topics, j.docs, j.files.AlphaFile, j.files.Vocabulary, j.data)
		if err != nil {
			return err
		}
	}
	return nil
}

func roughly(d time.Duration) string {
	if d < 90*time.Second {
		return count(max(1, int(d.Seconds())), "second")
	}
	return count(int(d.Round(time.Minute).Minutes()), "minute")
}

// paperProgress names each experiment as it starts, and on a terminal draws a bar for it.
type paperProgress struct {
	command *cobra.Command
	name    string
	bar     func(float64)
	erase   func()
}

func (p *paperProgress) report(name string, done float64) {
	if name != p.name {
		p.erase()
		note(p.command, "running "+name)
		p.name = name
		p.bar, p.erase = ProgressBar(p.command, name)
	}
	if p.bar != nil {
		p.bar(done)
	}
}
