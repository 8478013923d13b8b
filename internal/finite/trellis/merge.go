package trellis

import "math/bits"

// A merger finds the particles whose frontiers are equal, by hashing.
type merger struct {
	hashes []uint64
	slots  []int32 // a group's number, plus 1
	groups []int32 // of each particle
}

func newMerger(particles int) merger {
	return merger{
		hashes: make([]uint64, particles),
		slots:  make([]int32, 2<<bits.Len(uint(particles))),
		groups: make([]int32, particles),
	}
}

// merge drops the variables that no later step reads. It leaves one of each
// frontier, in the order of first appearance, and adds up their children's weights.
func (s *Sampler) merge(step *step, children []float64) (merged []float64, branches int) {
	n := len(s.weights)
	branches = step.size
	if step.place.bits == 0 { // no later step reads the new variable, so sum it out
		for i := range n {
			sum := 0.0
			for _, w := range children[i*branches:][:branches] {
				sum += w
			}
			children[i] = sum
		}
		branches = 1
	}
	if !step.merges {
		return children[:n*branches], branches
	}
	m := &s.merger
	hashes := m.hashes[:n]
	clear(hashes)
	for word, column := range s.frontier {
		stays := step.stays[word]
		for i := range column[:n] {
			column[i] &= stays
			hashes[i] = (bits.RotateLeft64(hashes[i], 29) ^ column[i] ^ column[i]>>32) * 0x9e3779b97f4a7c15
		}
	}
	width := bits.Len(uint(n)) + 1
	slots := m.slots[:1<<width]
	count := int32(0) // of groups
	clear(slots)
	for i, hash := range hashes {
		slot := int(hash >> (64 - width))
		for slots[slot] != 0 && !(hashes[slots[slot]-1] == hash && s.equal(int(slots[slot]-1), i)) {
			slot = (slot + 1) & (len(slots) - 1)
		}
		own := children[i*branches:][:branches]
		if group := slots[slot] - 1; group >= 0 {
			for value, w := range own {
				children[int(group)*branches+value] += w
			}
		} else {
			for _, column := range s.frontier {
				column[count] = column[i]
			}
			for value, w := range own {
				children[int(count)*branches+value] = w
			}
			hashes[count] = hash
			slots[slot] = count + 1
			count++
		}
		m.groups[i] = slots[slot] - 1
	}
	return children[:int(count)*branches], branches
}

func (s *Sampler) equal(i, j int) bool {
	for _, column := range s.frontier {
		if column[i] != column[j] {
			return false
		}
	}
	return true
}
