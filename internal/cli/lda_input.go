package cli

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"strconv"

	"github.com/smcgraph/smcgraph/internal/command"
	"github.com/smcgraph/smcgraph/models/lda"
	"github.com/spf13/cobra"
)

// setAlpha takes the value of --alpha for a number if it can, and otherwise for a file.
func setAlpha(cmd *cobra.Command, files *lda.Files, alpha string) error {
	if number, err := strconv.ParseFloat(alpha, 64); err == nil {
		files.Alpha = number
		return checkAlpha(number)
	}
	if alpha == "" && cmd.Flags().Changed("alpha") {
		return errors.New("--alpha needs a number or a file")
	}
	files.AlphaFile = alpha
	return nil
}

// checkAlpha asks package lda, which alone knows the range of α, by way of a model of one topic and one word.
func checkAlpha(alpha float64) error {
	_, err := lda.New([][]float64{{1}}, alpha)
	return err
}

// ldaInput is a topic model and its open file of documents.
type ldaInput struct {
	model  *lda.Model
	corpus *lda.Corpus
	notes  []string
}

// openLDA reads a model and opens its documents. The caller closes the corpus.
func openLDA(ctx context.Context, files lda.Files, docs, format string) (ldaInput, error) {
	return command.Until(ctx, func() (in ldaInput, err error) {
		in.model, in.notes, err = files.Read()
		if err != nil {
			return in, err
		}
		in.corpus, err = in.model.Open(docs, format)
		return in, err
	})
}

// documents reads the corpus, which fails with the cause once ctx ends.
func (in ldaInput) documents(ctx context.Context) iter.Seq2[lda.Document, error] {
	return func(yield func(lda.Document, error) bool) {
		stop := context.AfterFunc(ctx, func() { in.corpus.Close() })
		defer stop()
		for d, err := range in.corpus.All() {
			if err != nil {
				err = cmp.Or(context.Cause(ctx), err)
			}
			if !yield(d, err) {
				return
			}
		}
	}
}

// documentsWithProgress is documents, with a bar that shows how much of the file is read.
func (in ldaInput) documentsWithProgress(cmd *cobra.Command) iter.Seq2[lda.Document, error] {
	report, erase := command.ProgressBar(cmd, "documents")
	return func(yield func(lda.Document, error) bool) {
		defer erase()
		for d, err := range in.documents(cmd.Context()) {
			if !yield(d, err) {
				return
			}
			if report != nil {
				report(in.corpus.Progress())
			}
		}
	}
}
