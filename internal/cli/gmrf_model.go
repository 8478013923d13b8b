package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/command"
	"github.com/smcgraph/smcgraph/models/gmrf"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// gmrfFlags say which model a gmrf command is about.
type gmrfFlags struct {
	files                          gmrf.Files
	size, family, expected, trials string
	parameters                     gmrf.Parameters
	sigmaEdge                      float64

	lattice framework.Lattice // if there is one
	fitting bool              // the parameters are then only where the chains start
}

func (f *gmrfFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.files.Data, "data", "",
		"a `file` with a row for each node of --graph, or a number for each site of --lattice")
	flags.StringVar(&f.files.Graph, "graph", "", "an INLA graph, GAL, GWT, adjacency matrix or edge list `file`")
	flags.StringVar(&f.files.GraphFormat, "graph-format", "", "inla, gal, gwt, matrix or edges (default detected)")
	flags.StringVar(&f.family, "family", "poisson", "poisson, binomial or gaussian")
	flags.StringVar(&f.files.ID, "id", "", "the `column` of ids (default the first)")
	flags.StringVar(&f.files.Observed, "observed", "observed", "the `column` of observations")
	flags.StringVar(&f.expected, "expected", "expected", "the `column` of expected counts, for poisson")
	flags.StringVar(&f.trials, "trials", "trials", "the `column` of trials, for binomial")
	flags.StringSliceVar(&f.files.Covariates, "covariates", nil, "`columns`, separated by commas")
	flags.Float64Var(&f.files.Sigma, "sigma-obs", 1, "the sd of a Gaussian observation")
	command.Restrict(cmd, "graph-format", "inla", "gal", "gwt", "matrix", "edges")
	command.Restrict(cmd, "family", "poisson", "binomial", "gaussian")
	if f.fitting {
		f.addStart(flags)
	} else {
		f.addFixed(flags)
	}
}

func (f *gmrfFlags) addStart(flags *pflag.FlagSet) {
	p := &f.parameters
	flags.Float64Var(&p.Mean, "mean", 0, "where the mean starts (default from the data)")
	command.AddNumbers(flags, &p.Coefficients, "coefficients", nil, "where the covariates' coefficients start")
	flags.Float64Var(&p.Tau, "tau", 0, "where tau starts (default from the data)")
	flags.Float64Var(&p.Rho, "rho", 0.5, "where rho starts")
}

func (f *gmrfFlags) addFixed(flags *pflag.FlagSet) {
	p := &f.parameters
	flags.Float64Var(&p.Mean, "mean", 0, "the prior's mean")
	command.AddNumbers(flags, &p.Coefficients, "coefficients", nil, "one for each covariate")
	flags.Float64Var(&p.Tau, "tau", 3, "the prior's precision")
	flags.Float64Var(&p.Rho, "rho", 0.7, "the prior's spatial dependence, from 0 to below 1")
	flags.StringVar(&f.size, "lattice", "", "instead of a graph, the paper's field on `ROWSxCOLUMNS`")
	flags.Float64Var(&f.sigmaEdge, "sigma-edge", 0.1, "the sd of the difference along an edge of --lattice")
}

func (f *gmrfFlags) check(cmd *cobra.Command) error {
	if err := command.PositiveNumbers(cmd, "sigma-obs", "sigma-edge", "tau"); err != nil {
		return err
	}
	if cmd.Flags().Changed("lattice") {
		return f.checkLattice(cmd)
	}
	return f.checkGraph(cmd)
}

func (f *gmrfFlags) checkLattice(cmd *cobra.Command) (err error) {
	if f.files.Data == "" {
		return errors.New("--lattice needs --data")
	}
	f.lattice, err = parseLattice("lattice", f.size)
	if err != nil {
		return err
	}
	return command.Without(cmd, "to --lattice", "graph", "graph-format", "family", "id", "observed", "expected",
		"trials", "covariates", "mean", "coefficients", "tau", "rho")
}

func (f *gmrfFlags) checkGraph(cmd *cobra.Command) error {
	given := cmd.Flags().Changed
	if (given("graph") || given("data")) && (f.files.Graph == "" || f.files.Data == "") {
		return errors.New("--graph and --data need each other")
	}
	// A column of categories may turn out to be several covariates.
	if least := len(f.files.Covariates); least == 0 || len(f.parameters.Coefficients) < least {
		if err := f.checkCoefficients(cmd, least); err != nil {
			return err
		}
	}
	f.files.Family = gmrf.Family(f.family)
	var unused []string
	switch f.family {
	case "poisson":
		f.files.Size = f.expected
		unused = []string{"trials", "sigma-obs"}
	case "binomial":
		f.files.Size = f.trials
		unused = []string{"expected", "sigma-obs"}
	case "gaussian":
		unused = []string{"expected", "trials"}
	}
	p := f.parameters
	p.Tau = cmp.Or(p.Tau, 1) // a fit that is given none takes it from the data
	return cmp.Or(
		command.Without(cmd, "to --family "+f.family, unused...),
		command.Without(cmd, "without --lattice", "sigma-edge"),
		p.Check(),
	)
}

func (f *gmrfFlags) checkCoefficients(cmd *cobra.Command, want int) error {
	have := len(f.parameters.Coefficients)
	if have != want && (cmd.Flags().Changed("coefficients") || !f.fitting) {
		return fmt.Errorf("--coefficients has %s for %s",
			command.Count(have, "value"), command.Count(want, "covariate"))
	}
	return nil
}

func (f *gmrfFlags) onLattice() bool { return f.size != "" }

func (f *gmrfFlags) inputs() map[string]*string {
	return map[string]*string{"--graph": &f.files.Graph, "--data": &f.files.Data}
}

// A gmrfModel is what the flags and files come to.
type gmrfModel struct {
	title  string
	ids    []string
	field  *gmrf.Field  // on a lattice
	data   *gmrf.Data   // on a graph
	leroux *gmrf.Leroux // on a graph, unless the parameters are to be fitted
}

// load is given the name by which the user knows the data.
func (f *gmrfFlags) load(cmd *cobra.Command, name string) (gmrfModel, error) {
	if f.onLattice() {
		return f.loadField(cmd.Context(), name)
	}
	return f.loadMap(cmd, cmp.Or(name, "the North Carolina example"))
}

func (f *gmrfFlags) loadField(ctx context.Context, name string) (m gmrfModel, err error) {
	l := f.lattice
	y, err := readGrid(ctx, f.files.Data, l)
	if err != nil {
		return m, err
	}
	for site := range y {
		m.ids = append(m.ids, strconv.Itoa(site))
	}
	m.title = fmt.Sprintf("%dx%d field of %s, σ_obs = %g, σ_edge = %g",
		l.Rows, l.Columns, name, f.files.Sigma, f.sigmaEdge)
	m.field, err = gmrf.NewField(l, y, f.files.Sigma, f.sigmaEdge)
	return m, err
}

func (f *gmrfFlags) loadMap(cmd *cobra.Command, name string) (m gmrfModel, err error) {
	var notes []string // used only if the load has ended
	data, err := command.Until(cmd.Context(), func() (data *gmrf.Data, err error) {
		data, notes, err = f.files.Read()
		return data, err
	})
	if err != nil {
		return m, err
	}
	command.Note(cmd, notes...)
	if err := f.checkCoefficients(cmd, len(data.Covariates)); err != nil {
		return m, err
	}
	m.data = data
	for _, node := range data.Nodes {
		m.ids = append(m.ids, node.ID)
	}
	m.title = fmt.Sprintf("Leroux-%s model of %s, %s, %s",
		f.family, name, command.Count(len(data.Nodes), "node"), command.Count(len(data.Edges), "edge"))
	if f.fitting {
		return m, nil
	}
	p := f.parameters
	m.title += fmt.Sprintf(", mean = %g, tau = %g, rho = %g", p.Mean, p.Tau, p.Rho)
	m.leroux, err = command.Until(cmd.Context(), func() (*gmrf.Leroux, error) { return gmrf.NewLeroux(data, p) })
	return m, err
}

func readGrid(ctx context.Context, path string, l framework.Lattice) ([]float64, error) {
	return command.ReadUntil(ctx, path, func(r io.Reader) ([]float64, error) { return gmrf.ReadGrid(path, r, l) })
}
