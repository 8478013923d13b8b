package text

import "testing"

func TestAppendAllocatesUnderTwiceTheList(t *testing.T) {
	var list []int
	allocated := 0
	for i := range 1 << 14 {
		before := cap(list)
		list = Append(list, i)
		if cap(list) != before {
			allocated += cap(list)
		}
	}
	for i, x := range list {
		if x != i {
			t.Fatalf("item %d is %d", i, x)
		}
	}
	if len(list) != 1<<14 || allocated >= 2*len(list) {
		t.Errorf("allocated %d items for a list of %d", allocated, len(list))
	}
}
