package netfile

import (
	"bufio"
	"fmt"
	"io"
	"math"
)

// WritePR writes a .PR file, given the natural logarithm of Z. The file holds the logarithm
// to base 10, and -inf, as C and Python write it, for a Z of zero.
func WritePR(w io.Writer, logZ float64) error {
	value := fmt.Sprint(logZ / math.Ln10)
	if math.IsInf(logZ, -1) {
		value = "-inf"
	}
	_, err := fmt.Fprintf(w, "PR\n%s\n", value)
	return err
}

// WriteMAR writes a .MAR file: the number of variables, then the size and the probabilities of each.
func WriteMAR(w io.Writer, marginals [][]float64) error {
	b := bufio.NewWriter(w)
	fmt.Fprintf(b, "MAR\n%d", len(marginals))
	for _, marginal := range marginals {
		fmt.Fprintf(b, " %d", len(marginal))
		for _, p := range marginal {
			fmt.Fprintf(b, " %.12g", p)
		}
	}
	fmt.Fprintln(b)
	return b.Flush()
}
