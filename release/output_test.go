package release

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// Another instruction set gives other random draws. So the output that a page
// shows must have the same words as the real one, but its numbers need only
// agree as well as two independent results would.

// standardErrors is how many may separate a number from the one that is shown.
// Each has an error of its own, and this is five standard errors of their difference.
const standardErrors = 5 * math.Sqrt2

var (
	number = regexp.MustCompile(`-?\d+(\.\d+)?(e[+-]\d+)?`)

	// byChance matches times, and the parts of a warning that list the signs which happened to show.
	byChance = regexp.MustCompile(`[\d.]+ s$|\([\d.]+s\)$|\(th(e|at) [^)]*\)|\(one run [^)]*\)`)

	// summaryRow matches the shape of a row with a name, mean, sd, three quantiles, ESS, tail ESS and R-hat.
	summaryRow = regexp.MustCompile(`^\S+( #){8}$`)
)

// A line of output is its words, with # for each number, and the numbers.
type line struct {
	shape   string
	numbers []figure
}

// A figure is a number as it was printed.
type figure struct {
	value    float64
	whole    bool    // it has no decimal point
	rounding float64 // one in its last digit
	isError  bool    // it follows ±
}

func parseLine(text string) line {
	text = strings.Join(strings.Fields(text), " ")
	text = byChance.ReplaceAllString(text, "")
	l := line{shape: number.ReplaceAllString(text, "#")}
	for _, span := range number.FindAllStringIndex(text, -1) {
		digits := text[span[0]:span[1]]
		_, decimals, hasPoint := strings.Cut(digits, ".")
		l.numbers = append(l.numbers, figure{
			value:    must(strconv.ParseFloat(digits, 64)),
			whole:    !hasPoint,
			rounding: math.Pow10(-len(decimals)),
			isError:  strings.HasSuffix(text[:span[0]], "± "),
		})
	}
	return l
}

// A precision says how far the numbers of an output can be relied on.
type precision int

const (
	estimated  precision = iota
	exact                // nothing was left to chance
	unreliable           // there is a warning, so the standard errors do not hold
)

func precisionOf(output string) precision {
	switch {
	case strings.Contains(output, "  exact, "):
		return exact
	case strings.Contains(output, "warning: "):
		return unreliable
	}
	return estimated
}

// tolerance returns how far the real number i of a shown line may be from the one shown.
func (l line) tolerance(i int, p precision) float64 {
	f := l.numbers[i]
	if summaryRow.MatchString(l.shape) && p == estimated {
		return l.toleranceInSummary(i)
	}
	switch {
	case p == unreliable:
		return math.Inf(1)
	case f.whole:
		return 0
	case p == exact:
		return f.rounding
	case f.isError:
		return 3*f.value + f.rounding
	case i+1 < len(l.numbers) && l.numbers[i+1].isError:
		return standardErrors*l.numbers[i+1].value + f.rounding
	}
	return 0.25*math.Abs(f.value) + f.rounding // it has no standard error, so only its size is checked
}

// toleranceInSummary is tolerance for a row that summarises Markov chains.
func (l line) toleranceInSummary(i int) float64 {
	const (
		mean = iota
		sd
		_
		_
		q95
		ess
		tailESS
		rHat
		columns
	)
	first := len(l.numbers) - columns // a name may be a number too
	row := l.numbers[first:]
	switch column := i - first; {
	case column < mean:
		return 0
	case column <= q95:
		// The 5% quantile of a normal has about twice the standard error of its mean.
		standardError := 2 * row[sd].value / math.Sqrt(min(row[ess].value, row[tailESS].value))
		return standardErrors*standardError + row[column].rounding
	case column == rHat:
		return 0.01
	default:
		return row[column].value / 2
	}
}

// agrees reports whether a real line agrees with this shown one.
func (l line) agrees(actual line, p precision) bool {
	if l.shape != actual.shape {
		return false
	}
	for i, f := range l.numbers {
		if math.Abs(f.value-actual.numbers[i].value) > l.tolerance(i, p) {
			return false
		}
	}
	return true
}

// compareOutput compares real output with what a page shows, in which a line "..." stands for any number of lines.
func compareOutput(shown, actual string) error {
	var rest []line
	for text := range strings.Lines(actual) {
		rest = append(rest, parseLine(text))
	}
	p := precisionOf(shown)
	if precisionOf(actual) == unreliable && p != unreliable {
		return errors.New("the page shows no warning")
	}
	maySkip := false
	for text := range strings.Lines(shown) {
		if strings.TrimSpace(text) == "..." {
			maySkip = true
			continue
		}
		want := parseLine(text)
		at := slices.IndexFunc(rest, func(got line) bool { return want.agrees(got, p) })
		if at < 0 || at > 0 && !maySkip {
			return fmt.Errorf("the page shows %q, which is not in its place", text)
		}
		rest = rest[at+1:]
		maySkip = false
	}
	if len(rest) > 0 && !maySkip {
		return fmt.Errorf("the page leaves out the last %d lines", len(rest))
	}
	return nil
}

func TestOutputIsComparedWithinItsErrors(t *testing.T) {
	const row = "tau 2.551 0.878 1.413 2.398 4.160 1694 3081 1.002"
	for _, c := range []struct {
		shown, actual string
		agree         bool
	}{
		{"log Z 10.00 ± 0.01, 1.0 s", "log Z  10.05 ± 0.02, 7.25 s", true},
		{"log Z 10.00 ± 0.01", "log Z 10.10 ± 0.01", false},
		{"log Z 10.00 ± 0.01", "log Z 10.00 ± 0.10", false},
		{"log Z 10.00 ± 0.01", "log W 10.00 ± 0.01", false},
		{"10 runs", "11 runs", false},
		{"p 0.62\n  exact, seed 1", "p 0.65\n  exact, seed 1", false},
		{"a\n...\nd", "a\nb\nc\nd", true},
		{"a\nd", "a\nb\nd", false},
		{"a", "a\nb", false},
		{"a\n...", "a\nwarning: low", false},
		{"1.0 ± 0.1\nwarning: low (the runs differ)", "9.0 ± 0.1\nwarning: low (the weights collapsed)", true},
		{"1.0 ± 0.1\nwarning: low", "1.0 ± 0.1", false},
		{row, "tau 2.6 0.9 1.4 2.4 4.2 1500 2900 1.004", true},
		{row, "tau 3.0 0.9 1.4 2.4 4.2 1500 2900 1.004", false},
	} {
		if err := compareOutput(c.shown, c.actual); (err == nil) != c.agree {
			t.Errorf("%q beside %q: got %v", c.shown, c.actual, err)
		}
	}
}
