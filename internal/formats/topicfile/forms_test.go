package topicfile

import (
	"fmt"
	"strings"
	"testing"
)

func TestOtherFormsOfDocuments(t *testing.T) {
	t.Chdir(t.TempDir())
	vocabulary := []string{"cafe\u0301", "10\u00a0km", "river"}
	for file, want := range map[string]string{
		"caf\u00e9 10\u00a0km river\u00a0river\n":  "text [0 1 2 2]",
		"river\n\nriver\n\n \n":                    "text [2] [] [2]",
		"2 1\n\n":                                  "ids [2 1]",
		banner + "3 3 3\n1 1 2\n3 1 1\n1 3 1\n":    "matrix-market [0 0 2] [] [0]",
		"0 1:2 3:1.0\n0 \n0 2:1\n":                 "svmlight [0 0 2] [] [1]",
		"-1 qid:4 0:2 2:1 # first\n+1 qid:4 1:1\n": "svmlight-0 [0 0 2] [1]",
		"# Column indices are zero-based\n0 1:1\n": "svmlight-0 [1]",
	} {
		all, got, err := readDocuments(write(t, "docs", file), DocumentOptions{Vocabulary: vocabulary})
		for _, doc := range all {
			got += fmt.Sprint(" ", doc.Words)
		}
		if err != nil || got != want {
			t.Errorf("%q: got %s and %v, want %s", file, got, err, want)
		}
	}
}

func TestUnusualWordsOfModels(t *testing.T) {
	t.Chdir(t.TempDir())
	const state = "#alpha : 1\n#beta : 1\n0 NA 0 0 a 0\n"
	for _, test := range []struct {
		file       string
		vocabulary []string
		want       string
	}{
		{"0 a 0:2\n1 \u00a0 0:1\n2 b\u00a0c 0:1\n3  0:1\n", nil, `["a" "\u00a0" "b\u00a0c" ""] [0.4 0.2 0.2 0.2]`},
		{state + "0 NA 1 1 10\u00a0km 0\n", nil, `["a" "10\u00a0km"] [0.5 0.5]`},
		{state, []string{"a", "b", "c"}, `["a" "b" "c"] [0.5 0.25 0.25]`},
		{state, []string{"b", "a", "c"}, "the model has 1 words, but the vocabulary has 3"},
		{"My topics\n,10,2019,river\n0,0.5,0.3,0.2\n", nil, `["10" "2019" "river"] [0.5 0.3 0.2]`},
	} {
		topics, err := ReadTopics(write(t, "topics", test.file), TopicOptions{Vocabulary: test.vocabulary})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprintf("%q %.2g", topics.Vocabulary, topics.Probabilities)
		}
		if !strings.Contains(got, test.want) {
			t.Errorf("%q:\ngot  %s\nwant %s", test.file, got, test.want)
		}
	}
}

func TestIntegerAlpha(t *testing.T) {
	t.Chdir(t.TempDir())
	for file, want := range map[string]string{
		npy("<i8", "False", "()") + "\x02\x00\x00\x00\x00\x00\x00\x00": "[2] <nil>",
		npy(">u2", "False", "(2,)") + "\x01\x00\x00\x03":               "[256 3] <nil>",
		npy("|i1", "False", "(1,)") + "\xff":                           "α[0] is -1",
	} {
		if got := fmt.Sprint(ReadAlpha(write(t, "alpha.npy", file))); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
