// Package kernel is the contract between the code that smcgen writes and the
// samplers that run it. Models have no need to use it by hand.
//
// A kernel describes a model's fields, and gives each a few functions over a
// [Block] of particles. The samplers assemble those into the multiplier, the
// proposal, the weight and the ancestor weight of each step.
package kernel

// Version1 exists for as long as this package accepts code generated for
// version 1 of the contract. Generated code names it.
const Version1 = true

// A Model is a kernel with the type X that holds one value of every variable.
type Model[X any] struct {
	Spec
	View func(*X) View
}

// A Spec lists a model's fields of each kind, in the order of the struct.
type Spec struct {
	Name        string
	States      []State
	Factors     []Function
	Proposals   []Proposal
	Multipliers []Function // the last variable of a scope is the one to come, and is not an argument
	Lookaheads  []Function // likewise
	Sums        []Function
	Tallies     []Tally
}

// A Function is a model's method, and the places where it applies.
type Function struct {
	Name   string
	Over   []int // the state of each position in a scope
	Repeat int   // if not zero, Over[Repeat-1] stands for any number of positions
	Scopes Scopes
	Each   bool // unless it is placed, it applies to each variable of its one state

	// Value adds the method's value to out: a log factor, a log density, or a
	// summand. Index numbers the scope, whose variables are b's arguments.
	Value func(b *Block, index int, out *Total)

	// Scalar is set when Value is vector code. It gives the same result by
	// calling the method for each particle.
	Scalar func(b *Block, index int, out *Total)

	// Draw is set when the method returns a distribution. It draws the last
	// argument, and reports whether all the distributions were valid.
	Draw func(b *Block, index int) bool

	// Terms[p], where not nil, adds the coefficients of the log factor as a
	// polynomial in argument p.
	Terms []TermsFunc

	// Flat lists the positions in which the log factor is a straight line.
	Flat []int

	// Reads, if not zero, is one more than the number of the block's tally.
	Reads int

	// Urn, if not nil, says that the factor at each value k of its one variable
	// is slopes[k]·(cell k of the tally) + offsets[k], and fills those in.
	Urn func(b *Block, index int, slopes, offsets []float64)
}

// A TermsFunc adds a factor's coefficients to out.
type TermsFunc func(b *Block, index int, out *Terms)

// A Proposal is one way to draw the variables of a state. It has either a
// Function of its own, or factors to draw From, or factors to Adapt to.
type Proposal struct {
	Function
	For    int   // the state
	From   []int // factors with a Draw
	Adapt  []int // factors with Terms
	Family Family

	// Derived says that the model gives the state no proposal. If such a one is
	// Finite and the state has no domain, it is passed over.
	Derived bool
}

// A Family is a kind of distribution that is closed under products.
type Family int

const (
	// Normal has log density Linear[0]·x + Quadratic·x², up to a constant.
	Normal Family = iota + 1
	// VonMises has log density Const + Linear[0]·cos x + Linear[1]·sin x.
	VonMises
	// Finite is any distribution on a state's domain. It needs no Terms.
	Finite
)

// Terms holds the coefficients of a [Family].
type Terms struct {
	Const     Total
	Linear    [2]Total
	Quadratic Total
}

// Scopes lists where a function applies. Scope i is Indices[Ends[i-1]:Ends[i]],
// and each index counts within its own state.
type Scopes struct {
	Indices []int32
	Ends    []int32
	Placed  bool  // the lists have been set, if only to nothing
	Err     error // why the lists cannot be used
}
