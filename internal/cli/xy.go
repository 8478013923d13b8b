package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/models/xy"
	"github.com/spf13/cobra"
)

type xyJob struct {
	samplerFlags
	methodFlags
	size, boundary, edges, order, plan string
	betas                              []float64

	lattice framework.Lattice
}

var latticeOrders = []string{"left-right", "snake", "diagonal", "spiral", "random-neighbour", "auto"}

func xyCommand(h *host) *cobra.Command {
	var j xyJob
	command := &cobra.Command{
		Use:   "xy",
		Short: "Estimate log Z, energy and magnetisation of the classical XY model",
		Example: `  smc xy --size 64 --beta 1.1
  smc xy --size 16x32 --beta 0.5,1.1,1.7 --boundary free --json
  smc xy --method ais --temperatures 2000
  smc xy --edges couplings.csv --beta 2`,
		Args: cobra.NoArgs,
		RunE: j.runE(h, &j),
	}
	flags := command.Flags()
	flags.StringVar(&j.size, "size", "16", "the lattice: a side, or ROWSxCOLUMNS")
	addNumbers(flags, &j.betas, "beta", []float64{1.1}, "a `list` of inverse temperatures, separated by commas")
	flags.StringVar(&j.boundary, "boundary", "periodic", "periodic or free")
	flags.StringVar(&j.edges, "edges", "", "instead of a lattice, a `file` with a line \"from to [coupling]\" for each edge")
	flags.StringVar(&j.order, "order", "", "left-right (default), snake, diagonal, spiral, random-neighbour or auto;\nwith --edges: auto (default), file or random-neighbour")
	j.methodFlags.add(command)
	flags.StringVar(&j.plan, "plan", "", "instead of running, write the plan as text or dot")
	j.samplerFlags.add(command)
	restrict(command, "boundary", "periodic", "free")
	restrict(command, "plan", "text", "dot")
	offer(command, "order", slices.Concat(latticeOrders, []string{"file"})...)
	return command
}

func (j *xyJob) check(command *cobra.Command) (err error) {
	for _, beta := range j.betas {
		if _, err := xy.New(xy.Graph{Sites: 1}, beta); err != nil {
			return fmt.Errorf("--beta: %w", err)
		}
	}
	if command.Flags().Changed("plan") {
		err = without(command, "to --plan", "beta", "particles", "runs", "time", "workers", "resample", "ess", "lookahead", "json", "trace", "plot", "method", "temperatures", "schedule", "checkpoint", "shard")
	}
	if err := cmp.Or(err, j.samplerFlags.check(command), j.methodFlags.check(command, &j.settings)); err != nil {
		return err
	}
	if command.Flags().Changed("edges") {
		j.order = cmp.Or(j.order, "auto")
		return cmp.Or(needFiles(command, "edges"), without(command, "to --edges", "size", "boundary"), oneOf("order", j.order, "auto", "file", "random-neighbour"))
	}
	j.order = cmp.Or(j.order, "left-right")
	j.lattice, err = parseLattice("size", j.size)
	j.lattice.Periodic = j.boundary == "periodic"
	return cmp.Or(err, oneOf("order", j.order, latticeOrders...))
}

func (j *xyJob) inputs() map[string]*string { return map[string]*string{"--edges": &j.edges} }

func (j *xyJob) graph(ctx context.Context) (g xy.Graph, name string, err error) {
	if j.edges == "" {
		g, err = xy.OnLattice(j.lattice)
		return g, fmt.Sprintf("%dx%d %s", j.lattice.Rows, j.lattice.Columns, j.boundary), err
	}
	g, err = readUntil(ctx, j.edges, func(r io.Reader) (xy.Graph, error) {
		g, _, err := xy.ReadGraph(j.edges, r)
		return g, err
	})
	return g, fmt.Sprintf("%s, %s, %s", j.host.shown(j.edges), count(g.Sites, "site"), count(len(g.Edges), "edge")), err
}

func (j *xyJob) orderFor(sites int) framework.Order {
	return map[string]framework.Order{
		"left-right":       j.lattice.LeftRight(),
		"snake":            j.lattice.Snake(),
		"diagonal":         j.lattice.Diagonal(),
		"spiral":           j.lattice.Spiral(),
		"random-neighbour": framework.RandomNeighbour(j.settings.Seed),
		"file":             framework.Lattice{Rows: 1, Columns: sites}.LeftRight(),
		"auto":             {},
	}[j.order]
}

func (j *xyJob) run(command *cobra.Command) error {
	g, name, err := j.graph(command.Context())
	if err != nil {
		return err
	}
	j.settings.Order, j.settings.Job = j.orderFor(g.Sites), j.job
	if j.edges != "" { // refuse a β that is too strong for a coupling before running any
		if _, err := xy.New(g, max(slices.Max(j.betas), -slices.Min(j.betas))); err != nil {
			return fmt.Errorf("%s: %w", j.edges, err)
		}
	}
	report := &xyReport{Name: name, Sites: g.Sites, Edges: len(g.Edges), Betas: j.betas, Order: j.order, Method: j.method, Schedule: j.schedule}
	if err := j.describe(jobNote{XY: report}); err != nil {
		return err
	}
	for _, beta := range j.betas {
		model, err := xy.New(g, beta)
		if err != nil {
			return err
		}
		if j.plan != "" {
			return j.writePlan(command, model)
		}
		progress, erase := ProgressBar(command, fmt.Sprint("β = ", beta))
		j.settings.Progress = progress
		result, err := model.Estimate(command.Context(), j.settings)
		if erase(); result != nil {
			err = cmp.Or(err, report.write(command, &j.view, beta, result))
		}
		if err != nil && !errors.Is(err, framework.ErrShard) {
			return err
		}
		j.settings.Start = time.Now()
	}
	return nil
}

func (j *xyJob) writePlan(command *cobra.Command, model *xy.Model) error {
	plan, err := framework.NewPlan(model, j.settings)
	if err != nil {
		return err
	}
	if j.plan == "dot" {
		return plan.WriteDOT(command.OutOrStdout())
	}
	return plan.WriteText(command.OutOrStdout())
}
