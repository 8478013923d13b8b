package trellis

import (
	"context"
	"slices"

	"github.com/smcgraph/smcgraph/internal/finite/tables"
)

// A Choice is what the pilots settled, and all that it takes to make the same program again.
type Choice struct {
	Order []int32 `json:"order"`
	Limit float64 `json:"limit"` // on the entries of a table
	Boost float64 `json:"boost"`
}

// Choice returns that of a program.
func (p *Program) Choice() Choice {
	return Choice{Order: p.Layout.Order, Limit: p.Layout.Limit, Boost: p.Boost}
}

// suits reports whether pilots could have made the choice for a network of so many variables.
func (c Choice) suits(variables int) bool {
	for v, sorted := range slices.Sorted(slices.Values(c.Order)) {
		if sorted != int32(v) {
			return false
		}
	}
	limitFits := c.Limit >= 1<<leastBits && c.Limit <= tables.MaxEntries
	return len(c.Order) == variables && limitFits && c.Boost >= 1 && c.Boost <= 2
}

// Repeat is [Compile] with its choice already made. It returns nil if that does not suit the network or the budget.
func Repeat(ctx context.Context, n *tables.Network, c Choice, purpose tables.Purpose, b Budget) *Program {
	n.Simplify(ctx)
	if !c.suits(len(n.Sizes)) || ctx.Err() != nil {
		return nil
	}
	l := n.Tree(ctx, c.Order).LayOut(c.Limit, purpose)
	if l.Bytes > b.Bytes {
		return nil
	}
	messages, err := l.Eliminate(ctx, b.Workers, c.Boost)
	if err != nil {
		return nil
	}
	return New(messages)
}
