package cli

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"

	"github.com/smcgraph/smcgraph/internal/formats/topicfile"
	"github.com/smcgraph/smcgraph/models/lda"
	"github.com/spf13/cobra"
)

type ldaJob struct {
	commonFlags
	files                                  lda.Files
	docs, docsFormat, alpha, method, order string
	settings                               lda.Settings
}

func ldaCommand(h *host) *cobra.Command {
	var j ldaJob
	command := &cobra.Command{
		Use:   "lda",
		Short: "Estimate the held-out likelihood of documents under a topic model",
		Long:  "Estimate the held-out likelihood of documents under a topic model.\n\nWith no files it uses a made-up model of 4 topics and 10 words.",
		Example: `  smc lda --topics components.npy --alpha 0.1 --docs heldout.ldac
  smc lda --topics state.gz --docs heldout.txt --proportions --json`,
		Args: cobra.NoArgs,
		RunE: j.runE(h, &j),
	}
	flags := command.Flags()
	topicFormats, documentFormats := topicfile.TopicFormats, topicfile.DocumentFormats
	flags.StringVar(&j.files.Topics, "topics", "", "a `file` from gensim, scikit-learn, MALLET or lda-c")
	flags.StringVar(&j.docs, "docs", "", "a `file` of documents")
	flags.StringVar(&j.alpha, "alpha", "", "a number for every topic, or a file (default the model's own, or 1/topics)")
	flags.StringVar(&j.files.Vocabulary, "vocab", "", "a `file` with one word a line")
	flags.Float64Var(&j.files.Beta, "beta", 0, "the smoothing of MALLET's counts")
	flags.StringVar(&j.files.Format, "topics-format", "", fmt.Sprint("one of ", topicFormats, " (default detected)"))
	flags.StringVar(&j.docsFormat, "docs-format", "", fmt.Sprint("one of ", documentFormats, " (default detected)"))
	flags.StringVar(&j.files.Rows, "rows", "", "whether a matrix's rows are topics or words (default inferred)")
	flags.StringVar(&j.method, "method", "smc", "smc, lrs or exact")
	flags.StringVar(&j.order, "order", "shuffled", "the order of a document's words: shuffled (a look-ahead may sort them instead) or file")
	flags.BoolVar(&j.settings.Proportions, "proportions", false, "also give each document's posterior topic proportions")
	flags.IntVar(&j.settings.Runs, "runs", 0, "independent runs of each document (default 10, or fewer if --time is short)")
	flags.DurationVar(&j.settings.Time, "time", 0, "choose each document's particles so as to end in about this time, such as 20s")
	j.add(command, 0)
	flags.Lookup("particles").Usage = "number of particles (default 100 with a look-ahead, else 1000), or for lrs of sweeps for each word (default 20)"
	restrict(command, "topics-format", topicFormats...)
	restrict(command, "docs-format", documentFormats...)
	restrict(command, "rows", "topics", "words")
	restrict(command, "method", "smc", "lrs", "exact")
	restrict(command, "order", "shuffled", "file")
	return command
}

func (j *ldaJob) check(command *cobra.Command) error {
	given, s, c := command.Flags().Changed, &j.settings, &j.common
	err := j.commonFlags.check(command)
	s.Method, s.FileOrder, s.Seed, s.Workers, s.Resample, s.ESSThreshold, s.Memory = lda.Method(j.method), j.order == "file", c.Seed, c.Workers, c.Resample, c.ESSThreshold, c.Memory
	s.Particles, s.Lookahead, s.Start = c.Particles, c.Lookahead, c.Start
	if given("time") && s.Time <= 0 {
		return fmt.Errorf("--time is %v: it must be positive", s.Time)
	}
	err = cmp.Or(err, setAlpha(command, &j.files, j.alpha))
	if !given("topics") && !given("docs") {
		err = cmp.Or(err, without(command, "to the built-in example", "alpha", "vocab", "beta", "topics-format", "docs-format", "rows"))
	} else if j.files.Topics == "" || j.docs == "" {
		return errors.New("--topics and --docs need each other")
	}
	unused := map[string][]string{"lrs": {"resample", "ess", "time"}, "exact": {"resample", "ess", "particles", "runs", "order", "time"}}
	return cmp.Or(err, Positive(command, "runs"),
		positiveNumbers(command, "beta"), without(command, "to --method "+j.method, unused[j.method]...), s.Check())
}

// setAlpha takes the value of --alpha for a number if it can, and otherwise for a file.
func setAlpha(command *cobra.Command, files *lda.Files, alpha string) error {
	if number, err := strconv.ParseFloat(alpha, 64); err == nil {
		files.Alpha = number
		_, err = lda.New([][]float64{{1}}, number) // package lda alone knows the range of α
		return err
	}
	if files.AlphaFile = alpha; alpha == "" && command.Flags().Changed("alpha") {
		return errors.New("--alpha needs a number or a file")
	}
	return nil
}

func (j *ldaJob) inputs() map[string]*string {
	return map[string]*string{"--topics": &j.files.Topics, "--docs": &j.docs, "--vocab": &j.files.Vocabulary, "--alpha": &j.files.AlphaFile}
}

// beside names a file that is read with the topics, if it is there.
func (j *ldaJob) beside() string { return topicfile.Beside(j.files.Topics) }

// exampleTopics overlap, so that no word gives its topic away.
var exampleTopics = [][]float64{
	{8, 6, 4, 2, 1, 1, 1, 1, 1, 1},
	{1, 1, 3, 7, 7, 3, 1, 1, 1, 1},
	{1, 1, 1, 1, 2, 6, 8, 4, 1, 1},
	{2, 1, 1, 1, 1, 1, 2, 4, 6, 8},
}

func (j *ldaJob) run(command *cobra.Command) error {
	if j.files.Topics == "" {
		model, err := lda.New(exampleTopics, 0.1, 0.2, 0.3, 0.4)
		if err != nil {
			return err
		}
		return j.score(command, "the built-in example", model, lda.Documents(
			[]int32{0, 1, 0, 2, 3, 1, 0, 4, 2, 1}, []int32{6, 5, 9, 7, 6, 8, 9, 5, 6, 8, 7, 9}, []int32{3, 9, 0, 6, 4, 8, 1, 5}))
	}
	in, err := openLDA(command.Context(), j.files, j.docs, j.docsFormat)
	if err != nil {
		return err
	}
	defer in.corpus.Close()
	note(command, append(in.notes, fmt.Sprintf("%s is read as %s", j.docs, in.corpus.Format()))...)
	report, erase := ProgressBar(command, "documents")
	return j.score(command, j.host.shown(j.docs), in.model, func(yield func(lda.Document, error) bool) {
		defer erase()
		for d, err := range in.documents(command.Context()) {
			if !yield(d, err) {
				return
			}
			if report != nil {
				report(in.corpus.Progress())
			}
		}
	})
}

func (j *ldaJob) score(command *cobra.Command, name string, model *lda.Model, documents iter.Seq2[lda.Document, error]) error {
	alpha := model.Alpha()
	about := fmt.Sprintf("α = %.6g", alpha[0])
	if low, high := slices.Min(alpha), slices.Max(alpha); low < high {
		about = fmt.Sprintf("α from %.3g to %.3g", low, high)
	}
	title := fmt.Sprintf("%s under %s of %s, %s, by %s", name, count(model.Topics(), "topic"), count(model.Words(), "word"), about, j.method)
	report := &ldaReport{title, alpha, j.settings.Method}
	if err := j.describe(jobNote{LDA: report}); err != nil {
		return err
	}
	if j.settings.Job = j.job; j.shard.Count > 0 || j.host.job != nil {
		_, err := model.Score(command.Context(), documents, j.settings, nil)
		return err
	}
	return report.write(command, &j.view, func(each func(lda.Score) error) (*lda.Result, error) {
		return model.Score(command.Context(), documents, j.settings, each)
	})
}
