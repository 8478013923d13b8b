package topicfile

import (
	"fmt"
	"strings"
	"testing"
)

func TestDocuments(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range []struct {
		content      string
		vocabulary   []string
		format, want string
	}{
		{"0 \n2 2:2 0:1\n\n1 1:1", animals, "lda-c", "[{[] 0 1} {[2 2 0] 0 2} {[1] 0 4}]"},
		{"4  \n3  \n3  \n2 3 2\n2 1 1\n3 2 1\n", animals, "uci", "[{[] 0 0} {[2 2 0] 0 4} {[1] 0 6} {[] 0 0}]"},
		{gzipped(banner + "%\n2 2 1\n2 2 2.0e+00\n"), animals, "matrix-market", "[{[] 0 0} {[1 1] 0 4}]"},
		{"0 1 0\n\n2\n", animals, "ids", "[{[0 1 0] 0 1} {[] 0 2} {[2] 0 3}]"},
		{"The ANT-bee, (cat) -- dog.\n\n# cat", animals, "text", "[{[0 1 2] 2 1} {[] 0 2} {[2] 0 3}]"},
		{"US us c++ Us.", []string{"us", "US", "c++"}, "text", "[{[1 0 2 0] 0 1}]"},
		{"Don’t, well-read cafe\u0301! well", []string{"don't", "well-known", "well", "café"}, "text", "[{[0 3 2] 1 1}]"},
	} {
		got, format, err := readDocuments(write(t, "f", c.content), DocumentOptions{Vocabulary: c.vocabulary})
		if err != nil || format != c.format || fmt.Sprint(got) != c.want {
			t.Errorf("%q: got %v as %s, %v", c.content, got, format, err)
		}
	}
}

func TestDocumentErrors(t *testing.T) {
	t.Chdir(t.TempDir())
	for content, want := range map[string]string{
		"":        "f: the file has no documents; check that it is the right one",
		"ant bee": "f: plain text needs the model's words; give --vocab",
		"1 40:1": "f:1: word id 40 is outside the model's 0 to 39; " +
			"this format counts words from 0, and the file seems to count from 1",
		"1 2\n77": "f:2: word id 77 is outside the model's 0 to 39; " +
			"use the vocabulary that the model was trained with",
		"1,2": `f:1: "1,2" is not a word id; ` +
			`give whole numbers separated by spaces, or set --docs-format`,
		"2 0:1": "f:1: the line declares 2 pairs but has 1; " +
			"correct the number, and check that the file is not cut off",
		"2 0:1 3": `f:1: "3" is not id:count; check the format, and that the file is not cut off`,
		"1 0:0.5": `f:1: the count "0.5" is not a whole number of 0 or more; ` +
			`give counts of words, not weights such as tf-idf`,
		"2 0:1 1:4194304": "f:1: the document has more than the limit of 4194304 tokens; split it",
		"1\n40\n1\n1 0 1": "f:4: word id 0 is outside the model's 1 to 40; " +
			"this format counts words from 1, and the file seems to count from 0",
		"1\n40\n2\n1 1 1": "f:4: the file ends after 1 of the 2 entries that its uci header declares; " +
			"copy it again, or set --docs-format",
		"1\n40\n0\n1 1 1": "f:4: the file has more than the 0 entries that its uci header declares; " +
			"correct the header, or set --docs-format",
		"1\n40\n1\n0 1 1": "f:4: document 0 is outside the header's 1 to 1; count documents and words from 1",
		banner + "2 9 3\n2 2 1\n2 1 1\n1 1 1": "f:5: document 1 follows document 2; " +
			"sort the entries by document, as X.tocsr() does in scipy",
		banner + "2 41 0": "f:2: the header declares 41 words, but the model has 40; " +
			"use the vocabulary that the model was trained with",
		banner + "40 2 0": "f:2: the matrix is 40x2 and the model has 40 words, so it looks transposed; " +
			"put documents in rows, or declare 40 words if they are",
		banner + "9999999 2 0": "f:2: the header implies more than the limit of 1048576 empty documents; " +
			"correct its number of documents",
		banner + "9999999 2 9999999\n1048578 2 1\n1048578 1 1": "f:3: document 1048578 follows more than the limit " +
			"of 1048576 empty documents; number the documents 1, 2, 3 and so on",
		banner: "f: the file is cut off in its header; copy it again",
		"%%MatrixMarket matrix array": `f:1: the first line is not "%%MatrixMarket matrix coordinate real general", ` +
			`or its integer form; write a sparse matrix, with symmetry="general" in scipy`,
		strings.Repeat("0 1 ", 20): "f: each line has a number for every word, like a dense matrix of counts; " +
			"write it with scipy.io.mmwrite as a sparse one, or confirm with --docs-format ids",
		strings.Repeat("1 2 1\n", 5): `f: the lines look like "document word count" with no header; ` +
			`add that of UCI or Matrix Market, or confirm with --docs-format ids`,
	} {
		_, _, err := readDocuments(write(t, "f", content), DocumentOptions{Words: 40})
		wantError(t, err, want)
	}
	_, _, err := readDocuments(write(t, "f", "1 0"), DocumentOptions{Vocabulary: []string{"1", "0"}})
	wantError(t, err, "f: the numbers could be word ids or words of the vocabulary; "+
		"say which with --docs-format ids or --docs-format text")
}

func TestDocumentsStream(t *testing.T) {
	t.Chdir(t.TempDir())
	const n = 200_000
	d, err := OpenDocuments(write(t, "f", strings.Repeat("2 0:1 1:2\n", n)), DocumentOptions{Words: 2})
	if err != nil {
		t.Fatal(err)
	}
	defer d.Close()
	for i := range n {
		if _, err := d.Next(); err != nil {
			t.Fatal(err)
		}
		if ahead := d.Progress() - float64(i)/n; ahead < 0 || ahead > 0.1 {
			t.Fatalf("progress is %g at document %d", d.Progress(), i)
		}
	}
}
