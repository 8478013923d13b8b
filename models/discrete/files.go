package discrete

import (
	"io"

	"github.com/smcgraph/smcgraph/internal/formats/netfile"
)

// Read reads a UAI or BIF file, gzipped or not, which errors call name. It refuses a network
// of more than memory bytes before it allocates them. The most, and the default for 0, is 1 GiB.
//
// Factor v of a BIF file is the table of variable v, whose scope is its parents and then itself.
func Read(name string, r io.Reader, memory int64) (n *Network, warnings []string, err error) {
	return ReadSettings{Memory: memory}.Read(name, r)
}

// ReadSettings say what a file does not. The zero value works.
type ReadSettings struct {
	Memory   int64  // as for [Read]
	Encoding string // as web pages name it, such as gbk; by default it is detected

	// TableOrder says which variable changes fastest in the tables of a UAI file: last-fastest as the format has it,
	// first-fastest as pgmpy writes a Bayesian network, or first-parent-fastest as aGrUM does, after the child.
	// The default is last-fastest, with a warning if the file shows signs of another.
	TableOrder string

	OwnEvidence bool // gives no warning that the evidence in a BIF file is not used
}

// Read is [Read] with these settings.
func (s ReadSettings) Read(name string, r io.Reader) (n *Network, warnings []string, err error) {
	file, err := netfile.Read(name, r, netfile.Settings(s))
	if err != nil {
		return nil, nil, err
	}
	n = &Network{Variables: make([]Variable, len(file.Variables)), Factors: make([]Factor, len(file.Factors))}
	for v, variable := range file.Variables {
		n.Variables[v] = Variable(variable)
	}
	for f, factor := range file.Factors {
		n.Factors[f] = Factor(factor)
	}
	return n, file.Warnings, nil
}

// ReadEvidence reads a UAI evidence file of either form, which errors call name.
func (n *Network) ReadEvidence(name string, r io.Reader) (evidence []Observation, err error) {
	observations, err := netfile.ReadEvidence(name, r, n.sizes())
	for _, o := range observations {
		evidence = append(evidence, Observation(o))
	}
	return evidence, err
}

// WritePR writes log₁₀ Z as the UAI competitions' .PR file.
func (r *Result) WritePR(w io.Writer) error { return netfile.WritePR(w, r.LogZ) }

// WriteMAR writes the marginals as the UAI competitions' .MAR file.
func (r *Result) WriteMAR(w io.Writer) error {
	if err := r.checkMarginals(); err != nil {
		return err
	}
	return netfile.WriteMAR(w, r.Marginals)
}
