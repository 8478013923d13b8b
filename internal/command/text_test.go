package command

import (
	"encoding/json"
	"math"
	"testing"
)

func TestAValueIsWrittenToTheSecondDigitOfItsError(t *testing.T) {
	for stdErr, want := range map[float64]string{
		0:           "12.3456789",
		0.00234:     "12.3457 ± 0.0023",
		0.5:         "12.35 ± 0.50",
		230:         "12 ± 230",
		math.Inf(1): "12.3457 ± unknown",
	} {
		if got := WithError(12.3456789, stdErr); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestNumbersInJSON(t *testing.T) {
	got, err := json.Marshal([]Number{1.5, Number(math.Inf(-1)), Number(math.Inf(1)), Number(math.NaN())})
	if err != nil || string(got) != `[1.5,"-Inf",null,null]` {
		t.Errorf("got %s, %v", got, err)
	}
}
