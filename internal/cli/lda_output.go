package cli

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"math"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/command"
	"github.com/smcgraph/smcgraph/models/lda"
	"github.com/spf13/cobra"
)

// An ldaReport is what the scores of documents are about.
type ldaReport struct {
	Title  string     `json:"title"`
	Alpha  []float64  `json:"alpha"`
	Method lda.Method `json:"method"`
}

// A scorer hands over the score of each document, and returns their total.
type scorer func(each func(lda.Score) error) (*lda.Result, error)

func (*ldaReport) HasTrace() bool { return false }

func (r *ldaReport) WriteStored(cmd *cobra.Command, v *command.View, job *framework.Job) error {
	return r.write(cmd, v, func(each func(lda.Score) error) (*lda.Result, error) { return lda.Stored(job, each) })
}

// write writes documents as they are scored, and the totals last, so that memory grows with them only for a plot.
func (r *ldaReport) write(cmd *cobra.Command, v *command.View, score scorer) error {
	// The buffer holds some thousands of documents, so most failures leave no half result.
	out := bufio.NewWriterSize(cmd.OutOrStdout(), 1<<20)
	var form ldaForm = ldaText{out, r}
	if v.JSON {
		form = ldaObject{out, r}
	}
	picture := newLDAPicture(r.Title)
	v.Figure = picture.figure

	form.begin()
	written := 0
	result, err := score(func(s lda.Score) error {
		if v.Plots() {
			picture.add(s)
		}
		err := form.document(written, s)
		written++
		return err
	})
	if result == nil {
		return err
	}
	defer command.Warn(cmd, "", result.Warnings)
	unwritten := form.finish(result)
	return cmp.Or(err, unwritten)
}

// An ldaForm is a way to write scores.
type ldaForm interface {
	begin()
	document(index int, s lda.Score) error
	finish(total *lda.Result) error
}

func perplexity(s lda.Score) float64 { return math.Exp(-s.LogZ / float64(s.Tokens)) }

// An ldaText writes a row for each document.
type ldaText struct {
	out    *bufio.Writer
	report *ldaReport
}

const ldaRow = "%8v  %8v  %7v  %s"

func (t ldaText) begin() {
	fmt.Fprintln(t.out, t.report.Title)
	fmt.Fprintf(t.out, ldaRow+"\n", "document", "tokens", "skipped", "log-likelihood")
}

func (t ldaText) document(index int, s lda.Score) error {
	fmt.Fprintf(t.out, ldaRow, index, s.Tokens, s.Skipped, likelihood(s.LogZ, s.StdErr, perplexity(s)))
	if s.Proportions != nil {
		fmt.Fprintf(t.out, ", proportions %.3f", s.Proportions)
	}
	return t.out.WriteByte('\n')
}

func (t ldaText) finish(r *lda.Result) error {
	fmt.Fprintf(t.out, ldaRow+"\n", "total", r.Tokens, r.Skipped, likelihood(r.LogZ, r.StdErr, r.Perplexity()))
	if t.report.Method != lda.Exact {
		fmt.Fprintf(t.out, "%s of %s, seed %d, ", command.Count(len(r.Runs), "run"), t.runSize(r), r.Seed)
	}
	fmt.Fprintf(t.out, "%.2f s\n", r.Elapsed.Seconds())
	return t.out.Flush()
}

// runSize describes the work of one run.
func (t ldaText) runSize(r *lda.Result) string {
	nouns := map[lda.Method]string{lda.SMC: "particle", lda.LRS: "sweep"}
	size := command.Count(r.MostParticles, nouns[t.report.Method])
	if r.Particles < r.MostParticles {
		size = fmt.Sprint(r.Particles, " to ", size)
	}
	if r.Lookaheads > 0 {
		size += fmt.Sprintf(", look-ahead on %d of %s", r.Lookaheads, command.Count(r.Documents, "document"))
	}
	return size
}

func likelihood(logZ, stdErr, perplexity float64) string {
	text := command.WithError(logZ, stdErr)
	if math.IsNaN(perplexity) { // there are no tokens
		return text
	}
	return fmt.Sprintf("%s, perplexity %.6g", text, perplexity)
}

// An ldaObject writes one JSON object, which has the list of documents before the totals.
type ldaObject struct {
	out    *bufio.Writer
	report *ldaReport
}

type documentJSON struct {
	LogZ        command.Number `json:"log_z"`
	StdErr      command.Number `json:"std_err"`
	Perplexity  command.Number `json:"perplexity"`
	Tokens      int            `json:"tokens"`
	Skipped     int            `json:"skipped"`
	Particles   int            `json:"particles,omitempty"`
	Lookahead   bool           `json:"lookahead,omitempty"`
	Proportions []float64      `json:"proportions,omitempty"`
	Warnings    []string       `json:"warnings,omitempty"`
}

type ldaJSON struct {
	LogZ       command.Number    `json:"log_z"`
	StdErr     command.Number    `json:"std_err"`
	Perplexity command.Number    `json:"perplexity"`
	Tokens     int               `json:"tokens"`
	Skipped    int               `json:"skipped"`
	Method     lda.Method        `json:"method"`
	Alpha      []float64         `json:"alpha"`
	Runs       []command.RunJSON `json:"runs"`
	Particles  int               `json:"particles"`
	Steps      int               `json:"steps"`
	Seed       uint64            `json:"seed"`
	Seconds    float64           `json:"seconds"`
	Warnings   []string          `json:"warnings"`
}

func (o ldaObject) begin() { fmt.Fprintf(o.out, `{"format":%d,"documents":[`, command.JSONFormat) }

func (o ldaObject) document(index int, s lda.Score) error {
	if index > 0 {
		fmt.Fprint(o.out, ",")
	}
	entry, err := json.Marshal(documentJSON{
		LogZ:        command.Number(s.LogZ),
		StdErr:      command.Number(s.StdErr),
		Perplexity:  command.Number(perplexity(s)),
		Tokens:      s.Tokens,
		Skipped:     s.Skipped,
		Particles:   s.Particles,
		Lookahead:   s.Lookahead,
		Proportions: s.Proportions,
		Warnings:    s.Warnings,
	})
	if err != nil {
		return err
	}
	_, err = o.out.Write(entry)
	return err
}

func (o ldaObject) finish(r *lda.Result) error {
	totals := ldaJSON{
		LogZ:       command.Number(r.LogZ),
		StdErr:     command.Number(r.StdErr),
		Perplexity: command.Number(r.Perplexity()),
		Tokens:     r.Tokens,
		Skipped:    r.Skipped,
		Method:     o.report.Method,
		Alpha:      o.report.Alpha,
		Particles:  r.Particles,
		Steps:      r.Tokens,
		Seed:       r.Seed,
		Seconds:    r.Elapsed.Seconds(),
		Warnings:   command.List(r.Warnings),
	}
	for _, logZ := range r.Runs {
		totals.Runs = append(totals.Runs, command.RunJSON{LogZ: command.Number(logZ)})
	}
	object, err := json.Marshal(totals)
	if err != nil {
		return err
	}
	fmt.Fprintf(o.out, "],%s\n", object[1:]) // without its opening brace, since the fields go on in the same object
	return o.out.Flush()
}
