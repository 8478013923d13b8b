package command

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/chart"
	"github.com/spf13/cobra"
)

// A posteriorReport is what a posterior is about. There are no rows if the model is on a graph.
type posteriorReport struct {
	Title   string `json:"title"`
	Rows    int    `json:"rows"`
	Columns int    `json:"columns"`
}

func (*posteriorReport) HasTrace() bool { return false }

func (r *posteriorReport) WriteStored(cmd *cobra.Command, v *View, job *framework.Job) error {
	posteriors, err := job.Posteriors(cmd.Context())
	if err != nil {
		return err
	}
	if len(posteriors) != 1 {
		return ErrUnfinished
	}
	return r.write(cmd, v, posteriors[0])
}

func (r *posteriorReport) write(cmd *cobra.Command, v *View, p *framework.Posterior) error {
	lattice := framework.Lattice{Rows: r.Rows, Columns: r.Columns}
	wrongLattice := r.Rows > 0 && (lattice.Check() != nil || lattice.Sites() != len(p.Quantities))
	if len(p.Quantities) == 0 || wrongLattice {
		return errors.New("the draws are not those of the model's nodes")
	}
	v.Figure = func() chart.Figure { return posteriorFigure(r.Title, p, lattice) }
	defer Warn(cmd, "", p.Warnings)
	if v.JSON {
		return json.NewEncoder(cmd.OutOrStdout()).Encode(newPosteriorJSON(p))
	}
	return writePosterior(cmd.OutOrStdout(), r.Title, p)
}

type posteriorJSON struct {
	Format     int           `json:"format"`
	Parameters []summaryJSON `json:"parameters,omitempty"`
	Nodes      []summaryJSON `json:"nodes"`
	Lookahead  string        `json:"lookahead"`
	Chains     int           `json:"chains"`
	Draws      int           `json:"draws"`
	Particles  int           `json:"particles"`
	Seed       uint64        `json:"seed"`
	Seconds    float64       `json:"seconds"`
	Warnings   []string      `json:"warnings"`
}

func newPosteriorJSON(p *framework.Posterior) posteriorJSON {
	return posteriorJSON{
		Format:     JSONFormat,
		Parameters: summariesJSON(p.Parameters),
		Nodes:      summariesJSON(p.Quantities),
		Lookahead:  p.Lookahead,
		Chains:     p.Chains,
		Draws:      p.Draws,
		Particles:  p.Particles,
		Seed:       p.Seed,
		Seconds:    p.Elapsed.Seconds(),
		Warnings:   List(p.Warnings),
	}
}

type summaryJSON struct {
	ID      string `json:"id"`
	Mean    Number `json:"mean"`
	SD      Number `json:"sd"`
	StdErr  Number `json:"std_err"`
	Q05     Number `json:"q05"`
	Median  Number `json:"median"`
	Q95     Number `json:"q95"`
	ESS     Number `json:"ess"`
	TailESS Number `json:"ess_tail"`
	RHat    Number `json:"rhat"`
}

func summariesJSON(summaries []framework.Summary) (all []summaryJSON) {
	for _, s := range summaries {
		all = append(all, summaryJSON{
			ID:      s.Name,
			Mean:    Number(s.Mean),
			SD:      Number(s.SD),
			StdErr:  Number(s.StdErr),
			Q05:     Number(s.Q05),
			Median:  Number(s.Median),
			Q95:     Number(s.Q95),
			ESS:     Number(s.BulkESS),
			TailESS: Number(s.TailESS),
			RHat:    Number(s.RHat),
		})
	}
	return all
}

func writePosterior(w io.Writer, title string, p *framework.Posterior) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, title)
	writeSummaries(table, "node", p.Quantities)
	writeSummaries(table, "parameter", p.Parameters)
	fmt.Fprintf(table, "%s of %s, %s, look-ahead %s, seed %d, %.2f s\n",
		Count(p.Chains, "chain"), Count(p.Draws, "draw"), Count(p.Particles, "particle"),
		p.Lookahead, p.Seed, p.Elapsed.Seconds())
	return table.Flush()
}

// writeSummaries writes a header and a row for each summary, if there are any.
func writeSummaries(table *tabwriter.Writer, heading string, summaries []framework.Summary) {
	if len(summaries) == 0 {
		return
	}
	fmt.Fprintf(table, "%s\tmean\tsd\t5%%\tmedian\t95%%\tESS\ttail ESS\tR-hat\t\n", heading)
	for _, s := range summaries {
		fmt.Fprint(table, printable(s.Name), "\t")
		for _, value := range []float64{s.Mean, s.SD, s.Q05, s.Median, s.Q95} {
			fmt.Fprintf(table, "%.*f\t", decimals(s.SD/10), value)
		}
		fmt.Fprintf(table, "%.0f\t%.0f\t%.3f\t\n", s.BulkESS, s.TailESS, s.RHat)
	}
}

// printable quotes a name from a user's file if it has control characters.
func printable(name string) string {
	if strings.ContainsFunc(name, unicode.IsControl) {
		return strconv.Quote(name)
	}
	return name
}
