package tables

import (
	"context"
	"slices"

	"github.com/smcgraph/smcgraph/internal/vec"
)

// Eliminate fills in the messages of a copy of the layout. The boost, from 1 to
// about 1.5, is a power that makes up for the ties that a hub leaves out.
func (l *Layout) Eliminate(ctx context.Context, workers int, boost float64) (*Messages, error) {
	e := eliminator{
		Messages: &Messages{Layout: l, Boost: boost, LogZ: l.log, tables: make([]Table, l.parts)},
		summer:   summer{Sizes: l.Sizes, ctx: ctx, workers: workers},
	}
	for v, parts := range slices.Backward(l.buckets) {
		switch {
		case ctx.Err() != nil:
			return nil, context.Cause(ctx)
		case len(parts) == 1:
			e.send(&parts[0], e.operands(&parts[0]))
		case l.purpose == Bound:
			e.bound(parts)
		default:
			e.approximate(parts[:len(parts)-1], &parts[len(parts)-1])
		}
		e.releaseTemporary()
		for _, p := range parts {
			if len(p.scope) == 1 {
				e.LogZ += e.tables[p.number].Log[0]
			}
			for _, in := range p.inputs {
				if in.isMessage() && !l.keeps(v) {
					e.release(e.table(in))
				}
			}
		}
	}
	return e.Messages, context.Cause(ctx)
}

// Messages is the result of elimination.
type Messages struct {
	Layout *Layout
	Boost  float64
	LogZ   float64 // exact, a bound or a rough guess
	tables []Table // by part
}

func (m *Messages) table(in input) *Table {
	if in.isMessage() {
		return &m.tables[in.sender]
	}
	return in.factor
}

// Bucket returns the tables whose product is the proposal for a variable, and
// the messages whose product approximates its sum over that variable.
func (m *Messages) Bucket(v int32) (inputs, messages []*Table) {
	for _, p := range m.Layout.buckets[v] {
		for _, in := range p.inputs {
			inputs = append(inputs, m.table(in))
		}
		messages = append(messages, &m.tables[p.number])
	}
	return inputs, messages
}

type eliminator struct {
	*Messages
	summer
	temporary []*Table // until the end of the bucket
}

// briefly is sum for a table that lasts until releaseTemporary.
func (e *eliminator) briefly(operands []operand, scope, kept []int32) *Table {
	t := e.sum(operands, scope, kept)
	e.temporary = append(e.temporary, t)
	return t
}

func (e *eliminator) releaseTemporary() {
	e.release(e.temporary...)
	e.temporary = e.temporary[:0]
}

// operands returns the inputs of a part, with the small ones multiplied together.
func (e *eliminator) operands(p *part) (operands []operand) {
	entries := e.Entries(p.scope)
	groups := []part{*p}
	if entries > 4*chunkSize {
		groups = e.summer.group(p.inputs, entries/16)
	}
	for _, g := range groups {
		from := len(operands)
		for _, in := range g.inputs {
			operands = append(operands, operand{e.table(in), 1})
		}
		if len(g.inputs) > 1 && e.Entries(g.scope) <= entries/4 {
			operands = append(operands[:from], operand{e.briefly(operands[from:], g.scope, g.scope), 1})
		}
	}
	return operands
}

// send makes a part's message, by summing its variable out of some operands.
func (e *eliminator) send(p *part, operands []operand) (log []float64) {
	e.tables[p.number] = *e.sum(operands, p.scope, p.scope[:len(p.scope)-1])
	return e.tables[p.number].Log
}

// bound is weighted mini-bucket elimination (Liu and Ihler 2011), with equal
// weights. By Hölder's inequality the messages multiply to at least the true one.
// They are tighter if the parts first agree on the variables that they share.
func (e *eliminator) bound(parts []part) {
	power := float64(len(parts))
	shared := common(parts)
	var operands [][]operand
	var marginals []operand
	for i, p := range parts {
		operands = append(operands, raise(e.operands(&p), power))
		marginals = append(marginals, operand{e.briefly(operands[i], p.scope, shared), 1 / power})
	}
	agreed := e.briefly(marginals, shared, shared)
	for i, p := range parts {
		shift := marginals[i].Table
		divide(shift.Log, agreed.Log, shift.Log)
		log := e.send(&p, append(operands[i], operand{shift, 1}))
		vec.Scale(log, 1/power, log)
	}
}

// approximate makes messages for a look-ahead. Summing out x ties its parts
// together, and a bound drops those ties. Here the hub keeps the strongest.
//
// Each part ψ says μ(x | the hub's variables that it has). The hub's message is
// Σ_x Π μ, and gives β, its own view of x on the same variables. The part's message
// is Σ_x ψ·β/μ. If the hub has every variable, these multiply to the true message.
// In any case they are zero only where that is.
func (e *eliminator) approximate(parts []part, hub *part) {
	// What is yet to be eliminated is unknown. Squaring takes it to be like what has been.
	const sharpen = 2
	var operands [][]operand
	var views []operand
	for i, p := range parts {
		operands = append(operands, e.operands(&p))
		view := e.conditional(raise(operands[i], sharpen), p.scope, intersection(p.scope, hub.scope))
		vec.Scale(view.Log, 1.0/sharpen, view.Log)
		views = append(views, operand{view, 1})
	}
	joint := []operand{{e.briefly(views, hub.scope, hub.scope), 1}}
	log := e.send(hub, joint)
	vec.Scale(log, e.Boost, log)
	for i, p := range parts {
		shift := e.conditional(joint, hub.scope, views[i].Scope)
		divide(shift.Log, shift.Log, views[i].Log)
		e.send(&p, append(operands[i], operand{shift, 1}))
	}
}

// conditional returns the distribution of the last kept variable, given the others.
func (e *eliminator) conditional(operands []operand, scope, kept []int32) *Table {
	joint := e.briefly(operands, scope, kept)
	totals := e.briefly([]operand{{joint, 1}}, kept, kept[:len(kept)-1]).Log
	size := len(joint.Log) / len(totals)
	for i, total := range totals {
		if total > never {
			for j := i * size; j < (i+1)*size; j++ {
				joint.Log[j] -= total
			}
		}
	}
	return joint
}

// divide sets dst to x/y, where x is zero wherever y is.
func divide(dst, x, y []float64) {
	for i, log := range y {
		if log > never {
			dst[i] = x[i] - log
		} else {
			dst[i] = never
		}
	}
}
