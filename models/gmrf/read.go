package gmrf

import (
	"bytes"
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/formats/datafile"
	"github.com/smcgraph/smcgraph/internal/formats/graphfile"
)

// Files says where to find a graph and its data. With neither path, it is the
// built-in example: sudden infant deaths in the counties of North Carolina,
// 1974–78 (Cressie and Read 1985; files from spData, CC0).
type Files struct {
	Graph       string
	GraphFormat string // inla, gal, gwt, matrix or edges; by default it is detected
	Data        string

	Family Family  // default Poisson
	Sigma  float64 // for Gaussian; default 1

	// The names of columns. By default the id is the first, the observation is
	// "observed", and the size is "expected" for Poisson and "trials" for Binomial.
	ID, Observed, Size string

	// A column of words becomes a covariate of 0 and 1 for each word but the first in alphabetical order.
	Covariates []string
}

var (
	//go:embed sids/ncCR85.gal
	sidsGraph []byte
	//go:embed sids/sids.csv
	sidsData []byte
)

// Read joins the graph to the data by id. The nodes are in the data's order.
// Each note tells of something that was inferred.
func (f Files) Read() (data *Data, notes []string, err error) {
	if f.Graph == "" && f.Data == "" {
		f.Graph, f.Data = "ncCR85.gal", "sids.csv"
		return f.read(bytes.NewReader(sidsGraph), bytes.NewReader(sidsData))
	}
	if f.Graph == "" || f.Data == "" {
		return nil, nil, errors.New("a graph and its data need each other: give both paths, or neither")
	}
	graph, err := os.Open(f.Graph)
	if err != nil {
		return nil, nil, err
	}
	defer graph.Close()
	table, err := os.Open(f.Data)
	if err != nil {
		return nil, nil, err
	}
	defer table.Close()
	return f.read(graph, table)
}

func (f Files) read(graphFile, dataFile io.Reader) (data *Data, notes []string, err error) {
	data = &Data{Family: cmp.Or(f.Family, Poisson), Sigma: cmp.Or(f.Sigma, 1), Covariates: f.Covariates}
	if err := data.checkHeading(); err != nil {
		return nil, nil, err
	}
	columns := []string{cmp.Or(f.Observed, "observed")}
	size, sized := map[Family]string{Poisson: "expected", Binomial: "trials"}[data.Family]
	if sized {
		columns = append(columns, cmp.Or(f.Size, size))
	}
	graph, err := graphfile.ReadNeighbours(f.Graph, graphFile, f.GraphFormat)
	if err != nil {
		return nil, nil, err
	}
	request := datafile.Request{ID: f.ID, Numbers: columns, Covariates: f.Covariates, Graph: graph}
	table, err := datafile.ReadTable(f.Data, dataFile, request)
	if err != nil {
		return nil, nil, err
	}
	notes = slices.Concat(graph.Notes, table.Notes)
	if len(f.Covariates) > 0 {
		data.Covariates = table.Names[len(columns):]
	}
	shift := 0
	if data.Edges, shift, err = datafile.Join(f.Graph, graph, table); err != nil {
		return nil, nil, err
	}
	if shift != 0 {
		from := max(0, -shift)
		notes = append(notes, fmt.Sprintf("%s counts from %d and %s from %d, so node %[2]d is joined to id %[4]d",
			f.Graph, from, f.Data, from+shift))
	}
	for row, id := range table.IDs {
		node := Node{ID: id, Observed: table.Columns[0][row]}
		for _, column := range table.Columns[len(columns):] {
			node.Covariates = append(node.Covariates, column[row])
		}
		if sized {
			node.Size = table.Columns[len(columns)-1][row]
		}
		if err := data.checkNode(node); err != nil {
			return nil, nil, fmt.Errorf("%s:%d: %w", f.Data, table.Lines[row], err)
		}
		data.Nodes = append(data.Nodes, node)
	}
	if err := data.check(); err != nil {
		return nil, nil, err
	}
	if note := data.collinearity(); note != "" {
		notes = append(notes, note)
	}
	return data, notes, nil
}

// ReadGrid reads one number for each site of a lattice, row by row, with NaN
// where it is missing. name is used in errors.
func ReadGrid(name string, r io.Reader, l framework.Lattice) ([]float64, error) {
	if err := l.Check(); err != nil {
		return nil, err
	}
	return datafile.ReadGrid(name, r, l.Rows, l.Columns)
}
