package ledger

import "fmt"

// A Shard is number Index of Count, from 1.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

// MaxShards is the largest Count.
const MaxShards = 1 << 30

var whole = Shard{1, 1}

func (s Shard) check() error {
	if s.Index < 1 || s.Index > s.Count || s.Count > MaxShards {
		return fmt.Errorf("the shard is %d/%d: it must be I/N, with I from 1 to N, and N at most %d",
			s.Index, s.Count, MaxShards)
	}
	return nil
}

func (s Shard) describe() string {
	if s == whole {
		return "the whole job"
	}
	return fmt.Sprintf("shard %d/%d", s.Index, s.Count)
}

// owns is given the index of the shard that has unit 0.
func (s Shard) owns(first, unit int) bool { return (first-1+unit)%s.Count == s.Index-1 }

// firsts returns, for each part and for one more, the index of the shard that has
// its unit 0. The units of the whole job are dealt out in turn.
func (j *job) firsts() []int {
	firsts := []int{1}
	for i, p := range j.Parts {
		firsts = append(firsts, (firsts[i]-1+max(0, p.Count))%j.Shard.Count+1)
	}
	return firsts
}
