package program

import (
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/model"
)

// A reader lists the variables that each step reads, and the vector code that it is the first to use.
type reader struct {
	program  *Program
	step     int32
	checked  map[*kernel.Function]bool
	lastList []*[]int32 // that each variable was put on
}

func (p *Program) addReads() {
	r := reader{
		program:  p,
		checked:  map[*kernel.Function]bool{},
		lastList: make([]*[]int32, len(p.Model.Variables)),
	}
	for k := range p.Steps {
		r.step = int32(k)
		r.readStep(&p.Steps[k])
	}
}

func (r *reader) readStep(s *Step) {
	later := s.Draws
	if s.PreparesEarly {
		r.use(&s.Before, s.Draws[0].Product...)
		if s.Draws[0].Family != kernel.Finite { // an enumeration is worked out again after resampling
			later = s.Draws[1:]
		}
	}
	r.use(&s.Before, s.Multipliers...)
	for _, d := range later {
		if d.IsAdapted() {
			r.use(&s.After, d.Product...)
		} else {
			r.use(&s.After, d.From)
		}
	}
	r.use(&s.After, s.Gains...)
	r.use(&s.After, s.Losses...)
	r.use(&s.After, s.Sums...)
	for _, t := range s.Checks {
		r.read(&s.After, t)
	}
}

// use notes that the present step evaluates some terms.
func (r *reader) use(list *[]int32, terms ...*model.Term) {
	s := &r.program.Steps[r.step]
	for _, t := range terms {
		r.read(list, t)
		if t.IsVector() && !r.program.Model.IsBlock && !r.checked[t.Function] {
			r.checked[t.Function] = true
			s.Checks = append(s.Checks, t)
		}
	}
}

// read puts a term's variables from earlier steps on a list, once each.
func (r *reader) read(list *[]int32, t *model.Term) {
	plan := r.program.Plan
	plan.Reads(r.step, t.Free)
	for _, v := range t.Free {
		if plan.Added[v] < r.step && r.lastList[v] != list {
			r.lastList[v] = list
			*list = append(*list, v)
		}
	}
}
