// Package analyse reads the annotations of models, and checks them against the types.
//
// It reports every mistake it finds, with a position and a fix.
package analyse

import (
	"fmt"
	"go/ast"
	"go/scanner"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/gen/internal/lift"
	"github.com/smcgraph/smcgraph/gen/internal/load"
)

// frameworkPath is the import path of the field types.
const frameworkPath = "github.com/smcgraph/smcgraph/framework"

// A Model is a struct marked //smc:model.
type Model struct {
	Name     string
	Position token.Position
	Struct   *types.Struct
	Fields   []*Field
}

// ValuesName returns the name of the generated type of the model's values.
func (m *Model) ValuesName() string { return m.Name + "Values" }

// Of returns the fields of one kind.
func (m *Model) Of(kind Kind) []*Field {
	return slices.DeleteFunc(slices.Clone(m.Fields), func(f *Field) bool { return f.Kind != kind })
}

// A Kind is the name of a field's type in package framework.
type Kind string

// The kinds of field.
const (
	State      Kind = "State"
	Factor     Kind = "Factor"
	Proposal   Kind = "Proposal"
	Multiplier Kind = "Multiplier"
	Lookahead  Kind = "Lookahead"
	Sum        Kind = "Sum"
	Tally      Kind = "Tally"
)

// A Field is an annotated field.
type Field struct {
	Name  string
	Kind  Kind
	Index int        // among the fields of its kind
	Type  types.Type // the type argument

	Scope    []Slot
	Placed   *Field // whose placements it uses; nil for each variable of its state
	Function *Function

	For         *Field
	From, Adapt []*Field
	Family      lift.Family
	Derived     bool // the struct does not have this proposal

	pos    token.Pos
	syntax ast.Expr // of the field's type
	tag    map[string]string
	sound  bool // its tag, and its type if it is a State, have no mistake
}

// A Slot is a position in a scope, or any number of positions if it repeats.
type Slot struct {
	State   *Field
	Repeats bool
}

// variable returns the state of the last slot, which is the one that a distribution is over.
func variable(slots []Slot) *Field { return slots[len(slots)-1].State }

func (s Slot) repeats() bool { return s.Repeats }

// A Function is the method of a field.
type Function struct {
	Name     string
	Args     []Slot   // a distribution's variable comes last, and is not a parameter
	Names    []string // of the parameters for Args, where they have any
	Indexed  bool     // the first parameter is the number of the scope
	Variadic bool
	Dist     bool   // it returns a distribution
	Weight   bool   // it returns the factor, and not its logarithm
	Tally    *Field // whose cells come before the variables, if any's
	Adds     bool   // it is the tally's own, and returns nothing

	Vector       *lift.Function       // nil if the body has to be called for each particle
	Coefficients []*lift.Coefficients // by position, where a proposal adapts to it
	Urn          *lift.Urn

	whyScalar error // why there is no Vector
}

// An analyser works on one file.
type analyser struct {
	*load.File
	problems *scanner.ErrorList
	model    *Model
	named    types.Type
}

func (a *analyser) errorf(pos token.Pos, format string, args ...any) {
	a.problems.Add(a.Package.Fset.Position(pos), fmt.Sprintf(format, args...))
}

// typeErrors reports the type errors between two positions, and whether there were any.
func (a *analyser) typeErrors(from, to token.Pos) (found bool) {
	for _, e := range a.Package.TypeErrors {
		if from <= e.Pos && e.Pos < to {
			a.errorf(e.Pos, "%s", e.Msg)
			found = true
		}
	}
	return found
}

// File returns the models of a file. They are complete only if no problem is added.
func File(file *load.File, problems *scanner.ErrorList) (models []*Model) {
	a := &analyser{File: file, problems: problems}
	stray := load.Directives(file.Syntax.Comments...)
	for _, decl := range file.Syntax.Decls {
		group, ok := decl.(*ast.GenDecl)
		if !ok || group.Tok != token.TYPE {
			continue
		}
		for _, spec := range group.Specs {
			spec := spec.(*ast.TypeSpec)
			doc := spec.Doc
			if !group.Lparen.IsValid() {
				doc = group.Doc
			}
			marks := slices.DeleteFunc(load.Directives(doc), func(c *ast.Comment) bool { return !isMark(c) })
			stray = slices.DeleteFunc(stray, func(c *ast.Comment) bool { return slices.Contains(marks, c) })
			if len(marks) == 0 {
				a.checkUnmarked(spec)
			} else if m := a.analyse(spec); m != nil {
				models = append(models, m)
			}
		}
	}
	for _, c := range stray {
		if isMark(c) {
			a.errorf(c.Pos(), "//smc:model marks nothing: put it directly above a struct type at the top level")
		} else {
			a.errorf(c.Pos(), "unknown directive %s: the only one is //smc:model", strings.TrimSpace(c.Text))
		}
	}
	return models
}

func isMark(c *ast.Comment) bool { return strings.TrimSpace(c.Text) == "//smc:model" }

func (a *analyser) checkUnmarked(spec *ast.TypeSpec) {
	if s, ok := spec.Type.(*ast.StructType); ok && slices.ContainsFunc(s.Fields.List, load.Tagged) {
		a.errorf(spec.Pos(), "%s has smc tags but is not marked: put //smc:model, with no space, on the line above it",
			spec.Name.Name)
	}
}

func (a *analyser) analyse(spec *ast.TypeSpec) *Model {
	syntax, ok := spec.Type.(*ast.StructType)
	if !ok || spec.Assign.IsValid() || spec.TypeParams != nil {
		a.errorf(spec.Pos(), "%s cannot be a model: declare it as a struct, with no type parameters", spec.Name.Name)
		return nil
	}
	if a.typeErrors(spec.Pos(), spec.End()) {
		return nil
	}
	a.named = a.Package.TypesInfo.Defs[spec.Name].Type()
	a.model = &Model{
		Name:     spec.Name.Name,
		Position: a.Package.Fset.Position(spec.Pos()),
		Struct:   a.named.Underlying().(*types.Struct),
	}
	a.checkNames()
	a.readFields(syntax)
	if len(a.model.Of(State)) == 0 {
		a.errorf(spec.Pos(), "%s has no variables: add a framework.State field", a.model.Name)
	}
	// Each kind refers only to those before it.
	for _, kind := range []Kind{State, Tally, Factor, Proposal, Multiplier, Lookahead, Sum} {
		for _, f := range a.model.Of(kind) {
			if f.sound {
				a.resolve(f)
			}
		}
	}
	a.deriveProposals()
	a.adaptToLookaheads()
	return a.model
}

// checkNames refuses declarations that the output would collide with.
func (a *analyser) checkNames() {
	if taken := a.Package.Types.Scope().Lookup(a.model.ValuesName()); taken != nil {
		a.errorf(taken.Pos(), "smcgen declares %s for the values of %s: rename this", taken.Name(), a.model.Name)
	}
	for _, name := range []string{"SMCKernel", "LogDensity"} {
		taken, path, _ := types.LookupFieldOrMethod(a.named, true, a.Package.Types, name)
		if taken != nil && len(path) == 1 { // one that is promoted from an embedded field is only hidden
			a.errorf(taken.Pos(), "smcgen gives %s a method %s: rename this", a.model.Name, name)
		}
	}
}
