package kernel

// A memo holds the results of calls that are the same for all particles.
type memo struct {
	starts map[[2]int]int // in words, by call and index
	words  []float64
}

// Remember makes [Once] keep its results from now on, and drops those that it has.
func (b *Block) Remember() {
	if b.memo.starts == nil {
		b.memo.starts = map[[2]int]int{}
	}
	clear(b.memo.starts)
	b.memo.words = b.memo.words[:0]
}

// Once returns f(), which depends only on the index of the scope. The number call
// tells it from the model's other such functions. T holds no pointer.
func Once[T any](b *Block, call, index int, f func() T) T {
	m := &b.memo
	key := [2]int{call, index}
	if start, ok := m.starts[key]; ok {
		return Values[T]{m.words, 1}.At(start)
	}
	value := f()
	if m.starts == nil { // Remember has not been called
		return value
	}
	start := len(m.words)
	for range max(words[T](), 1) {
		m.words = append(m.words, 0)
	}
	Values[T]{m.words, 1}.Set(start, value)
	m.starts[key] = start
	return value
}
