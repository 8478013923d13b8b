package cli

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/smcgraph/smcgraph/internal/command"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// Each folder of testdata/stored is what a release wrote, and must never change.
// A job there has its command, two shards with the text of their merge, and a
// checkpoint that was killed with the text of its end. The draws, if any, are beside that.
func storedJobs(t testing.TB) []string {
	commands := testutil.Must(filepath.Glob("testdata/stored/format*/*/command"))
	if len(commands) == 0 {
		t.Fatal("there are no stored jobs")
	}
	for i := range commands {
		commands[i] = testutil.Must(filepath.Abs(filepath.Dir(commands[i])))
	}
	return commands
}

// enter makes a copy of a folder the working one, and returns its command.
func enter(t *testing.T, folder string) []string {
	t.Chdir(t.TempDir())
	testutil.Check(t, "copy", os.CopyFS(".", os.DirFS(folder)))
	return strings.Fields(text("command"))
}

func text(path string) string { return string(testutil.Must(os.ReadFile(path))) }

var (
	numbers  = regexp.MustCompile(`[-\d. ]+`)
	doneUnit = regexp.MustCompile(`"\d+":\{"done":true,"value":\{.*?\}\}`)
)

func TestWhatEachReleaseStoredStillOpens(t *testing.T) {
	for _, folder := range storedJobs(t) {
		t.Run(filepath.Base(folder), func(t *testing.T) {
			line := enter(t, folder)
			merged := testutil.WithoutTimes(text("merged.txt"))
			if got, _ := smc(t, "merge", "shard2.json", "shard1.json"); got != merged {
				t.Errorf("the merge is\n%s", got)
			}

			// New units may have other bits than that release gave them, but those that it did must stay.
			done := doneUnit.FindAllString(text("killed.json"), -1)
			draws, _ := os.ReadFile("draws.csv.partial")
			got, notes := smc(t, append(line, "--checkpoint", "killed.json")...)
			sameWords := numbers.ReplaceAllString(got, "") == numbers.ReplaceAllString(merged, "")
			if !strings.Contains(notes, "going on from") || !sameWords {
				t.Errorf("it ends with\n%s%s", got, notes)
			}
			after := text("killed.json")
			if slices.ContainsFunc(done, func(unit string) bool { return !strings.Contains(after, unit) }) {
				t.Error("a unit was lost")
			}
			if len(done) == 0 && (len(draws) == 0 || !strings.HasPrefix(text("draws.csv"), string(draws))) {
				t.Error("the chains did not go on from their draws")
			}
		})
	}
}

var (
	sealed = regexp.MustCompile(`(?s)^(.*?"sha256":")\w+(","job":)(.*)\}\n$`)
	value  = regexp.MustCompile(`"[^"]*"|[-\d.e+]+|true|false|\[[^][]*\]|\{[^{}]*\}`)
)

// alter changes one value, and gives the file the checksum that a careful forger would.
func alter(content []byte, place int, replacement string) []byte {
	parts := sealed.FindSubmatch(content)
	body := parts[3]
	var places [][]int
	for from := 0; from < len(body); from++ {
		if body[from] == ':' {
			if at := value.FindIndex(body[from+1:]); at != nil && at[0] == 0 {
				places = append(places, []int{from + 1, from + 1 + at[1]})
			}
		}
	}
	at := places[place%len(places)]
	body = slices.Concat(body[:at[0]], []byte(replacement), body[at[1]:])
	return fmt.Appendf(nil, "%s%x%s%s}\n", parts[1], sha256.Sum256(body), parts[2], body)
}

var replacements = []string{
	"0", "-1", "1", "7", "2000000000", "9223372036854775807", "1e308", `"NaN"`, `"-Inf"`, `""`, `"AAAAAAAA+H8="`,
	"null", "[]", "{}", "true", "false", `["a"]`, "[0,0]",
}

// FuzzStoredJobs checks that no content makes a merge or a resumption panic.
func FuzzStoredJobs(f *testing.F) {
	jobs := storedJobs(f)
	random := rand.New(rand.NewPCG(1, 2))
	seeds := 300
	if testing.Short() {
		seeds = 40
	}
	for range seeds {
		job := uint8(random.Uint32())
		place := uint16(random.Uint32())
		replacement := replacements[random.IntN(len(replacements))]
		f.Add(job, place, replacement, random.IntN(4) == 0)
	}
	f.Fuzz(func(t *testing.T, job uint8, place uint16, replacement string, resume bool) {
		line := enter(t, jobs[int(job)%len(jobs)])
		args := []string{"merge", "shard1.json", "shard2.json"}
		altered := args[1 : 2+place%2]
		limit := time.Minute
		if resume {
			args = append(line, "--checkpoint", "killed.json")
			altered = []string{"killed.json"}
			limit = 30 * time.Millisecond
		}
		for _, file := range altered {
			testutil.Check(t, file, os.WriteFile(file, alter([]byte(text(file)), int(place/2), replacement), 0o600))
		}
		ctx, cancel := context.WithTimeout(t.Context(), limit)
		defer cancel()
		var stderr bytes.Buffer
		status := command.Run(ctx, Command(), args, io.Discard, &stderr)
		if status > 1 || strings.Contains(stderr.String(), "panic") {
			t.Errorf("status %d: %s", status, &stderr)
		}
	})
}
