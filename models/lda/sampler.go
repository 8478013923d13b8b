package lda

import (
	"context"
	"math/rand/v2"

	"github.com/smcgraph/smcgraph/framework"
	"gonum.org/v1/gonum/floats"
)

// A sampler makes passes of SMC over one document, one at a time. Its model is
// prepared once: a new order of the words changes only the numbers in it.
type sampler struct {
	model    *Model
	document *document
	guide    *guide // nil for the paper's sampler
	settings Settings

	assignments *Assignments
	prepared    *framework.Prepared[AssignmentsValues]
	proportions []float64 // of the present pass, if they are wanted
}

// newSampler is told the particles of the first pass. The caller must close it.
func (m *Model) newSampler(ctx context.Context, d *document, g *guide, particles int, s Settings) (*sampler, error) {
	p := &sampler{model: m, document: d, guide: g, settings: s}
	switch {
	case g == nil:
		p.assignments = m.plain(d.Words)
	case g.tables == nil:
		p.assignments = m.staged(d.Words, g.field)
	default:
		p.assignments = m.tabled(g.words, g.tables)
	}
	query := framework.Query[AssignmentsValues]{SumsOnly: true}
	if s.Proportions {
		query.Draw = func(_ int, x *AssignmentsValues, weight float64) error {
			floats.AddScaled(p.proportions, weight, x.Counts)
			return nil
		}
	}
	var err error
	p.prepared, err = framework.Prepare(ctx, p.assignments, framework.Settings{
		Particles:    particles,
		Runs:         1,
		Workers:      1,
		Order:        framework.Lattice{Rows: 1, Columns: len(d.Words)}.LeftRight(),
		Resample:     s.Resample,
		Lookahead:    framework.LookaheadNone, // any that is wanted is in the model already
		ESSThreshold: s.ESSThreshold,
		Memory:       max(1, s.Memory/int64(s.Workers)),
	}, query)
	if err != nil {
		return nil, err
	}
	return p, nil
}

func (p *sampler) close() { p.prepared.Close() }

// pass makes one pass. Each has its own order of the words, unless tables fix that.
func (p *sampler) pass(ctx context.Context, particles int, r *rand.Rand) (estimate, error) {
	m := p.model
	if p.guide == nil || p.guide.tables == nil {
		words := p.settings.arrange(p.document.Words, r)
		p.assignments.setWords(m, words)
		if p.guide != nil {
			p.assignments.stages = m.newStages(words, p.guide.field)
		}
	}
	if p.settings.Proportions {
		p.proportions = m.Alpha()
	}
	result, err := p.prepared.Infer(ctx, r.Uint64(), particles)
	if err != nil {
		return estimate{}, err
	}
	floats.Scale(1/(m.alphaSum+float64(len(p.document.Words))), p.proportions)
	health := result.Runs[0].Health
	return estimate{logZ: result.LogZ, proportions: p.proportions, particles: particles, health: health}, nil
}
