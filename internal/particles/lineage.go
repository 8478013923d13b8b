package particles

import (
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A lineage maps the present particles to their ancestors in earlier epochs,
// the stretches between resamplings.
//
// Each past epoch links to a later one, with a map from that one's particles to
// its own. The links form a tree whose root is the present. Following a path
// composes its maps and links each epoch on it to the root, as in union-find. So
// a read costs a few compositions on average, however wide the frontier is.
type lineage struct {
	epochs  []epoch
	unused  []int32
	maps    [][]int32 // spare
	present int32
	team    *team.Team

	// The composition under way.
	outer, inner, composed []int32
	composeTask            func(team.Block)
}

type epoch struct {
	later     int32
	ancestors []int32 // of the particles of the later epoch
	columns   int32   // that are in this epoch's order
	earlier   int32   // how many epochs link here
	linked    int32   // the exclusive or of those epochs: the epoch itself, if there is just one
}

// epochsFor bounds the epochs that live columns keep: one without columns is
// kept only where paths join.
func epochsFor(columns int) int { return 2*columns + 3 }

func (l *lineage) init(n, columns int, t *team.Team) (free func()) {
	count := epochsFor(columns)
	stride := strideFor(n)
	l.epochs = make([]epoch, count)
	l.team = t
	l.composeTask = l.compose
	pool, free := allocate[int32](count * stride)
	for i := range count {
		l.unused = append(l.unused, int32(i))
		l.maps = append(l.maps, pool[i*stride:][:n:stride])
	}
	l.present = pop(&l.unused)
	return free
}

// hold counts a new column in the present epoch, and returns that.
func (l *lineage) hold() int32 {
	l.epochs[l.present].columns++
	return l.present
}

func (l *lineage) release(e int32) {
	l.epochs[e].columns--
	l.tidy(e)
}

// next returns the map that advance will use.
func (l *lineage) next() []int32 { return l.maps[len(l.maps)-1] }

func (l *lineage) advance() {
	past := l.present
	l.present = pop(&l.unused)
	l.link(past, l.present, pop(&l.maps))
	l.tidy(past)
}

// resolve returns the map from the present particles to those of a past epoch.
func (l *lineage) resolve(e int32) []int32 {
	if later := l.epochs[e].later; later != l.present {
		l.epochs[later].columns++ // so that it is not tidied away meanwhile
		l.resolve(later)
		l.skip(e)
		l.release(later)
	}
	return l.epochs[e].ancestors
}

// skip links e to the epoch after the one that it links to.
func (l *lineage) skip(e int32) {
	middle := &l.epochs[l.epochs[e].later]
	l.outer = l.epochs[e].ancestors
	l.inner = middle.ancestors
	l.composed = pop(&l.maps)
	l.team.Each(l.composeTask)
	l.unlink(e)
	l.link(e, middle.later, l.composed)
}

func (l *lineage) compose(b team.Block) {
	vec.GatherInts(l.composed[b.From:b.To], l.outer, l.inner[b.From:])
}

// tidy removes a past epoch that has no columns, unless paths join there.
func (l *lineage) tidy(e int32) {
	for e != l.present && l.epochs[e].columns == 0 && l.epochs[e].earlier < 2 {
		if l.epochs[e].earlier == 1 {
			l.skip(l.epochs[e].linked)
		}
		l.unlink(e)
		l.unused = append(l.unused, e)
		e = l.epochs[e].later
	}
}

func (l *lineage) link(e, later int32, ancestors []int32) {
	l.epochs[e].later = later
	l.epochs[e].ancestors = ancestors
	l.epochs[later].earlier++
	l.epochs[later].linked ^= e
}

func (l *lineage) unlink(e int32) {
	later := &l.epochs[l.epochs[e].later]
	later.earlier--
	later.linked ^= e
	l.maps = append(l.maps, l.epochs[e].ancestors)
}
