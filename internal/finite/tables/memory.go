package tables

import (
	"math/bits"
	"runtime"
)

const (
	large    = 1 << 19 // entries of a table that has memory of its own
	mostIdle = 1 << 22 // entries of large tables that wait to be used again
)

// A pool hands out the entries of tables, uncleared. Fresh memory costs more
// than the arithmetic does, so it reuses what it can, and asks for huge pages.
type pool struct {
	slab    []float64
	carved  int
	free    map[int][][]float64 // by capacity
	idle    int
	garbage bool
}

func (p *pool) allocate(entries int) []float64 {
	step := 1 << max(0, bits.Len(uint(entries))-4) // which wastes at most an eighth
	room := (entries + step - 1) / step * step
	if list := p.free[room]; len(list) > 0 {
		log := list[len(list)-1]
		list[len(list)-1], p.free[room] = nil, list[:len(list)-1]
		if room >= large {
			p.idle -= room
		}
		return log[:entries]
	}
	if room >= large {
		return p.fresh(room)[:entries]
	}
	if len(p.slab) < room {
		p.slab = p.fresh(min(max(room, p.carved), 4*large))
	}
	log := p.slab[:entries:room]
	p.slab, p.carved = p.slab[room:], p.carved+room
	return log
}

func (p *pool) fresh(entries int) []float64 {
	if entries < large {
		return make([]float64, entries)
	}
	if p.garbage { // by itself the collector would let the heap double
		p.garbage = false
		runtime.GC()
	}
	log := make([]float64, entries)
	adviseHugePages(log)
	return log
}

// release takes back the entries of tables that came from the pool.
func (p *pool) release(tables ...*Table) {
	if p.free == nil {
		p.free = map[int][][]float64{}
	}
	for _, t := range tables {
		if room := cap(t.Log); room >= large && p.idle+room > mostIdle {
			p.garbage = true
		} else if p.free[room] = append(p.free[room], t.Log); room >= large {
			p.idle += room
		}
		t.Log = nil
	}
}
