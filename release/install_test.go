package release

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	modules "golang.org/x/mod/module"
	"golang.org/x/mod/zip"
)

// version is made up, so it must go to a module cache of the test's own.
const version = "v0.0.1"

// TestInstallation takes the files of the checkout as they are now, through a module proxy and through git.
func TestInstallation(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.copyCheckout("source")
	source := filepath.Join(s.folder, "source")

	var archive strings.Builder
	s.check(zip.CreateFromDir(&archive, modules.Version{Path: module, Version: version}, source))
	versions := "proxy/" + module + "/@v/"
	s.write(versions+version+".zip", archive.String())
	s.write(versions+version+".mod", read(filepath.Join(source, "go.mod")))
	s.write(versions+version+".info", fmt.Sprintf(`{"Version":%q}`, version))
	s.write(versions+"list", version+"\n")

	// The other modules come from the usual cache, which serves as a second proxy.
	s.run(`go -C source mod download`)
	usualCache := strings.TrimSpace(s.run("go env GOMODCACHE"))
	proxies := fmt.Sprintf("GOPROXY=file://%s/proxy,file://%s/cache/download", s.folder, usualCache)
	viaProxy := withOwnCache(t, proxies)
	installAndUse(viaProxy)

	// If git gives the same files, there is no need to build them again.
	s.run(`cd source && git init -q && git add -A
		git -c user.name=smcgraph -c user.email=none commit -qm source && git tag ` + version)
	viaGit := withOwnCache(t, "GOPROXY=direct", "GIT_ALLOW_PROTOCOL=file", "GIT_CONFIG_COUNT=1",
		"GIT_CONFIG_KEY_0=url.file://"+source+".insteadOf", "GIT_CONFIG_VALUE_0=https://"+module)
	if got, want := downloadSum(viaGit), downloadSum(viaProxy); got != want {
		t.Errorf("the module has the checksum %s through git, and %s through a proxy", got, want)
	}
}

// withOwnCache returns a shell with an empty module cache.
func withOwnCache(t *testing.T, settings ...string) shell {
	own := []string{"GOMODCACHE=" + t.TempDir(), "GOFLAGS=-modcacherw -buildvcs=false", "GOSUMDB=off"}
	return newShell(t, append(own, settings...)...)
}

// downloadSum downloads the module, and returns the checksum of its files.
func downloadSum(s shell) string {
	var download struct{ Sum string }
	s.check(json.Unmarshal([]byte(s.run("go mod download -json "+module+"@"+version)), &download))
	if download.Sum == "" {
		s.Fatal("the download has no checksum")
	}
	return download.Sum
}

// installAndUse installs the commands, and runs the README's program in a module that has no clone to refer to.
func installAndUse(s shell) {
	s.run(fmt.Sprintf(`GOBIN=$PWD/bin go install %[1]s/cmd/smc@%[2]s %[1]s/cmd/smcgen@%[2]s`, module, version))
	s.expect("bin/smc --version", "smc version "+version)
	s.expect("bin/smcgen --version", "smcgen version "+version)
	s.expect("bin/smc xy --size 1x10 --beta 1", "20.73") // 10·log 2π + log Σ Iₙ(1)¹⁰ is 20.7385

	for _, b := range blocks(readme) {
		if b.file != "" {
			s.write(b.file, b.text)
		}
	}
	s.run(fmt.Sprintf(`go mod init example.com/level
		go get -tool %s/cmd/smcgen@%s
		go get .
		go generate`, module, version))
	s.expect("go run .", "log Z = -3.0176")
	s.run("bin/smcgen -check")
}

func TestUsersCompileNoCommandPlotOrClusterCode(t *testing.T) {
	t.Parallel()
	imports := inCheckout(t).run(`go list -deps ./framework/... ./models/...`)
	unwanted := regexp.MustCompile(`.*(cobra|pflag|gonum.org/v1/plot|/avo|temporal|gocloud|x/tools).*`)
	found := unwanted.FindAllString(imports, -1)
	if found != nil || imports == "" {
		t.Error("they import", found)
	}
}
