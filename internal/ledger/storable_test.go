package ledger

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestWhatJSONWouldLoseIsRefused(t *testing.T) {
	type hidden struct{ logZ float64 }
	type base struct{ Count int }
	type tree struct {
		base
		LogZ     Float
		When     time.Time
		Children []*tree
		Scratch  hidden `json:"-"`
	}
	_ = hidden{}.logZ
	for _, c := range []struct {
		err  error
		want string
	}{
		{CheckStorable[tree](), "<nil>"},
		{CheckStorable[map[string]Floats](), "<nil>"},
		{CheckStorable[hidden](), "the field logZ is not exported"},
		{CheckStorable[struct{ All map[int][]*hidden }](), "the field logZ is not exported"},
		{CheckStorable[struct{ Err error }](), "a value of type error would not come back"},
	} {
		if !strings.HasSuffix(fmt.Sprint(c.err), c.want) {
			t.Errorf("got %v, want %s", c.err, c.want)
		}
	}
}
