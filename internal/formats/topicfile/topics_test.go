package topicfile

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func wantTopics(t *testing.T, path string, o TopicOptions, count int, probabilities []float64, words []string) *Topics {
	t.Helper()
	got, err := ReadTopics(path, o)
	if err != nil {
		t.Fatal(err)
	}
	if got.Count != count || got.Count*got.Words != len(probabilities) ||
		!floats.EqualApprox(got.Probabilities, probabilities, 1e-7) || !slices.Equal(got.Vocabulary, words) {
		t.Errorf("got %+v, want %v of %q", got, probabilities, words)
	}
	return got
}

func TestMatrices(t *testing.T) {
	byTopic, byWord := []float64{.5, .25, .25, .1, .2, .7}, []float64{.5, .1, .25, .2, .25, .7}
	plain := npy("<f8", "False", "(2, 3)", byTopic...)
	for name, c := range map[string]struct {
		content string
		o       TopicOptions
		words   []string
	}{
		"float64":           {content: plain},
		"version 2":         {content: npyMagic + "\x02\x00" + plain[8:10] + "\x00\x00" + plain[10:]},
		"big float32":       {content: npy(">f4", "False", "(2L, 3L)", byTopic...)},
		"Fortran":           {content: npy(">f8", "True", "(2, 3)", byWord...)},
		"transposed":        {content: npy("<f4", "False", "(3, 2)", byWord...)},
		"gzip":              {content: gzipped("0.5,0.25,0.25\n0.1,0.2,0.7")},
		"decimal commas":    {content: "\ufeff0,5;0,25;0,25\r\n0,1;0,2;0,7\r\n"},
		"counts":            {content: "2 1 1\n1 2 7\n"},
		"logs":              {content: ldacBeta},
		"by vocabulary":     {"2 1\n1 2\n1 7\n", TopicOptions{Vocabulary: animals}, animals},
		"by α":              {"2 1\n1 2\n1 7\n", TopicOptions{Count: 2}, nil},
		"by option":         {"2 1\n1 2\n1 7\n", TopicOptions{Rows: "words"}, nil},
		"pandas":            {content: ",0,1,2\n0,0.5,0.25,0.25\n1,0.1,0.2,0.7\n"},
		"pandas, no index":  {content: "0,1\n0.5,0.1\n0.25,0.2\n0.25,0.7\n"},
		"pandas, no header": {content: "0,0.5,0.1\n1,0.25,0.2\n2,0.25,0.7\n"},
		"named index":       {content: "topic,ant,bee,cat\n0,0.5,0.25,0.25\n1,0.1,0.2,0.7\n", words: animals},
		"index from 1":      {content: "topic,ant,bee,cat\n1,0.5,0.25,0.25\n2,0.1,0.2,0.7\n", words: animals},
		"header from 1":     {content: "1,2\n0.5,0.1\n0.25,0.2\n0.25,0.7\n"},
		"R":                 {content: "\"V1\" \"V2\" \"V3\"\n\"1\" 0.5 0.25 0.25\n\"2\" 0.1 0.2 0.7\n"},
		"hashtag": {
			content: ",0,1\n# a note\nant,0.5,0.1\n\"#bee\",0.25,0.2\ncat,0.25,0.7\n",
			words:   []string{"ant", "#bee", "cat"},
		},
		"named rows": {"word,0,1\ncat,0.25,0.7\nant,0.5,0.1\nbee,0.25,0.2\n", TopicOptions{Vocabulary: animals}, animals},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			wantTopics(t, write(t, "f", c.content), c.o, 2, byWord, c.words)
		})
	}
}

func TestZerosAndSquares(t *testing.T) {
	t.Chdir(t.TempDir())
	wantTopics(t, write(t, "f", "-inf 0\n-0.69314718 -0.69314718\n"), TopicOptions{}, 2, []float64{0, .5, 1, .5}, nil)
	wantTopics(t, write(t, "f", "0,1\n0.5,0.5\n"), TopicOptions{}, 2, []float64{0, .5, 1, .5}, nil)
	wantTopics(t, write(t, "f", ".9 .2\n.1 .8\n"), TopicOptions{}, 2, []float64{.9, .2, .1, .8}, nil)
	wantTopics(t, write(t, "f", ".9 .1\n.1 .9\n"), TopicOptions{}, 2, []float64{.9, .1, .1, .9}, nil)
}

func TestMALLET(t *testing.T) {
	t.Chdir(t.TempDir())
	want := []float64{5. / 7, 1. / 7, 1. / 7, 3. / 7, 1. / 7, 3. / 7}
	reversed := []string{"cat", "bee", "ant"}
	for content, beta := range map[string]float64{gzipped(malletState): 0, malletCounts: 0.5, malletWeights: 0} {
		wantTopics(t, write(t, "f", content), TopicOptions{Beta: beta}, 2, want, animals)
		wantReversed := slices.Concat(want[4:], want[2:4], want[:2])
		wantTopics(t, "f", TopicOptions{Beta: beta, Vocabulary: reversed}, 2, wantReversed, reversed)
	}
	got := wantTopics(t, write(t, "f", malletState), TopicOptions{Beta: 1}, 2, []float64{.6, .2, .2, .4, .2, .4}, animals)
	notes := []string{
		"Read 2 topics of 3 words in the format mallet-state.",
		"The state holds α. Its β = 0.5 was replaced by 1.",
		"Each topic was divided by its sum, from 5 to 5.",
	}
	if !slices.Equal(got.Alpha, []float64{.5, .25}) || !slices.Equal(got.Notes, notes) {
		t.Errorf("got %+v", got)
	}
	write(t, "f", "0 ant 0:1\n1 bee\n")
	wantTopics(t, "f", TopicOptions{Count: 2}, 2, []float64{1.01 / 1.02, .5, .01 / 1.02, .5}, animals[:2])
	write(t, "f", stateHeader+"0 NA 0 0 ant 0\n0 NA 1 2 bee 1\n")
	wantTopics(t, "f", TopicOptions{Vocabulary: animals}, 2, []float64{.6, .2, .2, .6, .2, .2}, animals)
}

func TestLDAC(t *testing.T) {
	t.Chdir(t.TempDir())
	want := []float64{.5, .1, .25, .2, .25, .7}
	if got := wantTopics(t, write(t, "m.beta", ldacBeta), TopicOptions{}, 2, want, nil); got.Alpha != nil {
		t.Errorf("α = %v without an .other", got.Alpha)
	}
	write(t, "m.other", ldacOther)
	if got := wantTopics(t, "m.beta", TopicOptions{}, 2, want, nil); !slices.Equal(got.Alpha, []float64{.25, .25}) {
		t.Errorf("α = %v", got.Alpha)
	}
	_, err := ReadTopics(write(t, "m.beta", ldacBeta[:43]), TopicOptions{})
	wantError(t, err, "m.beta: the file has 1 topics of 3 words, but m.other declares 2 of 3; "+
		"it is cut off or from another run, so copy both again")
}

func TestTopicErrors(t *testing.T) {
	t.Chdir(t.TempDir())
	const table = "2 1 1\n1 2 7\n"
	var none TopicOptions
	for _, c := range []struct {
		content string
		o       TopicOptions
		want    string
	}{
		{"", none, "f: the file has no numbers; give a row of word weights for each topic"},
		{"\x80\x04\x95", none,
			"f: this is a Python pickle; load it in Python, and export the topics with numpy.save and the words as text"},
		{"PK\x03\x04 arr_0.npy", none,
			"f: this is an .npz archive of arrays; save topics or α with numpy.save, and documents with scipy.io.mmwrite"},
		{npy("|O", "False", "()"), none,
			"f: the array holds pickled Python objects; save numpy.asarray(x, dtype=float), after x.toarray() if x is sparse"},
		{npy("<c8", "False", "(1, 1)"), none,
			`f: the array has the type "<c8", not float32, float64 or an integer; save x.astype(float)`},
		{npy("<f8", "False", "(65537, 4000)"), TopicOptions{Rows: "topics"},
			"f: the model has more than the limit of 65536 topics; check that this is the right file"},
		{npy("<f8", "False", "(4000, 65537)"), TopicOptions{Rows: "words"},
			"f: the model has more than the limit of 65536 topics; check that this is the right file"},
		{npy("<f8", "False", "(65536, 4097)"), none,
			`f: the shape "65536, 4097" exceeds the limit of 268435456 entries; use fewer topics or words`},
		{npy("<f8", "False", "(65536, 4096)", 1), none,
			"f: the array is cut off after 85 bytes; copy or save the file again"},
		{npyMagic + "\x02\x00\xff\xff\xff\xff", none, "f: the .npy header is damaged; save the array again with numpy.save"},
		{npy("<f8", "False", "(2,)", 1, 1), none, "f: the array has the shape [2]; save a matrix of topics by words"},
		{npy("<f8", "False", "(1, 1)", 1, 1), none, "f: more data follows the array; save one array in a file"},
		{npy("<f4", "False", "(1, 2)", 1, math.NaN()), none,
			"f: the weight at [0, 1] is NaN; give finite weights, and check that training converged"},
		{stateHeader + "0 NA 0 4194304 ant 0\n", none,
			"f:4: the model has more than the limit of 4194304 words for a text file; " +
				"use fewer, or save the topics with numpy.save"},
		{",0,1\nant,5,1\n#bee,2,2\ncat,2,7\n", none,
			`f:3: "#bee,2,2" could be a comment or a row; quote its first cell, or delete the line`},
		{",0,1\n#1,5,1\nbee,2,2\ncat,2,7\n", none,
			`f:2: "#1,5,1" could be a comment or a row; quote its first cell, or delete the line`},
		{"ant,5,1\n#,2,2\ncat,2,7\n", none,
			`f:2: "#,2,2" could be a comment or a row; quote its first cell, or delete the line`},
		{"0 ant 0:1 1:1 0:2\n", none,
			`f:1: the word "ant" has two counts for topic 0; give a file that MALLET wrote after training`},
		{"2 1 1\n1 nan 7\n", none, `f:2: weight "nan" is not finite; give a finite number`},
		{"2 1 1\n1 -2 7\n", none,
			"f:2: weight 2 of the row is -2; give weights of 0 or more, or log probabilities throughout"},
		{"2x 1 1\n1 2 7\n", none, `f:1: weight "2x" is not a number; write it like 0.25, or give every row a name`},
		{"2 1 1\n1 2", none, `f:2: "1 2" has only 2 of the 3 cells of the first row; add the missing cells`},
		{".5 .5 0 0\n0 0 .5 .5\n.5 0 0 5.0", none,
			"f:3: the last topic sums to 5.5 and the others to 1, so the file looks cut off; " +
				"copy it again, or normalise that topic"},
		{"2 1 1\n0 0 0\n", none,
			"f: the weights of topic 1, counted from 0, sum to 0; give each topic a positive, finite sum, or remove it"},
		{"-1 -2 -2\n-2 -2 -1\n", none,
			"f: no value is positive, but as natural logarithms the topics do not sum to 1; " +
				"export probabilities, or their natural logarithms"},
		{"2 1\n1 7\n", none,
			"f: the rows of this 2x2 matrix could be topics or words; say which with --rows topics or --rows words"},
		{".5 .1 .3\n.5 .9 .7\n", TopicOptions{Count: 2},
			"f: each word sums to 1 and the topics do not, so this looks like p(topic | word); " +
				"export p(word | topic), or confirm with --rows topics"},
		{table, TopicOptions{Vocabulary: animals[:1]},
			"f: the matrix is 2x3, but the vocabulary has 1 words; give the vocabulary that the model was trained with"},
		{table, TopicOptions{Vocabulary: []string{"a", "b", "a"}},
			`f: words 0 and 2, counted from 0, are both "a"; give each word once`},
		{table, TopicOptions{Count: 4},
			"f: the matrix is 2x3, but α has 4 values; give one α for each topic, or one for all"},
		{table, TopicOptions{Beta: 1},
			"f: --beta does not apply to the format table, whose weights are used as they are; leave it out"},
		{table, TopicOptions{Rows: "x"}, `f: --rows "x" is unknown; use topics or words`},
		{table, TopicOptions{Format: "x"},
			`f: the format "x" is unknown; use one of npy, table, mallet-state, mallet-counts, mallet-weights, lda-c`},
		{table, TopicOptions{Format: "lda-c"}, "f: the values are not logarithms, as lda-c's are; use --topics-format table"},
		{malletState, TopicOptions{Rows: "words"},
			"f: --rows does not apply to the format mallet-state, whose layout is fixed; leave it out"},
		{malletState, TopicOptions{Count: 3},
			"f: the model has 2 topics, but α has 3 values; give one α for each topic, or one for all"},
		{malletState, TopicOptions{Vocabulary: animals[:2]},
			"f: the model has 3 words, but the vocabulary has 2; give the vocabulary that the model was trained with"},
		{malletState, TopicOptions{Vocabulary: []string{"ant", "bee", "dog"}},
			`f: the model's word "cat" is not in the vocabulary; leave out --vocab, since this file names its words`},
		{stateHeader + "0 NA 0 0 ant 2\n", none, "f:4: topic 2 is out of range, since α has 2 values; save the state again"},
		{stateHeader + "0 NA 0 200000000 ant 0\n", none,
			"f:4: 2 topics of 200000001 words exceed the limit of 268435456 entries; use fewer topics or words"},
		{stateHeader + "0 NA 0 9 ant 0\n", none,
			"f: the state names only 1 of its 10 words; use MALLET's --word-topic-counts-file, with the state as --alpha"},
		{gzipped(malletState)[:len(gzipped(malletState))-4], none,
			"f:8: the gzip data is cut off; copy or download the file again"},
		{malletCounts[:25], none,
			"f:3: the last line has no line end, so the file looks cut off; copy it again, or end the line if it is whole"},
		{malletCounts, TopicOptions{Beta: -1}, "f: --beta is -1; give a positive, finite number"},
		{"0 ant 65536:1\n", none,
			"f:1: the model has more than the limit of 65536 topics; check that this is the right file"},
		{"0 ant 0:1\n2 cat 0:1\n", none, "f:2: word 2 is where word 1 should be; give the whole file, in MALLET's order"},
		{malletWeights[:50], none, "f:5: topic 1 has only 2 of the 3 words, so the file is cut off; copy it again"},
		{"0\tant\t1\n0\tbee\tNaN\n", none, `f:2: the weight is "NaN"; give a finite number of 0 or more, like 0.25`},
	} {
		_, err := ReadTopics(write(t, "f", c.content), c.o)
		wantError(t, err, c.want)
	}
}
