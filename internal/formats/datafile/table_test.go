package datafile

import (
	"compress/gzip"
	"fmt"
	"strings"
	"testing"
	"unicode/utf16"
)

func readCounts(file, idColumn string) (*Table, error) {
	return ReadTable("t", strings.NewReader(file), Request{ID: idColumn, Numbers: []string{"observed", "expected"}})
}

func gzipped(file string) string {
	var packed strings.Builder
	w := gzip.NewWriter(&packed)
	w.Write([]byte(file))
	w.Close()
	return packed.String()
}

func inUTF16(file string) string {
	encoded := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(file)) {
		encoded = append(encoded, byte(unit), byte(unit>>8))
	}
	return string(encoded)
}

// savedForms returns a clean CSV file, perhaps with an ö, as other programs save it.
func savedForms(clean string) map[string]string {
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	header, body, _ := strings.Cut(clean, "\n")
	return map[string]string{
		"clean":          clean,
		"gzip":           gzipped(clean),
		"BOM":            "\ufeff" + clean,
		"UTF-16":         inUTF16(clean),
		"Windows-1252":   replace("ö", "\xf6"),
		"CRLF":           replace("\n", "\r\n"),
		"semicolons":     replace(",", ";"),
		"tabs":           replace(",", "\t"),
		"pipes":          replace(",", "|"),
		"spaces":         replace(",", "  "),
		"decimal commas": replace(",", ";", ".", ","),
		"header case":    strings.ToUpper(header) + "\n" + body,
		"empty rows":     "\n" + replace("\n", "\n,,\n\n"),
		"title":          "Observed and expected cases by district\n\n" + clean,
		"short title":    "Observed and expected\n" + clean,
		"padded title":   "Survey 2020,,,\n" + clean,
	}
}

const cleanTable = "town,expected,note,observed\nKöln,2.25,big,3\nBonn,1.125,small,NA\nUlm,40,x,0\n"

func TestSavedTables(t *testing.T) {
	const want = "[Köln Bonn Ulm] [[3 NaN 0] [2.25 1.125 40]]"
	for name, file := range savedForms(cleanTable) {
		table, err := readCounts(file, "")
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := fmt.Sprint(table.IDs, table.Columns); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

var goodTables = []struct{ name, id, file, want string }{
	{"id by name", "ID", "observed,id,expected\n1,a,2\n\n3,b,4\n", "[a b] [2 4] [[1 3] [2 4]]"},
	{"missing", "", "id,observed,expected\na,,na\nb,N/A,NaN\nc,NULL,#N/A\nd,.,\n",
		"[a b c d] [2 3 4 5] [[NaN NaN NaN NaN] [NaN NaN NaN NaN]]"},
	{"case decides", "", "id,Observed,observed,expected\na,1,2,3\n", "[a] [2] [[2] [3]]"},
	{"index alone", "", ",observed,expected\n1,5,6\n0,7,8\n", "[1 0] [2 3] [[5 7] [6 8]]"},
	{"row names", "", "\"pop\" \"observed\" \"expected\"\n\"a\" 9 1 2\n", "[a] [2] [[1] [2]]"},
	{"index in step", "", ",region,observed,expected\n0,1,5,6\n1,2,7,8\n", "[1 2] [2 3] [[5 7] [6 8]]"},
	{"index and codes", "", "\"\",fips,observed,expected\n1,37009,5,6\n2,37005,7,8\n",
		"[37009 37005] [2 3] [[5 7] [6 8]]"},
	{"index passed over", "region", ",region,observed,expected\n1,2,5,6\n2,1,7,8\n", "[2 1] [2 3] [[5 7] [6 8]]"},
}

func TestReadTable(t *testing.T) {
	for _, test := range goodTables {
		table, err := readCounts(test.file, test.id)
		if err != nil {
			t.Errorf("%s: %v", test.name, err)
		} else if got := fmt.Sprint(table.IDs, table.Lines, table.Columns); got != test.want {
			t.Errorf("%s: got %s, want %s", test.name, got, test.want)
		}
	}
}

const (
	head       = "id,observed,expected\n"
	indexDoubt = `t:1: the first column may be R's or pandas' row numbers, ` +
		`so the ids could be there or in another column such as "region"; ` +
		`name the id column, after heading the first one id if it holds the ids`
)

var badTables = []struct{ id, file, want string }{
	{"", "", `t: the file has no table; start it with a header, and add a row for each node`},
	{"", head, `t:1: the table has no rows below its header; add one for each node`},
	{"", "Lip cancer\nid;observed;E\n1;2;3\n",
		`t:2: no column is named "expected" among "id", "observed", "E"; name one of these, or correct the header`},
	{"fips", head + "1,2,3\n",
		`t:1: no column is named "fips" among "id", "observed", "expected"; name one of these, or correct the header`},
	{"", "a,2,3\nb,4,5\n", `t:1: no column is named "observed" among "a", "2", "3"; add a header that names the columns`},
	{"", "id,observed,expected,observed\n", `t:1: several columns are named "observed"; delete or rename all but one`},
	{"", "observed,expected\n1,2\n",
		`t:1: the first column, "observed", holds values and not ids; put a column of ids first, or name the id column`},
	{"", head + "a,1,2\na,3,4\n", `t:3: id "a" is already on line 2; give each node one row, or name another id column`},
	{"", head + ",1,2\n", `t:2: the row has no id; give it one, or delete it`},
	{"", head + "a,<5,2\n", `t:2: observed "<5" is not a number; write it like -1234.5`},
	{"", head + "a,1,-Inf\n", `t:2: expected "-Inf" is not finite; give a finite number`},
	{"", head + "a,1,2\nb,1",
		`t:3: the row has only 2 of the header's 3 cells; add the others, with NA for a missing value`},
	{"", ",region,observed,expected\n1,2,5,6\n2,1,7,8\n", indexDoubt},
	{"", "Unnamed: 0,observed,expected,region\n0,5,6,2\n1,7,8,1\n", indexDoubt},
}

func TestReadTableErrors(t *testing.T) {
	for _, test := range badTables {
		if _, err := readCounts(test.file, test.id); err == nil || err.Error() != test.want {
			t.Errorf("%q:\ngot  %v\nwant %s", test.file, err, test.want)
		}
	}
}
