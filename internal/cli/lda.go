package cli

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"os"
	"slices"

	"github.com/smcgraph/smcgraph/internal/command"
	"github.com/smcgraph/smcgraph/internal/formats/topicfile"
	"github.com/smcgraph/smcgraph/models/lda"
	"github.com/spf13/cobra"
)

// An ldaAction is smc lda.
type ldaAction struct {
	flags                                  command.Flags
	files                                  lda.Files
	docs, docsFormat, alpha, method, order string
	settings                               lda.Settings
}

var _ command.CompanionReader = (*ldaAction)(nil)

func ldaCommand(h *command.Host) *cobra.Command {
	var a ldaAction
	cmd := &cobra.Command{
		Use:   "lda",
		Short: "Estimate the held-out likelihood of documents under a topic model",
		Long: `Estimate the held-out likelihood of documents under a topic model.

With no files it uses a made-up model of 4 topics and 10 words.`,
		Example: `  smc lda --topics components.npy --alpha 0.1 --docs heldout.ldac
  smc lda --topics state.gz --docs heldout.txt --proportions --json`,
		Args: cobra.NoArgs,
	}
	detected := func(formats []string) string { return fmt.Sprint("one of ", formats, " (default detected)") }
	flags := cmd.Flags()
	flags.StringVar(&a.files.Topics, "topics", "", "a `file` from gensim, scikit-learn, MALLET or lda-c")
	flags.StringVar(&a.docs, "docs", "", "a `file` of documents")
	flags.StringVar(&a.alpha, "alpha", "", "a number for every topic, or a file (default the model's own, or 1/topics)")
	flags.StringVar(&a.files.Vocabulary, "vocab", "", "a `file` with one word a line")
	flags.Float64Var(&a.files.Beta, "beta", 0, "the smoothing of MALLET's counts")
	flags.StringVar(&a.files.Format, "topics-format", "", detected(topicfile.TopicFormats))
	flags.StringVar(&a.docsFormat, "docs-format", "", detected(topicfile.DocumentFormats))
	flags.StringVar(&a.files.Rows, "rows", "", "whether a matrix's rows are topics or words (default inferred)")
	flags.StringVar(&a.method, "method", "smc", "smc, lrs or exact")
	flags.StringVar(&a.order, "order", "shuffled",
		"the order of a document's words: shuffled (a look-ahead may sort them instead) or file")
	flags.BoolVar(&a.settings.Proportions, "proportions", false,
		"also give each document's posterior topic proportions")
	flags.IntVar(&a.settings.Runs, "runs", 0,
		"independent runs of each document (default 10, or fewer if --time is short)")
	flags.DurationVar(&a.settings.Time, "time", 0,
		"choose each document's particles so as to end in about this time, such as 20s")
	a.flags.Attach(cmd, h, &a, 0)
	flags.Lookup("particles").Usage = "number of particles (default 100 with a look-ahead, else 1000), " +
		"or for lrs of sweeps for each word (default 20)"
	command.Restrict(cmd, "topics-format", topicfile.TopicFormats...)
	command.Restrict(cmd, "docs-format", topicfile.DocumentFormats...)
	command.Restrict(cmd, "rows", "topics", "words")
	command.Restrict(cmd, "method", "smc", "lrs", "exact")
	command.Restrict(cmd, "order", "shuffled", "file")
	return cmd
}

func (a *ldaAction) Check(cmd *cobra.Command) error {
	if err := command.PositiveTime(cmd); err != nil {
		return err
	}
	hasFiles := cmd.Flags().Changed("topics") || cmd.Flags().Changed("docs")
	if hasFiles && (a.files.Topics == "" || a.docs == "") {
		return errors.New("--topics and --docs need each other")
	}
	if err := a.completeSettings(cmd); err != nil {
		return err
	}
	if err := setAlpha(cmd, &a.files, a.alpha); err != nil {
		return err
	}
	if !hasFiles {
		ofFiles := []string{"alpha", "vocab", "beta", "topics-format", "docs-format", "rows"}
		if err := command.Without(cmd, "to the built-in example", ofFiles...); err != nil {
			return err
		}
	}
	unused := map[string][]string{
		"lrs":   {"resample", "ess", "time"},
		"exact": {"resample", "ess", "particles", "runs", "order", "time"},
	}
	return cmp.Or(
		command.Positive(cmd, "runs"),
		command.PositiveNumbers(cmd, "beta"),
		command.Without(cmd, "to --method "+a.method, unused[a.method]...),
		a.settings.Check(),
	)
}

func (a *ldaAction) completeSettings(cmd *cobra.Command) error {
	common, err := a.flags.Parse(cmd)
	if err != nil {
		return err
	}
	s := &a.settings
	s.Method = lda.Method(a.method)
	s.FileOrder = a.order == "file"
	s.Particles = common.Particles
	s.Seed = common.Seed
	s.Workers = common.Workers
	s.Resample = common.Resample
	s.ESSThreshold = common.ESSThreshold
	s.Memory = common.Memory
	s.Lookahead = common.Lookahead
	s.Start = common.Start
	return nil
}

func (a *ldaAction) Inputs() map[string]*string {
	return map[string]*string{
		"--topics": &a.files.Topics,
		"--docs":   &a.docs,
		"--vocab":  &a.files.Vocabulary,
		"--alpha":  &a.files.AlphaFile,
	}
}

// Companions names the file that is read with the topics, if it is there.
func (a *ldaAction) Companions() []string {
	beside := topicfile.Beside(a.files.Topics)
	if _, err := os.Stat(beside); err != nil {
		return nil
	}
	return []string{beside}
}

func (a *ldaAction) Run(cmd *cobra.Command) error {
	if a.files.Topics == "" {
		return a.scoreExample(cmd)
	}
	in, err := openLDA(cmd.Context(), a.files, a.docs, a.docsFormat)
	if err != nil {
		return err
	}
	defer in.corpus.Close()
	command.Note(cmd, in.notes...)
	command.Note(cmd, fmt.Sprintf("%s is read as %s", a.docs, in.corpus.Format()))
	if a.docsFormat == "" && in.corpus.Format() == "svmlight" {
		command.Note(cmd, "its word ids are taken to count from 1; if scikit-learn wrote them from 0, "+
			"give --docs-format svmlight-0")
	}
	return a.score(cmd, a.flags.Shown(a.docs), in.model, in.documentsWithProgress(cmd))
}

func (a *ldaAction) scoreExample(cmd *cobra.Command) error {
	// The topics overlap, so that no word gives its topic away.
	topics := [][]float64{
		{8, 6, 4, 2, 1, 1, 1, 1, 1, 1},
		{1, 1, 3, 7, 7, 3, 1, 1, 1, 1},
		{1, 1, 1, 1, 2, 6, 8, 4, 1, 1},
		{2, 1, 1, 1, 1, 1, 2, 4, 6, 8},
	}
	model, err := lda.New(topics, 0.1, 0.2, 0.3, 0.4)
	if err != nil {
		return err
	}
	documents := lda.Documents(
		[]int32{0, 1, 0, 2, 3, 1, 0, 4, 2, 1},
		[]int32{6, 5, 9, 7, 6, 8, 9, 5, 6, 8, 7, 9},
		[]int32{3, 9, 0, 6, 4, 8, 1, 5},
	)
	return a.score(cmd, "the built-in example", model, documents)
}

func (a *ldaAction) score(cmd *cobra.Command, name string, m *lda.Model, docs iter.Seq2[lda.Document, error]) error {
	report := &ldaReport{Title: a.title(name, m), Alpha: m.Alpha(), Method: a.settings.Method}
	if err := a.flags.Describe(ldaKey, report); err != nil {
		return err
	}
	a.settings.Job = a.flags.Job()
	score := func(each func(lda.Score) error) (*lda.Result, error) {
		return m.Score(cmd.Context(), docs, a.settings, each)
	}
	if a.flags.Partial() {
		_, err := score(nil)
		return err
	}
	return report.write(cmd, &a.flags.View, score)
}

func (a *ldaAction) title(name string, model *lda.Model) string {
	alpha := model.Alpha()
	prior := fmt.Sprintf("α = %.6g", alpha[0])
	if low, high := slices.Min(alpha), slices.Max(alpha); low < high {
		prior = fmt.Sprintf("α from %.3g to %.3g", low, high)
	}
	topics := command.Count(model.Topics(), "topic")
	words := command.Count(model.Words(), "word")
	return fmt.Sprintf("%s under %s of %s, %s, by %s", name, topics, words, prior, a.method)
}
