package discrete

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/smcgraph/smcgraph/framework"
)

// A summary is what a result needs to know of its model. A job stores it ahead of the runs.
type summary struct {
	Variables  []storedVariable `json:"variables"`
	WhyZero    string           `json:"why_zero"`
	Impossible bool             `json:"impossible"` // so there are no runs
	Auto       bool             `json:"auto"`       // a look-ahead was asked for
	Seed       uint64           `json:"seed"`
}

type storedVariable struct {
	Name   string   `json:"name,omitempty"`
	Size   int      `json:"size,omitempty"`
	States []string `json:"states,omitempty"`
}

const networkKind = "a network"

// keep gives a job, if there is one, a call that has the summary and no units.
func (m *Model) keep(ctx context.Context, job *framework.Job, s summary) error {
	if job == nil {
		return nil
	}
	labels := map[string]string{"impossible evidence": m.impossible}
	call, err := framework.NewCall[summary, struct{}](framework.Settings{Job: job}, networkKind, labels)
	if err != nil {
		return err
	}
	call.Plan = s
	for _, v := range m.network.Variables {
		call.Plan.Variables = append(call.Plan.Variables, storedVariable(v))
	}
	err = call.Do(ctx, nil, nil)
	if errors.Is(err, framework.ErrShard) && !s.Impossible { // the shard has its runs still to do
		return nil
	}
	return err
}

// Stored is [Model.Infer] for a job that has that one call, finished. It needs no model.
func Stored(job *framework.Job) (*Result, error) {
	calls, err := framework.StoredCalls[summary, struct{}](job, networkKind)
	if err != nil {
		return nil, err
	}
	if len(calls) != 1 {
		return nil, fmt.Errorf("the job has %d networks, and not one", len(calls))
	}
	s := calls[0].Plan
	n := new(Network)
	for _, v := range s.Variables {
		n.Variables = append(n.Variables, Variable(v))
	}
	results, err := job.Results()
	if err != nil {
		return nil, err
	}
	if s.Impossible {
		results = append(results, zeroResult(s.Seed))
	}
	if len(results) != 1 {
		return nil, errors.New("the job is not finished, or has other calls too")
	}
	if err := job.Damaged(cmp.Or(n.checkVariables(), n.checkMarginals(results[0].Marginals))); err != nil {
		return nil, err
	}
	return s.result(results[0], n), nil
}

func (n *Network) checkMarginals(marginals [][]float64) error {
	for v, marginal := range marginals {
		if len(marginals) != len(n.Variables) || len(marginal) != n.Variables[v].size() {
			return errors.New("the marginals are not those of the network")
		}
	}
	return nil
}
