package framework

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/internal/finite/trellis"
	"github.com/smcgraph/smcgraph/internal/ledger"
	"github.com/smcgraph/smcgraph/internal/model"
)

// keptRuns is the part of a job that an estimate has. Its units are runs.
type keptRuns struct {
	*ledger.Part[runsPlan, storedRun]
}

const runsKind = "runs"

// A runsPlan is what the set-up chose, and all else that a result needs beside its runs.
type runsPlan struct {
	Particles int             `json:"particles"`
	Steps     int             `json:"steps"`
	Seed      uint64          `json:"seed"`
	Lookahead string          `json:"lookahead"`
	Tables    *trellis.Choice `json:"tables,omitempty"`
	Bound     ledger.Float    `json:"upper_bound"`
	Means     int             `json:"means"`
	Advice    advice          `json:"advice"`
	Witness   ledger.Floats   `json:"witness"`
}

type storedRun struct {
	LogZ      ledger.Float    `json:"log_z"`
	Variance  ledger.Float    `json:"variance"`
	LeastESS  ledger.Float    `json:"least_ess"`
	LeastStep int             `json:"least_ess_step"`
	Exact     bool            `json:"exact,omitempty"`
	Means     ledger.Floats   `json:"means,omitempty"`
	Marginals []ledger.Floats `json:"marginals,omitempty"`
	StepLogZ  ledger.Floats   `json:"step_log_z"`
	StepESS   ledger.Floats   `json:"step_ess"`
	Resampled []byte          `json:"resampled"`
}

// Results returns those of the job's calls of [Estimate] and [Infer], which must
// be finished. Each one's Elapsed adds up the time of all the shards.
func (j *Job) Results() (results []*Result, err error) {
	parts, err := ledger.All[runsPlan, storedRun](j.ledger(), runsKind)
	for _, part := range parts {
		result, err := keptRuns{part}.result()
		if err != nil {
			return nil, err
		}
		results = append(results, result)
	}
	return results, err
}

// inJob does the runs that the settings' job lacks, and pools all that it has.
func (e *estimator[X]) inJob(ctx context.Context, m *model.Model, settings Settings) (*Result, error) {
	kept, err := e.findRuns(m, settings)
	if err != nil {
		return nil, err
	}
	checks, err := settings.withDefaults().checks(ctx, m, &kept.Plan.Witness, kept.Resumed)
	if err != nil {
		return nil, err
	}
	if err := kept.Verify(checks); err != nil {
		return nil, err
	}
	if !kept.Resumed || kept.Lacking() != nil {
		err = e.addRuns(ctx, m, settings, kept, checks)
	}
	if kept.Shared() {
		return nil, cmp.Or(err, ErrShard)
	}
	partial := ctx.Err() != nil && len(kept.Held()) > 0
	if err != nil && !partial {
		return nil, err
	}
	result, unread := kept.result()
	if result != nil && !kept.Resumed && err == nil {
		settings.noteLateness(result)
	}
	return result, cmp.Or(unread, err)
}

func (e *estimator[X]) findRuns(m *model.Model, settings Settings) (keptRuns, error) {
	if e.Draw != nil {
		return keptRuns{}, errors.New("a job cannot keep the draws of Query.Draw: use Query.Expect, or a Markov chain")
	}
	s := settings.withDefaults()
	labels, err := s.labels(m)
	if err != nil {
		return keptRuns{}, err
	}
	labels["runs"] = fmt.Sprint(s.Runs)
	labels["query"] = fmt.Sprint(len(e.Expect), " expectations")
	if e.Marginals {
		labels["query"] += " and marginals"
	}
	if s.Time > 0 {
		labels["time"] = s.Time.String()
	}
	part, err := claimPart[runsPlan, storedRun](s, runsKind, labels)
	if err == nil && part.Count() > mostRuns {
		err = part.Damaged(errors.New("it has too many runs"))
	}
	return keptRuns{part}, err
}

// addRuns sets the estimator up, and makes the runs of its shard that the job lacks.
func (e *estimator[X]) addRuns(
	ctx context.Context, m *model.Model, settings Settings, kept keptRuns, checks []float64,
) error {
	setUp := e.planRuns
	if kept.Resumed {
		setUp = e.repeatPlan
	}
	l, s, err := setUp(ctx, m, settings, kept)
	if err != nil {
		return err
	}
	if err := kept.Begin(l.runs, checks); err != nil {
		return err
	}
	lacking := kept.Lacking()
	if len(lacking) == 0 {
		return nil
	}
	l.runs = len(lacking)
	l.clock = nil            // a job keeps to the sizes that it has stored
	if l.runs < l.samplers { // each run can have more workers
		s.Particles, s.Runs = l.config.Particles, l.runs
		if l, err = s.share(e.program); err != nil {
			return err
		}
	}
	c := e.newFleet(l)
	defer c.close()
	err = c.run(ctx, batch{
		seed:   s.Seed,
		number: func(i int) int { return lacking[i] },
		keep:   func(i int, run Run) error { return kept.Put(true, map[int]storedRun{lacking[i]: store(run)}) },
		report: s.Progress,
	})
	return s.explain(err)
}

// planRuns is setUp for a new job, whose plan it fills in.
func (e *estimator[X]) planRuns(
	ctx context.Context, m *model.Model, settings Settings, kept keptRuns,
) (layout, Settings, error) {
	l, s, err := e.setUp(ctx, m, settings)
	if err != nil {
		return l, s, err
	}
	kept.Plan = runsPlan{
		Particles: l.config.Particles,
		Steps:     e.program.Steps,
		Seed:      s.Seed,
		Lookahead: e.program.Lookahead,
		Tables:    e.program.Tables,
		Bound:     ledger.Float(e.program.Bound),
		Means:     len(e.Expect),
		Advice:    s.advice(),
		Witness:   kept.Plan.Witness,
	}
	return l, s, kept.CheckSize(l.runs, e.program.runBytes())
}

// repeatPlan is setUp for a resumed job, which makes the choices of its plan again.
func (e *estimator[X]) repeatPlan(
	ctx context.Context, m *model.Model, settings Settings, kept keptRuns,
) (layout, Settings, error) {
	settings.Time = 0
	settings.Particles = kept.Plan.Particles
	settings.Runs = kept.Count()
	if kept.Plan.Lookahead == "none" {
		settings.Lookahead = LookaheadNone
	}
	if err := settings.Check(); err != nil {
		return layout{}, settings, kept.Damaged(err)
	}
	e.tables = kept.Plan.Tables
	l, s, err := e.setUp(ctx, m, settings)
	if err == nil && kept.Plan.Tables != nil && e.program.Tables == nil {
		err = kept.Damaged(errors.New("its table look-ahead cannot be made again"))
	}
	return l, s, err
}

func store(run Run) storedRun {
	s := storedRun{
		LogZ:      ledger.Float(run.LogZ),
		Variance:  ledger.Float(run.Health.Variance),
		LeastESS:  ledger.Float(run.Health.LeastESS),
		LeastStep: run.Health.Step,
		Exact:     run.exact,
		Means:     run.Means,
		Resampled: make([]byte, len(run.Steps)),
	}
	for _, marginal := range run.marginals {
		s.Marginals = append(s.Marginals, marginal)
	}
	for k, step := range run.Steps {
		s.StepLogZ = append(s.StepLogZ, step.LogZ)
		s.StepESS = append(s.StepESS, step.ESS)
		if step.Resampled {
			s.Resampled[k] = 1
		}
	}
	return s
}

func (s storedRun) load(plan runsPlan) (run Run, valid bool) {
	run = Run{
		LogZ: float64(s.LogZ),
		Health: Health{
			Particles: plan.Particles, Variance: float64(s.Variance), LeastESS: float64(s.LeastESS), Step: s.LeastStep,
		},
		Steps: make([]StepResult, len(s.Resampled)),
		Means: s.Means,
		exact: s.Exact,
	}
	if len(s.StepLogZ) != len(run.Steps) || len(s.StepESS) != len(run.Steps) {
		return run, false
	}
	for _, marginal := range s.Marginals {
		run.marginals = append(run.marginals, marginal)
	}
	for k := range run.Steps {
		run.Steps[k] = StepResult{LogZ: s.StepLogZ[k], ESS: s.StepESS[k], Resampled: s.Resampled[k] != 0}
	}
	return run, math.IsInf(run.LogZ, -1) || run.LogZ < math.Inf(1) && len(run.Means) == plan.Means
}

// result pools the runs that are finished.
func (k keptRuns) result() (*Result, error) {
	plan := k.Plan
	r := &Result{
		Particles:  plan.Particles,
		Steps:      plan.Steps,
		Seed:       plan.Seed,
		Lookahead:  plan.Lookahead,
		UpperBound: float64(plan.Bound),
		Elapsed:    k.Elapsed(),
	}
	sameLength := func(a, b []float64) bool { return len(a) == len(b) }
	var marginals [][]float64 // of any run that has them
	for _, i := range k.Held() {
		stored, _, err := k.Get(i)
		if err != nil {
			return nil, err
		}
		run, valid := stored.load(plan)
		if marginals == nil {
			marginals = run.marginals
		}
		if !valid || run.marginals != nil && !slices.EqualFunc(run.marginals, marginals, sameLength) {
			return nil, k.Damaged(fmt.Errorf("run %d does not have the sizes of its plan", i))
		}
		r.Runs = append(r.Runs, run)
	}
	if r.Runs == nil || min(plan.Means, plan.Steps) < 0 || plan.Means > 1<<24 || plan.Steps > 1<<30 {
		return nil, k.Damaged(errors.New("an estimate has no runs, or an impossible plan"))
	}
	r.pool(plan.Means, plan.Advice)
	if len(r.Runs) < k.Count() {
		r.Warnings = append(r.Warnings, fmt.Sprintf("only %d of %d runs are finished", len(r.Runs), k.Count()))
	}
	return r, nil
}
