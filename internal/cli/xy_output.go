package cli

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/command"
	"github.com/smcgraph/smcgraph/models/xy"
	"github.com/spf13/cobra"
)

// An xyReport is what the results of smc xy are about.
type xyReport struct {
	Name     string    `json:"name"`
	Sites    int       `json:"sites"`
	Edges    int       `json:"edges"`
	Betas    []float64 `json:"betas"`
	Order    string    `json:"order"`
	Method   string    `json:"method"`
	Schedule string    `json:"schedule"`

	curve xyCurve
}

func (*xyReport) HasTrace() bool { return true }

func (x *xyReport) WriteStored(cmd *cobra.Command, v *command.View, job *framework.Job) error {
	results, err := job.Results()
	if err != nil {
		return err
	}
	if len(results) != len(x.Betas) || len(results) == 0 {
		return command.ErrUnfinished
	}
	for i, r := range results {
		if len(r.Means) != 2 {
			return fmt.Errorf("result %d lacks its energy and magnetisation", i)
		}
		result := &xy.Result{Result: r, Energy: r.Means[0], Magnetisation: r.Means[1]}
		if err := x.write(cmd, v, x.Betas[i], result); err != nil {
			return err
		}
	}
	return nil
}

// write writes the result at one β.
func (x *xyReport) write(cmd *cobra.Command, v *command.View, beta float64, r *xy.Result) error {
	x.plot(v, beta, r)
	label := fmt.Sprint("β = ", beta)
	defer command.Warn(cmd, label+": ", r.Warnings)
	if v.JSON {
		return json.NewEncoder(cmd.OutOrStdout()).Encode(x.newJSON(beta, r, v.Trace))
	}
	const layout = "XY %s, %s, %s order\n" +
		"  log Z          %s\n" +
		"  energy/site    %s\n" +
		"  magnetisation  %s\n" +
		"  %s\n"
	_, err := fmt.Fprintf(cmd.OutOrStdout(), layout,
		x.Name, label, x.Order,
		command.WithError(r.LogZ, r.StdErr),
		command.WithError(r.Energy.Value, r.Energy.StdErr),
		command.WithError(r.Magnetisation.Value, r.Magnetisation.StdErr),
		x.effort(r.Result))
	return err
}

func (x *xyReport) effort(r *framework.Result) string {
	if x.Method == "smc" {
		return command.Effort(r)
	}
	runs := command.Count(len(r.Runs), "run")
	particles := command.Count(r.Particles, "particle")
	temperatures := command.Count(r.Steps, x.Schedule+" temperature")
	return fmt.Sprintf("%s, %s of %s, %s, seed %d, %.2f s",
		strings.ToUpper(x.Method), runs, particles, temperatures, r.Seed, r.Elapsed.Seconds())
}

type xyJSON struct {
	command.EstimateJSON
	Beta                float64        `json:"beta"`
	Sites               int            `json:"sites"`
	Edges               int            `json:"edges"`
	Order               string         `json:"order"`
	Method              string         `json:"method"`
	Energy              command.Number `json:"energy"`
	EnergyStdErr        command.Number `json:"energy_std_err"`
	Magnetisation       command.Number `json:"magnetisation"`
	MagnetisationStdErr command.Number `json:"magnetisation_std_err"`
}

func (x *xyReport) newJSON(beta float64, r *xy.Result, trace bool) xyJSON {
	return xyJSON{
		EstimateJSON:        command.NewEstimateJSON(r.Result, trace),
		Beta:                beta,
		Sites:               x.Sites,
		Edges:               x.Edges,
		Order:               x.Order,
		Method:              x.Method,
		Energy:              command.Number(r.Energy.Value),
		EnergyStdErr:        command.Number(r.Energy.StdErr),
		Magnetisation:       command.Number(r.Magnetisation.Value),
		MagnetisationStdErr: command.Number(r.Magnetisation.StdErr),
	}
}
