package framework

import (
	"context"
	"fmt"
	"math"

	"github.com/smcgraph/smcgraph/internal/identity"
	"github.com/smcgraph/smcgraph/internal/ledger"
	"github.com/smcgraph/smcgraph/internal/model"
)

// labels names the model's shape and each setting that bears on a result.
// Stored labels are compared with these, so none may change its form.
func (s Settings) labels(m *model.Model) (ledger.Labels, error) {
	labels := ledger.Labels{
		"graph":         identity.Shape(m),
		"particles":     fmt.Sprint(s.Particles),
		"seed":          fmt.Sprint(s.Seed),
		"resampling":    s.Resample.String(),
		"ESS threshold": fmt.Sprint(*s.ESSThreshold),
		"memory":        fmt.Sprint(s.Memory),
	}
	if s.Lookahead == LookaheadNone {
		labels["look-ahead"] = "none"
	}
	s.Method.label(labels)
	if s.Order.schedule == nil {
		return labels, nil
	}
	schedule, err := s.Order.schedule(m)
	d := ledger.NewDigest()
	ledger.AddList(d, schedule.Order...)
	ledger.AddList(d, schedule.Ends...)
	for _, factors := range schedule.Factors {
		ledger.AddList(d, factors...)
	}
	labels["order"] = d.String()
	return labels, err
}

func (m Method) label(labels ledger.Labels) {
	switch s := m.schedule; {
	case m.kind == plainSMC:
		return
	case m.kind == smcWithMoves:
		labels["moves"] = fmt.Sprintf("window %d, every %d, bridge %d", m.moves.Window, m.moves.Every, m.moves.Bridge)
	case s.adaptive:
		labels["schedule"] = fmt.Sprint("adaptive ", s.count)
	case s.first != nil:
		labels["schedule"] = fmt.Sprint("geometric ", s.count, " from ", *s.first)
	case s.listed != nil:
		labels["schedule"] = digestOf(s.listed)
	default:
		labels["schedule"] = fmt.Sprint("linear ", s.count)
	}
	labels["method"] = [...]string{ais: "AIS", asir: "ASIR", smcWithMoves: "SMC with moves"}[m.kind]
}

func digestOf(values []float64) string {
	d := ledger.NewDigest()
	for _, value := range values {
		ledger.AddList(d, math.Float64bits(value))
	}
	return d.String()
}

// checks returns numbers that tell a model from others of its shape: sums over
// its tables, or else over its factors at a witness. A job that is resumed gives
// the witness that it stored, so that a later release need not find the same one.
func (s Settings) checks(ctx context.Context, m *model.Model, witness *ledger.Floats, resumed bool) ([]float64, error) {
	if len(*witness) == 0 {
		if checks := identity.TableChecks(ctx, m, float64(s.Memory)/2); checks != nil || resumed {
			return checks, context.Cause(ctx)
		}
		s.Particles = 1
		if p, err := s.compile(ctx, m, false); err == nil { // or else the job itself fails, or needs no program
			*witness = identity.Witness(ctx, p, float64(s.Memory))
		}
	}
	if len(*witness) == 0 {
		return nil, context.Cause(ctx)
	}
	return identity.Checks(m, *witness), context.Cause(ctx)
}
