package framework

import "sync"

// progress adds up the units of work that several goroutines do.
type progress struct {
	report      func(float64)
	batch       int
	mutex       sync.Mutex
	done, total float64
}

// newProgress reports about once in a million particle-steps, given that many to a unit.
func newProgress(report func(float64), units float64, unitSize int) *progress {
	return &progress{report: report, total: units, batch: 1 + 1<<20/(unitSize+100)}
}

// counter returns the function that one goroutine calls after each unit, or nil
// if nobody is listening.
func (p *progress) counter() func() {
	if p.report == nil {
		return nil
	}
	units := 0
	return func() {
		if units++; units%p.batch == 0 {
			p.mutex.Lock()
			defer p.mutex.Unlock()
			if p.done += float64(p.batch); p.done < p.total {
				p.report(p.done / p.total)
			}
		}
	}
}

func (p *progress) finish() {
	if p.report != nil {
		p.report(1)
	}
}
