// Package netfile reads and writes the files of discrete graphical models.
//
// It reads models in the UAI format and in BIF, and evidence for them. It writes answers in the form of the
// UAI competitions.
//
// Reading takes time in proportion to the text and the tables. Errors read "name:line: cause; fix".
package netfile

import (
	"bytes"
	"cmp"
	"io"
	"regexp"
	"slices"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// The limits on a network.
const (
	MaxVariables = 1 << 22
	MaxStates    = 1 << 16 // of one variable
	MaxMemory    = 1 << 30 // bytes, for the tables and the names
)

// A Network is a product of tables.
type Network struct {
	Variables []Variable
	Factors   []Factor
	Warnings  []string
}

// A Variable takes the values from 0 up to Size. Those of a UAI file have no names.
type Variable struct {
	Name   string
	Size   int
	States []string
}

// A Factor has a finite entry, 0 or more, for each joint value of its scope. The
// last variable changes fastest. In a table from a BIF file, that one is the child.
type Factor struct {
	Scope []int
	Table []float64
}

var (
	startsUAI = regexp.MustCompile(`(?i)^(markov|bayes)\b`)
	startsBIF = regexp.MustCompile(`(?i)^(//|/\*|(network|variable|probability)\b)`)
)

// Settings say what a file does not. The zero value works.
type Settings struct {
	Memory      int64  // bytes; a network that needs more is refused before they are allocated. 0 means MaxMemory
	Encoding    string // "" detects
	TableOrder  string // of a UAI file, one of TableOrders; "" is the format's own, with a warning if it is in doubt
	OwnEvidence bool   // the caller has evidence, so that of the file needs no warning
}

// Read reads a UAI or BIF file, which errors call name. The text shows which it is.
func Read(name string, r io.Reader, s Settings) (*Network, error) {
	in := newInput(name, r, min(cmp.Or(s.Memory, MaxMemory), MaxMemory))
	in.settings = s
	if s.TableOrder != "" && !slices.Contains(TableOrders, s.TableOrder) {
		return nil, in.errorf(0, "the table order %s is unknown; use one of %s",
			text.Quote(s.TableOrder), List(TableOrders, ""))
	}
	if s.Encoding != "" {
		if err := in.lines.SetEncoding(s.Encoding); err != nil {
			return nil, in.errorf(0, "%w", err)
		}
	}
	if !in.skipToWord() {
		return nil, in.errorf(0, "the file is empty")
	}
	switch {
	case startsUAI.Match(in.rest):
		return readUAI(in)
	case startsBIF.Match(in.rest) && s.TableOrder != "":
		return nil, in.errorf(0, "--table-order does not apply to a BIF file; leave it out")
	case startsBIF.Match(in.rest):
		return readBIF(in)
	case in.rest[0] == '<':
		return nil, in.errorf(in.line(), "this is XML, such as XMLBIF or XDSL; save the network as BIF or UAI")
	}
	return nil, in.errorf(in.line(), "%s starts neither a UAI file (MARKOV or BAYES) nor a BIF file (network); "+
		"give a model in one of those formats",
		text.Quote(string(bytes.TrimSpace(in.rest))))
}

// tableSize returns the number of joint values of a scope. It is a float, as it may pass any integer.
func (n *Network) tableSize(scope []int) float64 {
	size := 1.0
	for _, v := range scope {
		size *= float64(n.Variables[v].Size)
	}
	return size
}
