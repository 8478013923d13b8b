package paper

import (
	"fmt"
	"math"
	"strconv"
)

// A dataTable's first row is its header. Its cells are plain text.
type dataTable [][]string

func (t *dataTable) add(cells ...string) { *t = append(*t, cells) }

// runsHeader is that of the data of an experiment that estimates log Z.
var runsHeader = []string{"case", "method", "size", "lookahead", "cpu_seconds", "run", "log_z", "reference"}

// addRuns adds a row for each run.
func (t *dataTable) addRuns(group, method string, m measurement, reference float64) {
	for run, logZ := range m.logZ {
		t.add(group, method, whole(m.size), whole(m.guided), exact(m.seconds),
			whole(run+1), exact(logZ), exact(reference))
	}
}

func whole(n int) string { return strconv.Itoa(n) }

// exact writes every digit, and nothing for what is unknown.
func exact(x float64) string {
	if math.IsNaN(x) {
		return ""
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// rough writes two digits, or a whole number.
func rough(x float64) string {
	if math.Abs(x) >= 9.95 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%#.2g", x)
}

// beside writes x to the second digit of its spread.
func beside(x, spread float64) string {
	decimals := 6.0
	if spread > 1e-5 {
		decimals = max(0, 1-math.Floor(math.Log10(spread)))
	}
	return fmt.Sprintf("%.*f", int(decimals), x)
}

// mismatch returns a remark if the time of a run is far from that of the method to be matched.
func (m measurement) mismatch(first measurement) string {
	if ratio := m.seconds / first.seconds; ratio > 1.25 || ratio < 0.8 {
		return " (in " + rough(ratio) + " times the time)"
	}
	return ""
}

// timeBeside writes the time of a run in the given unit, and says if it is not matched.
func (m measurement) timeBeside(first measurement, unit float64) string {
	if m.mismatch(first) != "" {
		return rough(m.seconds/unit) + ", not matched"
	}
	return rough(m.seconds / unit)
}

func withError(x, stdErr float64) string { return beside(x, stdErr) + " ± " + beside(stdErr, stdErr) }
