package framework

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"unicode/utf8"

	"github.com/smcgraph/smcgraph/internal/diagnose"
	"github.com/smcgraph/smcgraph/internal/ledger"
	"github.com/smcgraph/smcgraph/internal/mcmc"
	"github.com/smcgraph/smcgraph/internal/model"
)

// keptChains is the part of a job that Markov chains have. Its units are
// chains, which are saved together between two rounds.
type keptChains struct {
	*ledger.Part[chainsPlan, storedChain]
}

const chainsKind = "chains"

type storedChain struct {
	Sweeps     int            `json:"sweeps"` // done, with those of the burn-in
	Assignment ledger.Floats  `json:"assignment"`
	Parameters ledger.Floats  `json:"parameters"`
	Walk       *storedWalk    `json:"walk,omitempty"`
	Record     diagnose.State `json:"record"`
	Mark       *string        `json:"mark,omitempty"` // if draws are handed over
}

type storedWalk struct {
	LogPosterior ledger.Float  `json:"log_posterior"`
	Root         ledger.Floats `json:"root"`
	Accepted     int           `json:"accepted"`
}

// Posteriors returns those of the job's Markov chains, which must be finished.
// Each one's Elapsed adds up the time of all the shards.
func (j *Job) Posteriors(ctx context.Context) (posteriors []*Posterior, err error) {
	parts, err := ledger.All[chainsPlan, storedChain](j.ledger(), chainsKind)
	for _, part := range parts {
		posterior, err := keptChains{part}.posterior(ctx)
		if err != nil {
			return nil, err
		}
		posteriors = append(posteriors, posterior)
	}
	return posteriors, err
}

// findInJob claims the job's part.
func (c *chains[X]) findInJob(ctx context.Context, m *model.Model) error {
	if c.hooks.Draw != nil && (c.hooks.Mark == nil || c.hooks.Rewind == nil) {
		return errors.New("in a job, Hooks.Draw needs Hooks.Mark and Hooks.Rewind, or a draw could be repeated or lost")
	}
	labels, err := c.labels(m)
	if err != nil {
		return err
	}
	part, err := ledger.Next[chainsPlan, storedChain](c.settings.Job.ledger(), chainsKind, labels)
	if err != nil {
		return err
	}
	c.kept = &keptChains{part}
	count := c.settings.Chains
	if part.Resumed {
		c.plan.Stride = part.Plan.Stride
		c.plan.Witness = part.Plan.Witness
		if c.plan.Stride < 1 || c.plan.Draws/c.plan.Stride > diagnose.MostKept || part.Count() != count {
			return part.Damaged(errImpossibleChains)
		}
	}
	checks, err := c.settings.sampler().checks(ctx, m, &c.plan.Witness, part.Resumed)
	if err != nil {
		return err
	}
	var start ledger.Check
	for _, value := range c.parameters.start {
		start.Add(value)
	}
	checks = append(checks, start.Sum)
	part.Plan = c.plan
	if err := part.Verify(checks); err != nil {
		return err
	}
	const bytesPerNumber = 11
	numbers := m.Words() + c.plan.held()*len(c.plan.names())
	if err := part.CheckSize(count, bytesPerNumber*float64(numbers)); err != nil {
		return err
	}
	return part.Begin(count, checks)
}

var errImpossibleChains = errors.New("the chains' plan is impossible")

func (c *chains[X]) labels(m *model.Model) (ledger.Labels, error) {
	s := c.settings
	labels, err := s.sampler().labels(m)
	if err != nil {
		return nil, err
	}
	names := ledger.NewDigest()
	for _, name := range c.plan.names() {
		fmt.Fprintf(names, "%d %s", len(name), name)
	}
	labels["list of names"] = names.String()
	labels["length"] = fmt.Sprintf("%d chains of %d + %d sweeps, thinned by %d", s.Chains, *s.BurnIn, s.Sweeps, s.Thin)
	if traits := c.sampler.describe(); !traits.sweeps {
		labels["sampler"] = traits.label
	} else if s.NoAncestorSampling {
		labels["sampler"] = "conditional SMC"
	}
	if s.Blocks.split == nil {
		return labels, nil
	}
	blocks, err := s.Blocks.split(m)
	partition := ledger.NewDigest()
	for _, block := range blocks {
		ledger.AddList(partition, block...)
	}
	labels["partition"] = partition.String()
	return labels, err
}

// restore gives the chains their saved states, and returns how many sweeps those have had.
// It returns 0 if there are none.
func (c *chains[X]) restore() (sweeps int, err error) {
	if c.kept == nil {
		return 0, nil
	}
	handsOver := c.hooks.Draw != nil
	if len(c.kept.Held()) == 0 {
		if handsOver { // a process may have ended before its first save
			return 0, c.hooks.Rewind("")
		}
		return 0, nil
	}
	var first storedChain
	for i, one := range c.all {
		s, _, err := c.kept.Get(one.number)
		if err != nil {
			return 0, err
		}
		if i == 0 {
			first = s
		}
		if err := c.restoreChain(one, s, first.Sweeps); err != nil {
			return 0, c.kept.Damaged(err)
		}
		if handsOver && (s.Mark == nil || *s.Mark != *first.Mark) {
			return 0, c.kept.Foreign("its draws were not kept, or went to several shards")
		}
	}
	switch {
	case handsOver:
		return first.Sweeps, c.hooks.Rewind(*first.Mark)
	case first.Mark != nil && first.Sweeps < c.total():
		return 0, c.kept.Foreign("it keeps the draws, and this one does not")
	}
	return first.Sweeps, nil
}

func (c *chains[X]) restoreChain(one *chain[X], s storedChain, sweeps int) error {
	state, dimension := &one.state, len(one.state.Theta)
	hasLength := s.Sweeps == sweeps && sweeps >= 1 && sweeps <= c.total() && s.Record.Draws == c.drawsBefore(sweeps)
	hasState := len(s.Assignment) == len(state.Assignment) && len(s.Parameters) == dimension
	hasWalk := s.Walk != nil && len(s.Walk.Root) == dimension*dimension
	if !hasLength || !hasState || c.plan.PMMH && !hasWalk {
		return fmt.Errorf("chain %d does not have the sizes of its plan", one.number)
	}
	if err := s.Record.Check(len(one.measured), c.plan.Stride); err != nil {
		return err
	}
	c.recorder.Restore(one.number, s.Record)
	copy(state.Assignment, s.Assignment)
	copy(state.Theta, s.Parameters)
	one.target.set(state.Theta)
	if c.plan.PMMH {
		state.Walk = &mcmc.Walk{
			LogPosterior: float64(s.Walk.LogPosterior),
			Root:         slices.Collect(slices.Chunk([]float64(s.Walk.Root), dimension)),
			Accepted:     s.Walk.Accepted,
		}
	}
	one.restored = true
	return nil
}

// save puts the chains in the job, after some sweeps.
func (c *chains[X]) save(sweeps int) error {
	var mark *string
	if c.hooks.Draw != nil {
		text, err := c.hooks.Mark()
		if err != nil {
			return err
		}
		if !utf8.ValidString(text) { // JSON would change it
			return fmt.Errorf("Hooks.Mark returned %.40q, which is not UTF-8 text", text)
		}
		mark = &text
	}
	stored := map[int]storedChain{}
	for _, one := range c.all {
		s := storedChain{
			Sweeps:     sweeps,
			Assignment: one.state.Assignment,
			Parameters: one.state.Theta,
			Record:     c.recorder.State(one.number),
			Mark:       mark,
		}
		if c.plan.PMMH {
			walk := one.state.Walk
			s.Walk = &storedWalk{ledger.Float(walk.LogPosterior), slices.Concat(walk.Root...), walk.Accepted}
		}
		stored[one.number] = s
	}
	return c.kept.Put(sweeps == c.total(), stored)
}

// posterior summarises the draws so far. It returns nil if the chains are not
// finished, and have too few.
func (k keptChains) posterior(ctx context.Context) (*Posterior, error) {
	const fewest = 4 // draws that are held
	stored, complete, err := k.load()
	if err != nil || !complete {
		return nil, err
	}
	plan := k.Plan
	if len(stored) == 0 || plan.held() < 1 || plan.held() > 2*diagnose.MostKept {
		return nil, k.Damaged(errImpossibleChains)
	}
	draws := stored[0].Record.Draws
	if k.Lacking() == nil && draws < plan.Draws {
		return nil, k.Damaged(errImpossibleChains)
	}
	if draws < min(plan.Draws, fewest*plan.Stride) {
		return nil, nil
	}
	plan.Chains = len(stored)
	plan.Draws = draws
	recorder, accepted := plan.newRecorder(), 0
	for number, s := range stored {
		recorder.Restore(number, s.Record)
		if s.Walk != nil {
			accepted += s.Walk.Accepted
		}
	}
	proposals := stored[0].Sweeps - plan.BurnIn // of each chain
	acceptance := float64(accepted) / float64(plan.Chains) / float64(proposals)
	p, err := plan.summarise(ctx, recorder, acceptance, runtime.GOMAXPROCS(0))
	if err != nil {
		return nil, err
	}
	p.Elapsed = k.Elapsed()
	if draws < k.Plan.Draws {
		p.Warnings = append(p.Warnings, fmt.Sprintf("each chain has only %d of its %d draws", draws, k.Plan.Draws))
	}
	return p, nil
}

// load returns what the summaries need of every chain, and reports whether the job has them all.
func (k keptChains) load() (stored []storedChain, complete bool, err error) {
	for number := range k.Count() {
		s, found, err := k.Get(number)
		if err != nil || !found {
			return nil, false, err
		}
		s.Assignment = nil
		stored = append(stored, s)
		if s.Record.Draws != stored[0].Record.Draws || s.Record.Draws > k.Plan.Draws {
			return nil, false, k.Damaged(errors.New("the chains have different lengths"))
		}
		if err := s.Record.Check(len(k.Plan.names()), k.Plan.Stride); err != nil {
			return nil, false, k.Damaged(err)
		}
	}
	return stored, true, nil
}
