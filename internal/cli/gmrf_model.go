package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/models/gmrf"
	"github.com/spf13/cobra"
)

// gmrfFlags say which model a gmrf command is about.
type gmrfFlags struct {
	files                          gmrf.Files
	size, family, expected, trials string
	parameters                     gmrf.Parameters
	sigmaEdge                      float64

	lattice framework.Lattice // if there is one
	fitting bool
}

func (f *gmrfFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.files.Data, "data", "", "a `file` with a row for each node of --graph, or a number for each site of --lattice")
	flags.StringVar(&f.files.Graph, "graph", "", "an INLA graph, GAL or edge list `file`")
	flags.StringVar(&f.files.GraphFormat, "graph-format", "", "inla, gal or edges (default detected)")
	flags.StringVar(&f.family, "family", "poisson", "poisson, binomial or gaussian")
	flags.StringVar(&f.files.ID, "id", "", "the `column` of ids (default the first)")
	flags.StringVar(&f.files.Observed, "observed", "observed", "the `column` of observations")
	flags.StringVar(&f.expected, "expected", "expected", "the `column` of expected counts, for poisson")
	flags.StringVar(&f.trials, "trials", "trials", "the `column` of trials, for binomial")
	flags.StringSliceVar(&f.files.Covariates, "covariates", nil, "`columns`, separated by commas")
	flags.Float64Var(&f.files.Sigma, "sigma-obs", 1, "the sd of a Gaussian observation")
	restrict(command, "graph-format", "inla", "gal", "edges")
	restrict(command, "family", "poisson", "binomial", "gaussian")
	if p := &f.parameters; f.fitting {
		flags.Float64Var(&p.Mean, "mean", 0, "where the mean starts (default from the data)")
		addNumbers(flags, &p.Coefficients, "coefficients", nil, "where the covariates' coefficients start")
		flags.Float64Var(&p.Tau, "tau", 0, "where tau starts (default from the data)")
		flags.Float64Var(&p.Rho, "rho", 0.5, "where rho starts")
	} else {
		flags.Float64Var(&p.Mean, "mean", 0, "the prior's mean")
		addNumbers(flags, &p.Coefficients, "coefficients", nil, "one for each covariate")
		flags.Float64Var(&p.Tau, "tau", 3, "the prior's precision")
		flags.Float64Var(&p.Rho, "rho", 0.7, "the prior's spatial dependence, from 0 to below 1")
		flags.StringVar(&f.size, "lattice", "", "instead of a graph, the paper's field on `ROWSxCOLUMNS`")
		flags.Float64Var(&f.sigmaEdge, "sigma-edge", 0.1, "the sd of the difference along an edge of --lattice")
	}
}

func (f *gmrfFlags) check(command *cobra.Command) (err error) {
	given := command.Flags().Changed
	if err := positiveNumbers(command, "sigma-obs", "sigma-edge", "tau"); err != nil {
		return err
	}
	if given("lattice") {
		if f.files.Data == "" {
			return errors.New("--lattice needs --data")
		}
		f.lattice, err = parseLattice("lattice", f.size)
		return cmp.Or(err, without(command, "to --lattice", "graph", "graph-format", "family", "id", "observed", "expected", "trials",
			"covariates", "mean", "coefficients", "tau", "rho"))
	}
	if (given("graph") || given("data")) && (f.files.Graph == "" || f.files.Data == "") {
		return errors.New("--graph and --data need each other")
	}
	if have, want := len(f.parameters.Coefficients), len(f.files.Covariates); have != want && (given("coefficients") || !f.fitting) {
		return fmt.Errorf("--coefficients has %s for %s", count(have, "value"), count(want, "covariate"))
	}
	f.files.Family = gmrf.Family(f.family)
	f.files.Size = map[string]string{"poisson": f.expected, "binomial": f.trials}[f.family]
	unused := map[string][]string{"poisson": {"trials", "sigma-obs"}, "binomial": {"expected", "sigma-obs"}, "gaussian": {"expected", "trials"}}
	p := f.parameters
	p.Tau = cmp.Or(p.Tau, 1)
	return cmp.Or(without(command, "to --family "+f.family, unused[f.family]...),
		without(command, "without --lattice", "sigma-edge"), p.Check())
}

// A gmrfModel is a field or a Leroux model. For fitting, it has only the data.
type gmrfModel struct {
	title  string
	ids    []string
	field  *gmrf.Field
	leroux *gmrf.Leroux
	data   *gmrf.Data
}

func (f *gmrfFlags) inputs() map[string]*string {
	return map[string]*string{"--graph": &f.files.Graph, "--data": &f.files.Data}
}

// load is given the name by which the user knows the data.
func (f *gmrfFlags) load(command *cobra.Command, name string) (m gmrfModel, err error) {
	if l := f.lattice; f.size != "" {
		y, err := readGrid(command, f.files.Data, l)
		if err != nil {
			return m, err
		}
		for site := range y {
			m.ids = append(m.ids, strconv.Itoa(site))
		}
		m.title = fmt.Sprintf("%dx%d field of %s, σ_obs = %g, σ_edge = %g", l.Rows, l.Columns, name, f.files.Sigma, f.sigmaEdge)
		m.field, err = gmrf.NewField(l, y, f.files.Sigma, f.sigmaEdge)
		return m, err
	}
	var notes []string // used only if the load has ended
	data, err := until(command.Context(), func() (data *gmrf.Data, err error) {
		data, notes, err = f.files.Read()
		return data, err
	})
	if err != nil {
		return m, err
	}
	note(command, notes...)
	for _, node := range data.Nodes {
		m.ids = append(m.ids, node.ID)
	}
	m.data, m.title = data, fmt.Sprintf("Leroux-%s model of %s, %s, %s", f.family, cmp.Or(name, "the North Carolina example"),
		count(len(data.Nodes), "node"), count(len(data.Edges), "edge"))
	if p := f.parameters; !f.fitting {
		m.title += fmt.Sprintf(", mean = %g, tau = %g, rho = %g", p.Mean, p.Tau, p.Rho)
		m.leroux, err = until(command.Context(), func() (*gmrf.Leroux, error) { return gmrf.NewLeroux(data, p) })
	}
	return m, err
}

func readGrid(command *cobra.Command, path string, l framework.Lattice) ([]float64, error) {
	return readUntil(command.Context(), path, func(r io.Reader) ([]float64, error) { return gmrf.ReadGrid(path, r, l) })
}
