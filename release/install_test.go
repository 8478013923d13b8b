package release

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	modules "golang.org/x/mod/module"
	"golang.org/x/mod/zip"
)

// TestInstallation takes the files of the checkout as they are now, through a module zip and through git.
func TestInstallation(t *testing.T) {
	s := newShell(t)
	s.copyCheckout("source")
	source, proxy := filepath.Join(s.folder, "source"), "proxy/"+module+"/@v/"

	var archive strings.Builder
	s.check(zip.CreateFromDir(&archive, modules.Version{Path: module, Version: "v0.0.1"}, source))
	s.write(proxy+"v0.0.1.zip", archive.String())
	s.write(proxy+"v0.0.1.mod", read(filepath.Join(source, "go.mod")))
	s.write(proxy+"v0.0.1.info", `{"Version":"v0.0.1"}`)
	s.write(proxy+"list", "v0.0.1\n")

	s.run(`cd source && git init -q && git add -A && git -c user.name=smcgraph -c user.email=none commit -qm source && git tag v0.0.2`)

	// The made-up versions go to a cache of their own, which is filled from the usual one.
	s.run(`go -C source mod download`)
	common := []string{
		"GOMODCACHE=" + filepath.Join(s.folder, "cache"), "GOFLAGS=-modcacherw -buildvcs=false", "GOSUMDB=off",
		fmt.Sprintf("GOPROXY=file://%s/proxy,file://%s/cache/download", s.folder, strings.TrimSpace(s.run("go env GOMODCACHE"))),
	}
	t.Run("zip", func(t *testing.T) { install(newShell(t, common...), "v0.0.1") })
	t.Run("git", func(t *testing.T) {
		git := []string{"GONOPROXY=" + module, "GIT_ALLOW_PROTOCOL=file", "GIT_CONFIG_COUNT=1", "GIT_CONFIG_KEY_0=url.file://" + source + ".insteadOf", "GIT_CONFIG_VALUE_0=https://" + module}
		install(newShell(t, append(git, common...)...), "v0.0.2")
	})
}

func install(s shell, version string) {
	s.run(fmt.Sprintf(`GOBIN=$PWD/bin go install %[1]s/cmd/smc@%[2]s %[1]s/cmd/smcgen@%[2]s`, module, version))
	s.expect("bin/smc --version", "smc version "+version)
	s.expect("bin/smcgen --version", "smcgen version "+version)
	s.expect("bin/smc xy --size 1x10 --beta 1", "20.73") // 10·log 2π + log Σ Iₙ(1)¹⁰ is 20.7385

	blocks := regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(read(root+"/docs/first-model.md"), -1)
	s.write("model.go", blocks[0][1])
	s.write("main.go", blocks[1][1])
	s.run(fmt.Sprintf(`go mod init example.com/level && go get -tool %s/cmd/smcgen@%s && go get . && go generate`, module, version))
	s.expect("go run .", "log Z = -3.02")
	s.run("bin/smcgen -check")
}

func TestUsersCompileNoCommandPlotOrClusterCode(t *testing.T) {
	imports := newShell(t).run(`cd "$SMCGRAPH" && go list -deps ./framework/... ./models/...`)
	if found := regexp.MustCompile(`.*(cobra|pflag|gonum.org/v1/plot|/avo|temporal|gocloud|x/tools).*`).FindAllString(imports, -1); found != nil || imports == "" {
		t.Error("they import", found)
	}
}
