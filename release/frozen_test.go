package release

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"
)

// TestAUsersModuleStillWorks runs it with the code that its release generated, and then with today's.
func TestAUsersModuleStillWorks(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.check(os.CopyFS(s.folder, os.DirFS("testdata/user")))
	s.run(`go mod edit -replace ` + module + `="$SMCGRAPH" && cp "$SMCGRAPH/go.sum" . && go mod tidy`)
	s.expect("go test", "ok")
	s.expect("go generate && go test", "ok")
}

// fields returns the path and kind of every value within some JSON, such as runs[].log_z:number.
func fields(path string, value json.RawMessage) (all []string) {
	var object map[string]json.RawMessage
	var list []json.RawMessage
	switch value[0] {
	case '{':
		json.Unmarshal(value, &object)
		for name, inner := range object {
			all = append(all, fields(strings.TrimPrefix(path+"."+name, "."), inner)...)
		}
	case '[':
		json.Unmarshal(value, &list)
		for _, inner := range list {
			all = append(all, fields(path+"[]", inner)...)
		}
		all = append(all, path+":list")
	case '"':
		all = []string{path + ":string"}
	case 't', 'f':
		all = []string{path + ":bool"}
	case 'n':
		all = []string{path + ":null"}
	default:
		all = []string{path + ":number"}
	}
	return slices.Compact(slices.Sorted(slices.Values(all)))
}

// Each paragraph of commands.txt is a command line, and then the fields that its first line of JSON has had.
func TestCommandLinesStillWork(t *testing.T) {
	t.Parallel()
	s := withSMC(t)
	s.check(os.CopyFS(s.folder, os.DirFS("testdata/commands")))
	paragraphs := strings.TrimSpace(read("testdata/commands/commands.txt"))
	for paragraph := range strings.SplitSeq(paragraphs, "\n\n") {
		command, promised, _ := strings.Cut(paragraph, "\n")
		first, _, _ := strings.Cut(s.run(command), "\n")
		if promised == "" && !strings.HasPrefix(first, "{") {
			continue
		}
		have := fields("", json.RawMessage(first))
		if promised == "" {
			t.Errorf("%s\n%s", command, strings.Join(have, " "))
		}
		for _, field := range strings.Fields(promised) {
			if !slices.Contains(have, field) {
				t.Errorf("%s has lost %s", command, field)
			}
		}
	}
}
