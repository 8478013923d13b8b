package lift

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"

	"golang.org/x/tools/go/packages"
)

// A Function is a lifted method.
type Function struct {
	Value     *Expr // its result, or the log density of the distribution that it returns
	Mu, Sigma *Expr // of that distribution
	IndexName string
}

// A value is what a Go expression stands for: one Expr, or for a struct or
// array with varying parts, a value for each part. It is empty where the type
// has no vector form.
type value struct {
	expr  *Expr
	parts []value
}

func (v value) shared() bool { return v.expr != nil && !v.expr.Varies }

type lifter struct {
	*packages.Package
	locals map[types.Object]value
	err    error // the first obstacle

	cells types.Object // in an Urn, the tally
	cell  *Expr        // and its cell at the Choice
}

// newLifter also returns the parameters that follow the index.
func newLifter(pkg *packages.Package, decl *ast.FuncDecl, indexed bool) (*lifter, []*types.Var) {
	l := &lifter{Package: pkg, locals: map[types.Object]value{}}
	signature := pkg.TypesInfo.Defs[decl.Name].(*types.Func).Signature()
	receiver := &Expr{Op: Model}
	if _, pointer := signature.Recv().Type().(*types.Pointer); !pointer {
		receiver = &Expr{Op: Source, Source: []Piece{{Text: "*"}, {Expr: receiver}}, Name: "model"}
	}
	l.locals[signature.Recv()] = value{expr: receiver}
	params := slices.Collect(signature.Params().Variables())
	if indexed {
		l.locals[params[0]], params = value{expr: &Expr{Op: Index}}, params[1:]
	}
	return l, params
}

// Log makes the function its own logarithm.
func (f *Function) Log() { f.Value = call("Log", f.Value) }

// Method lifts a method whose parameters are the arguments of a block, after an
// index if indexed. If dist, it returns a distribution over the next argument.
// The error says which line stood in the way.
func Method(pkg *packages.Package, decl *ast.FuncDecl, indexed, dist bool) (*Function, error) {
	l, params := newLifter(pkg, decl, indexed)
	signature, f := pkg.TypesInfo.Defs[decl.Name].(*types.Func).Signature(), new(Function)
	if indexed {
		f.IndexName = signature.Params().At(0).Name()
	}
	for position, param := range params {
		l.locals[param] = argument(param.Type(), param.Name(), position, new(int))
	}
	switch result, returned := l.body(decl.Body), signature.Results().At(0).Type(); {
	case l.err != nil:
	case !dist:
		f.Value = result.expr
	case IsDist(returned, "Normal"):
		f.Mu, f.Sigma = part(result, returned, 0).expr, part(result, returned, 1).expr
		f.Value = normalLogProb(f.Mu, f.Sigma, &Expr{Op: Column, Arg: len(params), Varies: true, Name: "x"})
	default:
		l.refuse(decl.Type.Results, "a distribution other than dist.Normal")
	}
	if l.err != nil {
		return nil, l.err
	}
	return f, nil
}

// refuse records an obstacle, and returns a stand-in.
func (l *lifter) refuse(n ast.Node, what string) value {
	if p := l.Fset.Position(n.Pos()); l.err == nil {
		l.err = fmt.Errorf("%s:%d has %s", filepath.Base(p.Filename), p.Line, what)
	}
	return value{expr: &Expr{Op: Column, Varies: true}}
}

// argument lays a parameter over its words. It has a vector form only if it is
// made of float64 alone, when the layout is the same on every platform.
func argument(t types.Type, name string, position int, word *int) (v value) {
	if isFloat(t) {
		*word++
		return value{expr: &Expr{Op: Column, Arg: position, Word: *word - 1, Varies: true, Name: name}}
	}
	for i := range partCount(t) {
		partType, suffix := partOf(t, i)
		p := argument(partType, name+suffix, position, word)
		if p.expr == nil && p.parts == nil {
			return value{}
		}
		v.parts = append(v.parts, p)
	}
	return v
}

// body runs the statements, which must be assignments and then a return.
func (l *lifter) body(block *ast.BlockStmt) value {
	for _, statement := range block.List {
		switch s := statement.(type) {
		case *ast.ReturnStmt:
			if len(s.Results) == 1 {
				return l.eval(s.Results[0])
			}
			l.refuse(s, "a return without a value")
		case *ast.AssignStmt:
			l.assign(s)
		case *ast.DeclStmt:
			l.declare(s.Decl.(*ast.GenDecl))
		default:
			l.refuse(s, "a statement other than an assignment or a return")
		}
		if l.err != nil {
			break
		}
	}
	return l.refuse(block, "no return")
}

// declare takes variables of type float64, and those with no stated type.
func (l *lifter) declare(d *ast.GenDecl) {
	for i := 0; d.Tok != token.CONST && i < len(d.Specs); i++ {
		spec, ok := d.Specs[i].(*ast.ValueSpec)
		if !ok || spec.Type != nil && !isFloat(l.TypesInfo.TypeOf(spec.Type)) {
			l.refuse(d, "a declaration of a type other than float64")
			return
		}
		s := &ast.AssignStmt{Tok: token.DEFINE, Rhs: spec.Values}
		for _, name := range spec.Names {
			s.Lhs, l.locals[l.TypesInfo.Defs[name]] = append(s.Lhs, name), value{expr: Num(0)}
		}
		if s.Rhs != nil {
			l.assign(s)
		}
	}
}

var assignOps = map[token.Token]token.Token{
	token.ADD_ASSIGN: token.ADD, token.SUB_ASSIGN: token.SUB, token.MUL_ASSIGN: token.MUL, token.QUO_ASSIGN: token.QUO,
}

func (l *lifter) assign(s *ast.AssignStmt) {
	if len(s.Lhs) != len(s.Rhs) {
		l.refuse(s, "a call with several results")
		return
	}
	var values []value
	for _, e := range s.Rhs {
		values = append(values, l.eval(e))
	}
	for i, v := range values {
		name, ok := s.Lhs[i].(*ast.Ident)
		if ok && name.Name == "_" {
			continue
		}
		variable := l.TypesInfo.ObjectOf(name)
		old, local := l.locals[variable]
		op, updates := assignOps[s.Tok]
		switch {
		case !ok || !local && l.TypesInfo.Defs[name] == nil:
			l.refuse(s, "an assignment to something other than a local variable")
		case l.TypesInfo.Defs[name] == nil && !isFloat(variable.Type()) || !updates && s.Tok != token.DEFINE && s.Tok != token.ASSIGN:
			l.refuse(s, "a change to a variable that is not a float64")
		case updates:
			v.expr = arithmetic(op, old.expr, v.expr)
		}
		if v.expr != nil && v.expr.Name == "" {
			v.expr.Name = fmt.Sprint(s.Lhs[i])
		}
		l.locals[variable] = v
	}
}
