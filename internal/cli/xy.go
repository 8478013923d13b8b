package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/command"
	"github.com/smcgraph/smcgraph/models/xy"
	"github.com/spf13/cobra"
)

// An xyAction is smc xy.
type xyAction struct {
	flags                              command.EstimateFlags
	method                             command.MethodFlags
	size, boundary, edges, order, plan string
	betas                              []float64

	lattice framework.Lattice // unless there are edges
}

var latticeOrders = []string{"left-right", "snake", "diagonal", "spiral", "random-neighbour", "auto"}

func xyCommand(h *command.Host) *cobra.Command {
	var a xyAction
	cmd := &cobra.Command{
		Use:   "xy",
		Short: "Estimate log Z, energy and magnetisation of the classical XY model",
		Example: `  smc xy --size 64 --beta 1.1
  smc xy --size 16x32 --beta 0.5,1.1,1.7 --boundary free --json
  smc xy --method ais --temperatures 2000
  smc xy --edges couplings.csv --beta 2`,
		Args: cobra.NoArgs,
	}
	flags := cmd.Flags()
	flags.StringVar(&a.size, "size", "16", "the lattice: a side, or ROWSxCOLUMNS")
	command.AddNumbers(flags, &a.betas, "beta", []float64{1.1}, "a `list` of inverse temperatures, separated by commas")
	flags.StringVar(&a.boundary, "boundary", "periodic", "periodic or free")
	flags.StringVar(&a.edges, "edges", "",
		"instead of a lattice, a `file` with a line \"from to [coupling]\" for each edge")
	flags.StringVar(&a.order, "order", "", "left-right (default), snake, diagonal, spiral, random-neighbour or auto;\n"+
		"with --edges: auto (default), file or random-neighbour")
	a.method.Add(cmd)
	flags.StringVar(&a.plan, "plan", "", "instead of running, write the plan as text or dot")
	a.flags.Attach(cmd, h, &a)
	command.Restrict(cmd, "boundary", "periodic", "free")
	command.Restrict(cmd, "plan", "text", "dot")
	command.Offer(cmd, "order", slices.Concat(latticeOrders, []string{"file"})...)
	return cmd
}

func (a *xyAction) Check(cmd *cobra.Command) error {
	for _, beta := range a.betas {
		if _, err := xy.New(xy.Graph{Sites: 1}, beta); err != nil { // package xy alone knows the range of β
			return fmt.Errorf("--beta: %w", err)
		}
	}
	if cmd.Flags().Changed("plan") {
		unused := []string{
			"beta", "particles", "runs", "time", "workers", "resample", "ess", "lookahead", "json", "trace", "plot",
			"method", "temperatures", "schedule", "checkpoint", "shard",
		}
		if err := command.Without(cmd, "to --plan", unused...); err != nil {
			return err
		}
	}
	if err := a.flags.Check(cmd); err != nil {
		return err
	}
	if err := a.method.Apply(cmd, &a.flags.Settings); err != nil {
		return err
	}
	if cmd.Flags().Changed("edges") {
		return a.checkEdges(cmd)
	}
	return a.checkLattice()
}

func (a *xyAction) checkEdges(cmd *cobra.Command) error {
	a.order = cmp.Or(a.order, "auto")
	return cmp.Or(
		command.NeedFiles(cmd, "edges"),
		command.Without(cmd, "to --edges", "size", "boundary"),
		command.OneOf("order", a.order, "auto", "file", "random-neighbour"),
	)
}

func (a *xyAction) checkLattice() (err error) {
	a.lattice, err = parseLattice("size", a.size)
	if err != nil {
		return err
	}
	a.lattice.Periodic = a.boundary == "periodic"
	a.order = cmp.Or(a.order, "left-right")
	return command.OneOf("order", a.order, latticeOrders...)
}

func (a *xyAction) Inputs() map[string]*string { return map[string]*string{"--edges": &a.edges} }

func (a *xyAction) Run(cmd *cobra.Command) error {
	g, name, err := a.graph(cmd)
	if err != nil {
		return err
	}
	a.flags.Settings.Order = a.orderFor(g.Sites)
	if a.plan != "" {
		return a.writePlan(cmd.OutOrStdout(), g)
	}
	report := &xyReport{
		Name:     name,
		Sites:    g.Sites,
		Edges:    len(g.Edges),
		Betas:    a.betas,
		Order:    a.order,
		Method:   a.method.Name,
		Schedule: a.method.Schedule,
	}
	if err := a.flags.Describe(xyKey, report); err != nil {
		return err
	}
	for _, beta := range a.betas {
		if err := a.estimate(cmd, g, beta, report); err != nil && !errors.Is(err, framework.ErrShard) {
			return err
		}
		a.flags.Settings.Start = time.Now() // each β has the whole of --time
	}
	return nil
}

// graph returns the lattice or the graph of the file, and a name for it.
func (a *xyAction) graph(cmd *cobra.Command) (g xy.Graph, name string, err error) {
	if a.edges == "" {
		g, err = xy.OnLattice(a.lattice)
		return g, fmt.Sprintf("%dx%d %s", a.lattice.Rows, a.lattice.Columns, a.boundary), err
	}
	var notes []string // used only if the read has ended
	g, err = command.ReadUntil(cmd.Context(), a.edges, func(r io.Reader) (g xy.Graph, err error) {
		g, _, notes, err = xy.ReadGraphWithNotes(a.edges, r)
		return g, err
	})
	if err != nil {
		return g, "", err
	}
	command.Note(cmd, notes...)
	// Refuse a β that is too strong for a coupling before running any.
	strongest := max(slices.Max(a.betas), -slices.Min(a.betas))
	if _, err := xy.New(g, strongest); err != nil {
		return g, "", fmt.Errorf("%s: %w", a.edges, err)
	}
	sites := command.Count(g.Sites, "site")
	edges := command.Count(len(g.Edges), "edge")
	return g, fmt.Sprintf("%s, %s, %s", a.flags.Shown(a.edges), sites, edges), nil
}

func (a *xyAction) orderFor(variables int) framework.Order {
	switch a.order {
	case "left-right":
		return a.lattice.LeftRight()
	case "snake":
		return a.lattice.Snake()
	case "diagonal":
		return a.lattice.Diagonal()
	case "spiral":
		return a.lattice.Spiral()
	case "random-neighbour":
		return framework.RandomNeighbour(a.flags.Settings.Seed)
	case "file":
		return framework.Lattice{Rows: 1, Columns: variables}.LeftRight()
	}
	return framework.Order{} // automatic
}

// estimate writes the result at one β, or what is finished of it.
func (a *xyAction) estimate(cmd *cobra.Command, g xy.Graph, beta float64, report *xyReport) error {
	model, err := xy.New(g, beta)
	if err != nil {
		return err
	}
	settings, erase := a.flags.WithProgress(cmd, fmt.Sprint("β = ", beta))
	result, err := model.Estimate(cmd.Context(), settings)
	erase()
	if result == nil {
		return err
	}
	unwritten := report.write(cmd, &a.flags.View, beta, result)
	return cmp.Or(err, unwritten)
}

func (a *xyAction) writePlan(w io.Writer, g xy.Graph) error {
	model, err := xy.New(g, a.betas[0])
	if err != nil {
		return err
	}
	plan, err := framework.NewPlan(model, a.flags.Settings)
	if err != nil {
		return err
	}
	if a.plan == "dot" {
		return plan.WriteDOT(w)
	}
	return plan.WriteText(w)
}
