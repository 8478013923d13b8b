package release

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// dataFiles has a file of the data folder for each name that the manual uses.
var dataFiles = map[string]string{
	"asia.bif":               "bif/asia.bif",
	"child.bif":              "bif/child.bif",
	"Grids_13.uai.gz":        "uai/Grids_13.uai.gz",
	"grid.uai.gz":            "uai/Grids_11.uai.gz",
	"grid.uai.evid":          "uai/Grids_11.uai.evid",
	"scotland.graph":         "gmrf/scotland/scotland.graph",
	"lip.csv":                "gmrf/scotland/lip.csv",
	"y.txt":                  "gmrf/paper/10x10measurements.txt",
	"components.npy":         "lda/ap/sklearn-components.npy",
	"sklearn-components.npy": "lda/ap/sklearn-components.npy",
	"gensim-topics.npy":      "lda/ap/gensim-topics.npy",
	"gensim-alpha.npy":       "lda/ap/gensim-alpha.npy",
	"heldout.ldac":           "lda/ap/heldout.ldac",
	"state.gz":               "lda/mallet/state.gz",
	"model/final.beta":       "lda/lda-c/final.beta",
	"model/final.other":      "lda/lda-c/final.other",
}

// withData returns a shell that has smc, in a folder with every file that the manual expects its reader to have.
func withData(t *testing.T) shell {
	data := dataFolder(t)
	s := withSMC(t)
	for name, path := range dataFiles {
		s.write(name, read(filepath.Join(data, path)))
	}
	s.write("heldout.txt", "subatomic particles have a property called spin\nparticles hear nothing\n")
	s.write("heldout.dat", "3 0:2 5:1 17:4\n")
	return s
}

func TestTheREADME(t *testing.T) {
	t.Parallel()
	newShell(t).follow(readme)
}

// modelPages are the pages of the guide that build on each other in one folder.
var modelPages = []string{"first-model.md", "posterior.md", "testing.md"}

func TestTheGuideToYourOwnModel(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	for _, name := range modelPages {
		s.follow(filepath.Join(guide, name))
	}
}

func TestTheGuideToTheCommands(t *testing.T) {
	t.Parallel()
	for _, page := range must(filepath.Glob(filepath.Join(guide, "*.md"))) {
		name := filepath.Base(page)
		if slices.Contains(modelPages, name) {
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			withData(t).follow(page)
		})
	}
}

// follow does what a page of the guide tells its reader to do, and must see the output that the page shows.
func (s shell) follow(page string) {
	for _, b := range blocks(page) {
		switch {
		case b.file != "":
			s.write(b.file, b.text)
		case b.language == "sh":
			s.runAndCompare(runnable(b.text), b.output)
		case b.language != "r":
			s.Errorf("%s has a block that is neither saved nor run:\n%s", page, b.text)
		}
	}
}

// showsFailure matches the output of a command that the page means to fail.
var showsFailure = regexp.MustCompile(`(?m)^(FAIL$|smc: )`)

// goAdvice matches what the go command says of its own work, which depends on what it has cached.
var goAdvice = regexp.MustCompile(`(?m)^go: .*\n(\t.*\n)*`)

func (s shell) runAndCompare(script, shown string) {
	s.needTools(script)
	if showsFailure.MatchString(shown) {
		script += " || true" // only the last command may fail
	}
	got := s.run("exec 2>&1\n" + script)
	if shown == "" {
		return
	}
	if err := compareOutput(shown, goAdvice.ReplaceAllString(got, "")); err != nil {
		s.Errorf("%s\n%v. The whole output is:\n%s", script, err, got)
	}
}

var (
	// onCheckout matches the lines that test or install the checkout, which have tests of their own.
	onCheckout = regexp.MustCompile(`(?m)^.*go (-C \w+ )?(test|install) .*(\bwork\b|\./).*`)

	// needsOthers matches the lines that need Slurm, a Temporal server, MALLET or lda-c.
	needsOthers = regexp.MustCompile(`(?m)^.*(sbatch|temporal server|smc-cluster worker|mallet |lda est )(.*\\\n)*.*`)

	// submit matches the start of a cluster's job. It writes what smc does, as the cluster's tests check.
	submit = regexp.MustCompile(`smc-cluster submit( --\w+ \S+)*`)
)

// runnable returns as much of a page's script as can run in a test's folder.
func runnable(script string) string {
	script = onCheckout.ReplaceAllString(script, "")
	script = needsOthers.ReplaceAllString(script, "")
	script = submit.ReplaceAllString(script, "smc")
	script = strings.ReplaceAll(script, "go run ./cmd/", `go -C "$SMCGRAPH" run ./cmd/`)
	return strings.TrimSpace(script)
}

var tool = regexp.MustCompile(`(?m)^parallel\b|\bdot -T|^python3\b`)

// needTools skips the test if a script uses a program that this machine lacks.
func (s shell) needTools(script string) {
	for _, use := range tool.FindAllString(script, -1) {
		if _, err := exec.LookPath(strings.Fields(use)[0]); err != nil {
			s.Skip(err)
		}
	}
}

// trained is the Python that a reader has run before that of the manual.
const trained = `import gensim, numpy as np, scipy.io, sklearn.decomposition
X = scipy.sparse.csr_matrix(np.random.default_rng(1).poisson(1, (8, 30)))
corpus = gensim.matutils.Sparse2Corpus(X, documents_columns=False)
model = gensim.models.LdaModel(corpus, num_topics=3, random_state=1)
lda = sklearn.decomposition.LatentDirichletAllocation(3, random_state=1).fit(X)
`

// findLibraries prints whether Python has those libraries, without the seconds that importing them takes.
const findLibraries = `python3 -c '
from importlib.util import find_spec
print(all(map(find_spec, ["gensim", "sklearn"])))'`

// smaller shortens the commands behind the measured figures, which take minutes at their own sizes.
var smaller = strings.NewReplacer(
	"smc paper ", "smc paper --quick ",
	"--size 64", "--size 8",
	"--time 10s", "--time 2s",
	"$SMCGRAPH_DATA/lda/ap/heldout.ldac", "heldout.dat",
)

// TestTheCommandsOutsideTheGuide checks only that they run, since those pages show no output.
func TestTheCommandsOutsideTheGuide(t *testing.T) {
	t.Parallel()
	for _, page := range pages() {
		if page == readme || filepath.Dir(page) == guide {
			continue
		}
		for _, script := range scripts(page) {
			t.Run(filepath.Base(page), func(t *testing.T) {
				t.Parallel()
				s := withData(t)
				s.needTools(script)
				if strings.Contains(script, trained) && s.run(findLibraries) != "True\n" {
					t.Skip("needs gensim and scikit-learn")
				}
				if s.run(smaller.Replace(script)) == "" {
					t.Errorf("%s writes nothing", script)
				}
			})
		}
	}
}

// A whole command, unlike a mention, gives a flag a value, and has no placeholder in capitals.
var wholeCommand = regexp.MustCompile(`^smc [^A-Z]*--[\w-]+ [^A-Z]+$|^smc --version$`)

// scripts returns what a page has a reader run. Python runs with the command that follows it.
func scripts(page string) []string {
	var all []string
	python := ""
	for _, b := range blocks(page) {
		switch {
		case b.language == "python":
			python = "python3 - <<'END'\n" + trained + b.text + "END\n"
		case b.language == "sh" && runnable(b.text) != "":
			all = append(all, python+runnable(b.text))
			python = ""
		}
	}
	for _, code := range inlineCode(page) {
		switch {
		case wholeCommand.MatchString(code):
			all = append(all, code)
		case strings.HasPrefix(code, "source <(smc "):
			all = append(all, code+" && complete -p smc")
		}
	}
	return all
}
