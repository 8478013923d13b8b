package pace

import "sync"

// Progress adds up the steps that several goroutines make.
type Progress struct {
	report      func(float64)
	batch       int // steps between reports
	mutex       sync.Mutex
	done, total float64
}

// NewProgress reports the fraction of some steps that is done, about once in a
// million particle-steps. Reports do not overlap. With a nil report it does nothing.
func NewProgress(report func(float64), steps float64, particles int) *Progress {
	return &Progress{report: report, total: steps, batch: 1 + 1<<20/(particles+100)}
}

// Counter returns the function that one goroutine calls after each step, or nil
// if nobody is listening.
func (p *Progress) Counter() func() {
	if p.report == nil {
		return nil
	}
	steps := 0
	return func() {
		steps++
		if steps%p.batch == 0 {
			p.addBatch()
		}
	}
}

func (p *Progress) addBatch() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.done += float64(p.batch)
	if p.done < p.total {
		p.report(p.done / p.total)
	}
}

// Finish reports that all is done.
func (p *Progress) Finish() {
	if p.report != nil {
		p.report(1)
	}
}
