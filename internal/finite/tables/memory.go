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
	slab    []float64           // what small tables are cut from
	carved  int                 // entries cut from all slabs so far
	free    map[int][][]float64 // by capacity
	idle    int                 // entries of the large tables in free
	garbage bool                // a large table has been left to the collector
}

func (p *pool) allocate(entries int) []float64 {
	grain := 1 << max(0, bits.Len(uint(entries))-4) // which wastes at most an eighth
	room := (entries + grain - 1) / grain * grain
	if list := p.free[room]; len(list) > 0 {
		log := list[len(list)-1]
		list[len(list)-1] = nil
		p.free[room] = list[:len(list)-1]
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
	p.slab = p.slab[room:]
	p.carved += room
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
		switch room := cap(t.Log); {
		case room < large:
			p.free[room] = append(p.free[room], t.Log)
		case p.idle+room <= mostIdle:
			p.free[room] = append(p.free[room], t.Log)
			p.idle += room
		default:
			p.garbage = true
		}
		t.Log = nil
	}
}
