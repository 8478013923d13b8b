package paper

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/smcgraph/smcgraph/internal/chart"
)

// A Report is the outcome of a study.
type Report struct {
	Sections []Section
	study    Study
	seconds  float64
}

// A Section is the outcome of an experiment.
type Section struct {
	Name    string
	Figure  chart.Figure
	data    dataTable // what the figure is drawn from
	text    string    // in Markdown
	summary dataTable

	findings []string // sentences in Markdown, worked out from the data
}

// WriteCSV writes the numbers behind the figure.
func (s Section) WriteCSV(w io.Writer) error {
	var rows dataTable
	for _, row := range s.data {
		rows.add(apply(inert, row)...)
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// inert puts an apostrophe before what a spreadsheet would take for a formula.
func inert(cell string) string {
	start := strings.TrimLeftFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || !unicode.IsGraphic(r) })
	if _, err := strconv.ParseFloat(cell, 64); err != nil && strings.IndexAny(start, "=+-@") == 0 {
		return "'" + cell
	}
	return cell
}

const preamble = "# Sequential Monte Carlo for graphical models, repeated\n\n" +
	"The experiments of Naesseth, Lindsten and Schön (2014), at the %s sizes with seed %d, in %s s of CPU time.\n" +
	"Times are CPU time for one run, with its share of the set-up. " +
	"A size that matches a time comes from pilots, so it varies with the machine.\n" +
	"To estimate Z, SMC and ASIR resample systematically when the ESS is below half. " +
	"The paper's SMC resamples at every step.\n" +
	rankingKey + "\n"

// WriteMarkdown writes the report, with links to each section's CSV file and its figure in the given format.
func (r *Report) WriteMarkdown(w io.Writer, format chart.Format) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, preamble, r.study.Scale, r.study.Seed, rough(r.seconds))
	for _, s := range r.Sections {
		s.writeMarkdown(out, format)
	}
	return out.Flush()
}

func (s Section) writeMarkdown(out *bufio.Writer, format chart.Format) {
	link := fmt.Sprintf("[The figure](%s.%s)", s.Name, format)
	if format != chart.PDF { // which cannot be shown in the page
		link = "!" + link
	}
	fmt.Fprintf(out, "\n## %s\n\n%s\n\n%s\n\n", literal(s.Figure.Title), s.text, link)
	for i, row := range s.summary {
		fmt.Fprintln(out, "|", strings.Join(apply(literal, row), " | "), "|")
		if i == 0 {
			fmt.Fprintln(out, "|"+strings.Repeat(" --- |", len(row)))
		}
	}
	fmt.Fprintln(out)
	for _, finding := range s.findings {
		fmt.Fprintln(out, "-", finding)
	}
	fmt.Fprintf(out, "\nThe data are in [%s.csv](%[1]s.csv).\n", s.Name)
}

// addFinding adds a sentence in Markdown.
func (s *Section) addFinding(sentence string) { s.findings = append(s.findings, sentence) }

// literal keeps text from being read as Markdown or HTML, anywhere but at the start of a line.
func literal(text string) string {
	var out strings.Builder
	for _, r := range strings.ToValidUTF8(text, "\ufffd") {
		switch {
		case !unicode.IsGraphic(r):
			fmt.Fprintf(&out, `\\u%04x`, r)
		case strings.ContainsRune("\\`*_[]<>&|~#$!:@", r):
			out.WriteString(`\` + string(r))
		default:
			out.WriteRune(r)
		}
	}
	return strings.ReplaceAll(out.String(), "www.", `www\.`) // or it would be a link
}

func apply(f func(string) string, cells []string) (changed []string) {
	for _, cell := range cells {
		changed = append(changed, f(cell))
	}
	return changed
}
