package command

import (
	"fmt"
	"math"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/spf13/cobra"
)

// WithError writes a value to the second digit of its standard error.
func WithError(value, stdErr float64) string {
	onlyRounding := stdErr < 1e-11*max(1, math.Abs(value)) && stdErr < 1e-8
	if onlyRounding {
		return fmt.Sprintf("%.12g", value)
	}
	if math.IsInf(stdErr, 1) {
		return fmt.Sprintf("%.4f ± unknown", value)
	}
	places := decimals(stdErr)
	return fmt.Sprintf("%.*f ± %.*f", places, value, places, stdErr)
}

// decimals returns how many show two digits of x.
func decimals(x float64) int {
	if math.IsNaN(x) {
		return 4
	}
	return int(min(8, max(0, 1-math.Floor(math.Log10(x)))))
}

// Effort describes the work behind a result.
func Effort(r *framework.Result) string {
	return fmt.Sprintf("%s of %s, %s, look-ahead %s, seed %d, %.2f s",
		Count(len(r.Runs), "run"), Count(r.Particles, "particle"), Count(r.Steps, "step"),
		r.Lookahead, r.Seed, r.Elapsed.Seconds())
}

// Count writes a number of things, such as "1 run" or "2 runs".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// Note writes each note on a line of standard error.
func Note(cmd *cobra.Command, notes ...string) {
	for _, note := range notes {
		fmt.Fprintln(cmd.ErrOrStderr(), "note:", note)
	}
}

// Warn writes each warning on a line of standard error, after the prefix.
func Warn(cmd *cobra.Command, prefix string, warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintf(cmd.ErrOrStderr(), "warning: %s%s\n", prefix, warning)
	}
}
