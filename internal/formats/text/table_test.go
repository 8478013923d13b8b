package text

import (
	"fmt"
	"strings"
	"testing"
)

func namesID(row Row, _ bool) bool { return len(row.Find("id")) > 0 }

func newTable(file string, ragged bool) (*Table, error) {
	return NewTable(NewLines("f", strings.NewReader(file), 0), TableSettings{IsHeader: namesID, Ragged: ragged})
}

// describe writes a table as "header line:cell/cell ...".
func describe(file string, ragged bool) (string, error) {
	return describeLines(NewLines("f", strings.NewReader(file), 0), TableSettings{IsHeader: namesID, Ragged: ragged})
}

func describeLines(lines *Lines, settings TableSettings) (string, error) {
	table, err := NewTable(lines, settings)
	if err != nil {
		return "", err
	}
	s := "[" + strings.Join(table.Header.Cells, "/") + "]"
	for table.Next() {
		s += fmt.Sprintf(" %d:%s", table.Row().Line, strings.Join(table.Row().Cells, "/"))
	}
	return s, table.Err()
}

var goodTables = []struct{ name, file, want string }{
	{"empty", "", "[]"},
	{"commas", "id,n\na,1\n", "[id/n] 2:a/1"},
	{"semicolons", "ID;n\na;1,5\n", "[ID/n] 2:a/1,5"},
	{"tabs", "id\tn\tm\na b\t\t2\n", "[id/n/m] 2:a b//2"},
	{"pipes", "id | n\na | 1\n", "[id/n] 2:a/1"},
	{"spaces", "  id   n\n a \t 1 # one\n", "[id/n] 2:a/1"},
	{"tabs after commas", "a,\t1\nb,\t2\n", "[] 1:a/1 2:b/2"},
	{"one column", "id\nNew York\n", "[id] 2:New York"},
	{"header settles the separator", "id,a;b\nx;y,1\n", "[id/a;b] 2:x;y/1"},
	{"sep line", "sep=,\na;b,c\n", "[] 2:a;b/c"},
	{"sep line saved again", "\"sep=;\";\na;b\n", "[] 2:a/b"},
	{"quotes", "id,n\n \"a,\"\"b\"\"\" , \"1\"\n5\" nail,2\n", "[id/n] 2:a,\"b\"/1 3:5\" nail/2"},
	{"line break in a cell", "id,n\n\"a\n\n# b\",1\nc,2\n", "[id/n] 2:a\n\n# b/1 5:c/2"},
	{"brackets", "(0, 1),{'a': 1, 'b': 2}\n(x,y\n", "[] 1:(0, 1)/{'a': 1, 'b': 2} 2:(x/y"},
	{"no-break spaces", "id,n\n\u00a0a\u200b,1\u00a0\n", "[id/n] 2:a/1"},
	{"empty rows", "\nid,n\n,\n \n\"\",\"\"\n#a,2\n;;\na,1\n", "[id/n] 8:a/1"},
	{"empty columns", "id,n,,\na,1,,\nb,,,\nc,3\n", "[id/n] 2:a/1 3:b/ 4:c/3"},
	{"longest title", strings.Repeat("A title\n", 20) + "id,n\na,1\n", "[id/n] 22:a/1"},
	{"title", "Counts, by \"area\n;;\nYear;2019\nid;n;m\na;1;2\n", "[id/n/m] 5:a/1/2"},
	{"code fence", "```csv\nid,n\na,1\n```\n", "[id/n] 3:a/1"},
	{"commented header", "# id n\n1 2\n", "[id/n] 2:1/2"},
	{"comment that is no header", "# the id and n\n1 2\n", "[] 2:1/2"},
	{"R write.csv", "\"\",\"id\",\"n\"\n\"1\",\"a\",NA\n", "[/id/n] 2:1/a/NA"},
	{"R write.table", "\"id\" \"n\"\n\"1\" \"a\" 2\n", "[/id/n] 2:1/a/2"},
	{"quotes without row names", "\"id\",\"n\"\n\"a\",2\n", "[id/n] 2:a/2"},
}

func TestTable(t *testing.T) {
	for _, test := range goodTables {
		if got, err := describe(test.file, false); err != nil || got != test.want {
			t.Errorf("%s:\ngot  %q, %v\nwant %q", test.name, got, err, test.want)
		}
	}
}

func TestRaggedTable(t *testing.T) {
	for file, want := range map[string]string{
		"a\nb,c,,\nd,e,f\n":   "[] 1:a 2:b/c 3:d/e/f",
		"id,n,m\na\nb,,,,,\n": "[id/n/m] 2:a 3:b//",
	} {
		if got, err := describe(file, true); err != nil || got != want {
			t.Errorf("%q: got %q, %v, want %q", file, got, err, want)
		}
	}
}

var badTables = []struct{ file, want string }{
	{"id,n\na,1,5\n",
		`f:2: "a,1,5" has 3 cells, but the header has 2; ` +
			`give every row the same columns, and quote a cell that holds commas`},
	{"id,n\na\n", `f:2: "a" has only 1 of the 2 cells of the header; add the missing cells`},
	{"1 2 3\n4 5\n", `f:2: "4 5" has only 2 of the 3 cells of the first row; add the missing cells`},
	{"id,n\na,1\nID,n\n", `f:3: the header of line 1 is repeated; delete this row`},
	{"a,1\nid,n\n",
		`f:1: "a,1" looks like data but is above the header on line 2; ` +
			`move it below the header, or start it with # if it is a title`},
	{"1,2\nid,n,m\n",
		`f:1: "1,2" looks like data but is above the header on line 2; ` +
			`move it below the header, or start it with # if it is a title`},
	{"id,n\n\"a,1\nb,2\n", `f:2: a quote is never closed; add the closing "`},
	{"id,n\n\"a\"b,1\n",
		`f:2: "b" follows a closing quote; separate cells with commas, and write a quote inside a cell as ""`},
	{"a,1\nb,2\nc;3\n",
		`f:3: "c;3" is separated by semicolons, but the table by commas; ` +
			`use one separator throughout, and quote a cell that holds another`},
	{"a 1\nb 2\nc, 3\n",
		`f:3: "c, 3" is separated by commas, but the table by spaces; ` +
			`use one separator throughout, and quote a cell that holds another`},
	{"a,#b\n#b,c\n",
		`f:2: "#b,c" could be a comment or a row, since line 1 has the value "#b"; ` +
			`quote its first cell, or put a space after the # of a comment`},
	{"sep=:\na:b\n", `f:1: "sep=:" declares an unknown separator; use commas, semicolons, tabs, pipes or spaces`},
	{strings.Repeat("A title\n", 21) + "id,n\na,1\n",
		`f:22: the title above this header has more than the limit of 20 rows; shorten it, or start its rows with #`},
	{strings.Repeat("a,b\n", 200) + "\x00",
		`f:201: byte 0x00 is not text, so the file is binary or damaged; export it as CSV or plain text`},
}

func TestTableErrors(t *testing.T) {
	for _, test := range badTables {
		if _, err := describe(test.file, false); fmt.Sprint(err) != test.want {
			t.Errorf("%.40q:\ngot  %v\nwant %s", test.file, err, test.want)
		}
	}
}

func TestTableLimits(t *testing.T) {
	table, err := newTable(strings.Repeat("a,b\n", 300), false)
	if err != nil {
		t.Fatal(err)
	}
	table.maxLines = 200
	for table.Next() {
	}
	if got, want := fmt.Sprint(table.Err()), "f:201: the table has more than the limit of 200 lines"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	_, err = comma.split(make([]string, maxColumns-1, maxColumns), "a,b")
	if got, want := fmt.Sprint(err), "the row has more than the limit of 4194304 cells"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func ExampleTable() {
	lines := NewLines("cases.csv", strings.NewReader("Cases by area\nArea;Expected\nNorth;1.200\nSouth;7,5\n"), 0)
	table, err := NewTable(lines, TableSettings{
		IsHeader: func(row Row, _ bool) bool { return len(row.Find("expected")) == 1 },
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	column, numbers := table.Header.Find("expected")[0], table.Numbers()
	for table.Next() {
		if err := numbers.Add(table.Row().Line, "expected", table.Row().Cell(column)); err != nil {
			fmt.Println(err)
			return
		}
	}
	fmt.Println(table.Err())
	fmt.Println(numbers.Values())
	// Output:
	// <nil>
	// [1200 7.5] <nil>
}

func TestQuotedEmptyRowIsAMissingValueOfOneColumn(t *testing.T) {
	for file, want := range map[string]string{"1\n\"\"\n\n3\n": "1//3/", "\"\"\n2\n": "/2/", "1,2\n\"\"\n3,4\n": "1/3/"} {
		table, err := NewTable(NewLines("t", strings.NewReader(file), 0), TableSettings{})
		got := ""
		for err == nil && table.Next() {
			got += table.Row().Cells[0] + "/"
		}
		if got != want {
			t.Errorf("%q: got %s and %v, want %s", file, got, err, want)
		}
	}
}
