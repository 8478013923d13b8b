package lda

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"gonum.org/v1/gonum/floats"
)

// A Document is a list of word ids, counted from 0.
type Document struct {
	Words   []int32
	Skipped int // tokens that were left out as unknown
}

// A Score is the likelihood of one document.
type Score struct {
	LogZ, StdErr    float64   // as in [framework.Result]; StdErr is 0 where LogZ is exact
	Runs            []float64 // the log Z of each
	Tokens, Skipped int
	Proportions     []float64 // the posterior mean of each topic's share, if asked for
	Warnings        []string
}

// A task is a document being scored. Its runs are independent units of work.
type task struct {
	Document
	index       int
	runs        []framework.Run
	proportions [][]float64
	impossible  string
}

// random returns the source of one run, which nothing but its place and the seed decides.
func (s Settings) random(document, run int) *rand.Rand {
	var key [32]byte
	for i, word := range []uint64{s.Seed, uint64(document), uint64(run)} {
		binary.LittleEndian.PutUint64(key[8*i:], word)
	}
	return rand.New(rand.NewChaCha8(key))
}

// run makes one run on a document.
func (m *Model) run(ctx context.Context, t *task, run int, s Settings) (err error) {
	logZ, r, words := &t.runs[run].LogZ, s.random(t.index, run), slices.Clone(t.Words)
	if !s.FileOrder && s.Method != Exact {
		r.Shuffle(len(words), func(i, j int) { words[i], words[j] = words[j], words[i] })
	}
	switch {
	case t.impossible != "":
		*logZ = math.Inf(-1)
	case len(words) == 0:
		t.proportions[run] = floats.ScaleTo(make([]float64, len(m.alpha)), 1/m.alphaSum, m.alpha)
	case s.Method == Exact:
		*logZ, err = m.exact(ctx, words)
	case s.Method == LRS:
		*logZ, err = m.lrs(ctx, words, s.Particles, dist.NewRand(r.Uint64()))
	default:
		*logZ, t.proportions[run], err = m.smc(ctx, words, r.Uint64(), s)
	}
	return err
}

func (m *Model) smc(ctx context.Context, words []int32, seed uint64, s Settings) (logZ float64, proportions []float64, err error) {
	model, err := m.Assignments(words)
	if err != nil {
		return 0, nil, err
	}
	settings, query := s.sampler(), framework.Query[AssignmentsValues]{SumsOnly: true}
	settings.Runs, settings.Workers, settings.Seed, settings.Memory = 1, 1, seed, max(1, s.Memory/int64(s.Workers))
	settings.Order = framework.Lattice{Rows: 1, Columns: len(words)}.LeftRight()
	if s.Proportions {
		proportions = m.Alpha()
		query.Draw = func(_ int, x *AssignmentsValues, weight float64) error {
			floats.AddScaled(proportions, weight, x.Counts)
			return nil
		}
	}
	result, err := framework.Infer(ctx, model, settings, query)
	if err != nil {
		return 0, nil, err
	}
	floats.Scale(1/(m.alphaSum+float64(len(words))), proportions)
	return result.LogZ, proportions, nil
}

// score pools the runs of a finished task.
func (m *Model) score(t *task, s Settings) Score {
	pooled := framework.Pool(t.runs)
	score := Score{LogZ: pooled.LogZ, StdErr: pooled.StdErr, Tokens: len(t.Words), Skipped: t.Skipped, Warnings: pooled.Warnings}
	if s.Method == Exact || len(t.Words) == 0 || t.impossible != "" {
		score.StdErr = 0
	}
	if t.impossible != "" {
		score.Warnings = []string{fmt.Sprintf("the word %s has probability 0 in every topic", t.impossible)}
	}
	if s.Proportions && score.LogZ > math.Inf(-1) {
		score.Proportions = make([]float64, len(m.alpha))
	}
	for i, run := range t.runs {
		if score.Runs = append(score.Runs, run.LogZ); score.Proportions != nil {
			floats.AddScaled(score.Proportions, math.Exp(run.LogZ-score.LogZ)/float64(len(t.runs)), t.proportions[i])
		}
	}
	return score
}
