package release

import (
	"bytes"
	"flag"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/gcexportdata"
	"golang.org/x/tools/go/packages"
)

var record = flag.Bool("record", false, "store the API as it is now, if nothing that is stored has been broken")

// public returns the packages that users can import, by the file that describes each.
func public(t *testing.T) map[string]*types.Package {
	all := map[string]*types.Package{}
	for _, folder := range []string{root, filepath.Join(root, "cluster")} {
		config := &packages.Config{
			Mode: packages.NeedName | packages.NeedTypes,
			Dir:  folder,
			Env:  append(os.Environ(), "GOWORK=off"),
		}
		loaded := must(packages.Load(config, "./..."))
		if packages.PrintErrors(loaded) > 0 {
			t.FailNow()
		}
		for _, p := range loaded {
			name := strings.TrimPrefix(p.PkgPath, module+"/")
			if p.Name != "main" && !strings.Contains(name, "internal") && p.Types.Scope().Len() > 0 {
				all[filepath.Join("testdata", "api", strings.ReplaceAll(name, "/", "-"))] = p.Types
			}
		}
	}
	return all
}

func TestTheAPIOnlyGrows(t *testing.T) {
	now, grown := public(t), map[string]*types.Package{}
	for _, file := range must(filepath.Glob("testdata/api/*")) {
		if now[file] == nil {
			t.Errorf("the package of %s is gone", file)
		}
	}
	for file, p := range now {
		stored, err := os.ReadFile(file)
		if err != nil {
			grown[file] = p
			continue
		}
		imports := map[string]*types.Package{}
		old := must(gcexportdata.Read(bytes.NewReader(stored), token.NewFileSet(), imports, p.Path()))
		for _, change := range apidiff.Changes(old, p).Changes {
			grown[file] = p
			if !change.Compatible {
				t.Errorf("%s: %s", p.Path(), change.Message)
			}
		}
	}
	for file, p := range grown {
		if !*record || t.Failed() {
			t.Errorf("%s differs from %s: if that is meant, and breaks nothing, run go test -run API -record",
				p.Path(), file)
			continue
		}
		var description bytes.Buffer
		noPositions := token.NewFileSet() // and so no paths
		if err := gcexportdata.Write(&description, noPositions, p); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(file, description.Bytes(), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}
