package cli

import (
	"github.com/smcgraph/smcgraph/internal/chart"
	"github.com/smcgraph/smcgraph/models/lda"
)

// An ldaPicture collects the likelihood of each document.
type ldaPicture struct {
	title           string
	whole, perToken chart.Series
}

func newLDAPicture(title string) *ldaPicture {
	empty := chart.Series{Name: "a document, ± 2 standard errors"}
	return &ldaPicture{title: title, whole: empty, perToken: empty}
}

func (p *ldaPicture) add(s lda.Score) {
	tokens := float64(s.Tokens)
	p.whole.AddEstimate(float64(len(p.whole.X)), s.LogZ, s.StdErr)
	p.perToken.AddEstimate(tokens, s.LogZ/tokens, s.StdErr/tokens)
}

func (p *ldaPicture) figure() chart.Figure {
	whole := chart.Plot{
		Title:  "Each document",
		X:      chart.Axis{Label: "document", Whole: true},
		Y:      chart.Axis{Label: "log-likelihood"},
		Series: []chart.Series{p.whole},
		Empty:  "no document has a likelihood above zero",
	}
	perToken := chart.Plot{
		Title:  "Per token, against length",
		X:      chart.Axis{Label: "tokens", Whole: true},
		Y:      chart.Axis{Label: "log-likelihood per token"},
		Series: []chart.Series{p.perToken},
		Empty:  "no document has a value",
	}
	return chart.Figure{Title: p.title, Rows: [][]chart.Panel{{whole, perToken}}}
}
