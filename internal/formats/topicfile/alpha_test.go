package topicfile

import (
	"slices"
	"testing"
)

func TestAlpha(t *testing.T) {
	t.Chdir(t.TempDir())
	for content, want := range map[string][]float64{
		"0.1":                                {.1},
		"0.5, 0.25\n":                        {.5, .25},
		"# alpha\n5e-1\r\n0.25\r\n":          {.5, .25},
		gzipped(malletState):                 {.5, .25},
		ldacOther:                            {.25, .25},
		npy("<f4", "False", "(2,)", .5, .25): {.5, .25},
		npy("<f8", "False", "()", .1):        {.1},
	} {
		if got, err := ReadAlpha(write(t, "f", content)); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %v, %v", content, got, err)
		}
	}
	for content, want := range map[string]string{
		"":       "f: the file has no numbers; give one α for each topic, or one for all",
		"1\n0\n": "f:2: α is 0; give a positive, finite number",
		"1 2\n3 4\n": "f:2: the file has several rows and columns; " +
			"give α in one row or one column, with decimal points and no labels",
		"#alpha : 1 NaN\n": `f:1: α is "NaN"; give a positive, finite number`,
		"#alpha : 1 2":     "f: the state is cut off in its header; copy it again",
		"num_topics 2\n": "f: num_topics, num_terms or alpha is missing, so the file is cut off; " +
			"copy it again",
		npy("<f8", "False", "(65537,)"): "f: the model has more than the limit of 65536 topics; " +
			"check that this is the right file",
		npy("<f8", "False", "(1,)", -1):   "f: α[0] is -1; give a positive, finite number",
		npy("<f8", "False", "(2, 2)", -1): "f: the array has the shape [2 2]; save α as a vector",
	} {
		_, err := ReadAlpha(write(t, "f", content))
		wantError(t, err, want)
	}
}
