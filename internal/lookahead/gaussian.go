package lookahead

import (
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/sparse"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A gaussian is a density exp(bᵀx − xᵀQx/2) over a program's variables, which
// stands in for some of its factors.
//
// Eliminating the variables from the last to the first splits it into a
// conditional for each, given earlier ones. The conditionals up to step k
// multiply to the whole density with the later variables integrated out. So a
// program that has them as its factors has that integral as its look-ahead q_k.
type gaussian struct {
	plain    *program.Program
	cholesky *sparse.Cholesky // of Q
	words    int              // of each variable

	scopes [][]int32     // by column: its variable, and then those that it is given, latest first
	placed kernel.Scopes // the same, end to end
	arity  int           // the largest

	arguments [][]int32 // by column: its scope, with a batch's hidden variable in place of what that covers
	batches   []*batch
	batchOf   []*batch // by column, or nil
}

// newGaussian is given the pairs of variables at which Q has entries.
func newGaussian(p *program.Program, edges [][2]int, room Room) (*gaussian, error) {
	const entryBytes, mostEntries, mostWork = 48, 1 << 26, 2e9
	order := slices.Clone(p.Plan.Order)
	slices.Reverse(order)
	entries := min(mostEntries, (room.Bytes-model.Bytes(p.Model.Spec))/entryBytes)
	pattern := sparse.InOrder(order, edges, entries, mostWork)
	if pattern == nil {
		return nil, ErrNoRoom
	}
	g := &gaussian{plain: p, cholesky: pattern.NewCholesky(), words: p.Model.Variables[0].Words}
	all := make([]int32, 0, pattern.Entries()+len(order))
	for j := range order {
		from := len(all)
		all = pattern.AppendNodes(all, j)
		g.scopes = append(g.scopes, slices.Clip(all[from:]))
		g.placed.Ends = append(g.placed.Ends, int32(len(all)))
		g.arity = max(g.arity, len(all)-from)
	}
	g.placed.Indices = all
	g.arguments = slices.Clone(g.scopes)
	g.batchOf = make([]*batch, len(order))
	if !room.Sweeps {
		g.addBatches()
	}
	return g, nil
}

// pivot returns the precision of column j's conditional.
func (g *gaussian) pivot(j int) float64 {
	pivot, _ := g.cholesky.Column(j)
	return pivot
}

// given starts a call of a conditional, and returns the arguments after the first.
func given(b *kernel.Block) []kernel.Column { return b.Bind(b.Arity())[1:] }

// pull returns one word of offset + Σ L_ij·x_i, which is minus the mean of column j's conditional.
func (g *gaussian) pull(b *kernel.Block, given []kernel.Column, j, word int, offset float64) (sum []float64) {
	if batch := g.batchOf[j]; batch != nil { // the last argument has the older variables' part
		sum = b.Affine(1, b.Floats(len(given), (batch.first-j)*g.words+word), offset)
		given = given[:len(given)-1]
	} else {
		sum = b.Fill(offset)
	}
	_, lower := g.cholesky.Column(j)
	vec.Combine(sum, given, word, lower[:len(given)])
	return sum
}
