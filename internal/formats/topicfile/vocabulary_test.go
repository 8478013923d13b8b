package topicfile

import (
	"slices"
	"testing"
)

func TestVocabulary(t *testing.T) {
	t.Chdir(t.TempDir())
	want := []string{"7", "#new york", "café"}
	for _, content := range []string{
		"7\n#new york\ncafé",
		"7 \r\n#new york\r\ncaf\xe9\r\n\r\n",
		"12\n1\t#new york\t3\n0\t7\t1\n2\tcafé\t2\n",
	} {
		if got, err := ReadVocabulary(write(t, "f", content)); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %q, %v", content, got, err)
		}
	}
	for content, want := range map[string]string{
		"\n": "f: the file has no words; give one word a line",
		"a\n\nb\n": "f:2: the line is empty, which leaves the ids of later words in doubt; " +
			"delete it, or put a word on it",
		"a\nb\na\n": `f:3: "a" is also on line 1; give each word once`,
		"a\t3\n":    `f:1: "a\t3" has several columns; give one word a line`,
		"5\n1\ta\t1\n": `f:2: the id "1" is repeated or beyond the 1 words, so the file may be cut off; ` +
			`save the dictionary again, after compactify()`,
	} {
		_, err := ReadVocabulary(write(t, "f", content))
		wantError(t, err, want)
	}
	_, err := ReadVocabulary(".")
	wantError(t, err, ".: this is a folder; give the path of a file")
}
