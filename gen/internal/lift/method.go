package lift

import (
	"go/types"
	"slices"

	"github.com/smcgraph/smcgraph/gen/internal/load"
)

// A Function is a lifted method.
type Function struct {
	Value *Expr // its result, or the log density of the distribution that it returns

	Draw       string // the method of kernel.Block that draws from that distribution, if there is one
	Parameters []*Expr
}

// A Shape says how a method is called, and what it returns.
type Shape struct {
	Indexed bool       // the first parameter is the number of the scope
	Weight  bool       // it returns the exponential of the value
	Over    types.Type // if not nil, it returns a distribution over a last argument of this type
}

// Method lifts a method whose parameters are the arguments of a block. The
// error says which line stood in the way.
func Method(file *load.File, method *types.Func, shape Shape) (*Function, error) {
	l := newLifter(file, method)
	f := new(Function)
	err := l.attempt(func() {
		count := 0
		f.Value = l.start(method, shape.Indexed, func(param *types.Var) *Expr {
			count++
			return l.argument(count-1, param.Name(), param.Type())
		})
		if shape.Weight {
			f.Value = l.function("Log", f.Value)
		}
		if shape.Over != nil {
			returned := method.Signature().Results().At(0).Type()
			l.distribution(f, f.Value, returned, l.argument(count, "x", shape.Over))
		}
	})
	if err != nil {
		return nil, err
	}
	return f, nil
}

// start runs a method of the model, given the value of each parameter after the index.
func (l *lifter) start(method *types.Func, indexed bool, value func(*types.Var) *Expr) *Expr {
	t := method.Signature().Recv().Type()
	receiver := &Expr{Op: Model, Type: t}
	if !isPointer(t) {
		receiver = l.source(t, Operator, neverPanics, "*#", &Expr{Op: Model, Type: types.NewPointer(t)})
	}
	var args []*Expr
	for i, param := range slices.Collect(method.Signature().Params().Variables()) {
		if i == 0 && indexed {
			args = append(args, &Expr{Op: Index, Type: param.Type()})
		} else {
			args = append(args, value(param))
		}
	}
	return l.run(method, receiver, args)
}
