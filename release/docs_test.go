package release

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// standIns has a file of the data folder for each name that the docs use.
var standIns = map[string]string{
	"asia.bif": "bif/asia.bif", "child.bif": "bif/child.bif", "grid.uai.gz": "uai/Grids_11.uai.gz", "grid.uai.evid": "uai/Grids_11.uai.evid",
	"scotland.graph": "gmrf/scotland/scotland.graph", "lip.csv": "gmrf/scotland/lip.csv", "y.txt": "gmrf/paper/10x10measurements.txt",
	"components.npy": "lda/ap/sklearn-components.npy", "heldout.ldac": "lda/ap/heldout.ldac", "state.gz": "lda/mallet/state.gz",
	"model/final.beta": "lda/lda-c/final.beta", "model/final.other": "lda/lda-c/final.other",
}

// trained is the Python that a reader has run before that of the docs.
const trained = `import gensim, numpy as np, scipy.io, sklearn.decomposition
X = scipy.sparse.csr_matrix(np.random.default_rng(1).poisson(1, (8, 30)))
corpus = gensim.matutils.Sparse2Corpus(X, documents_columns=False)
model = gensim.models.LdaModel(corpus, num_topics=3, random_state=1)
lda = sklearn.decomposition.LatentDirichletAllocation(3, random_state=1).fit(X)
`

var (
	service    = regexp.MustCompile(`sbatch|temporal server`)
	notRun     = regexp.MustCompile(`(?m)^(.*go (-C \w+ )?test |export SMCGRAPH_DATA=).*`)
	helper     = regexp.MustCompile(`(?m)^parallel\b|\bdot -T|^python3\b`)
	assignment = regexp.MustCompile(`(?m)^\w+=".*"\n`)
	// A whole command, unlike a mention or a synopsis, gives a flag a value, and has no placeholder in capitals.
	whole = regexp.MustCompile(`(?m)^smc [^A-Z\n]*--[\w-]+ [^A-Z\n]+$|^smc --version$`)
)

// TestTheCommandsInTheDocs leaves the tutorial, the cluster and the go command to tests of their own.
func TestTheCommandsInTheDocs(t *testing.T) {
	data := os.Getenv("SMCGRAPH_DATA")
	if data == "" {
		t.Skip("needs SMCGRAPH_DATA")
	}
	s := withCommands(t)
	for name, path := range standIns {
		s.write(name, read(filepath.Join(data, path)))
	}
	s.write("heldout.txt", "subatomic particles have a property called spin\nparticles hear nothing\n")
	s.write("heldout.dat", "3 0:2 5:1 17:4\n")
	for _, page := range pages() {
		if filepath.Base(page) == "first-model.md" {
			continue
		}
		for _, script := range scripts(page) {
			t.Run(filepath.Base(page), func(t *testing.T) {
				for _, use := range helper.FindAllString(script, -1) {
					if _, err := exec.LookPath(strings.Fields(use)[0]); err != nil {
						t.Skip(err)
					}
				}
				s := shell{t, s.folder, s.settings}
				if strings.Contains(script, trained) && s.run("python3 -c 'import gensim, sklearn' || echo missing") != "" {
					t.Skip("needs gensim and scikit-learn")
				}
				if t.Log(script); s.run(script) == "" {
					t.Error("it writes nothing")
				}
			})
		}
	}
}

// scripts returns what a page has a reader run. Python runs with the command that follows it.
func scripts(page string) (all []string) {
	variables, python := strings.Join(assignment.FindAllString(read(page), -1), ""), ""
	for _, s := range snippets(page) {
		script := ""
		switch s.language {
		case "sh":
			script = strings.TrimSpace(strings.Replace(notRun.ReplaceAllString(s.text, ""), "go run ", `go -C "$SMCGRAPH" run `, 1))
		case "python":
			python = "python3 - <<'END'\n" + trained + s.text + "END\n"
		case "inline", "":
			script = strings.Join(whole.FindAllString(s.text, -1), "\n")
			if strings.HasPrefix(s.text, "source <(smc ") {
				script = s.text + " && complete -p smc"
			}
		}
		if script == "" || service.MatchString(script) {
			continue
		}
		// Only the run that gave the page's figures has its own sizes, which take minutes.
		if testing.Short() || !strings.Contains(script, "$SMCGRAPH_DATA") {
			script = strings.ReplaceAll(script, "smc paper ", "smc paper --quick ")
		}
		all, python = append(all, variables+python+script), ""
	}
	return all
}
