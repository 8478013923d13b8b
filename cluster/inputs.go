package cluster

import (
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// A request is the stored form of what was submitted.
type request struct {
	Build ref        `json:"build"` // of the program that submitted it
	Args  []string   `json:"args"`
	Files []sentFile `json:"files"`
}

type sentFile struct {
	Path    string `json:"path"`  // as it was submitted
	Local   string `json:"local"` // within a worker's folder
	Content ref    `json:"content"`
}

// send puts a request and its files in the store.
func (s store) send(ctx context.Context, args, paths []string) (ref, error) {
	r := request{Build: thisBuild(), Args: args}
	var folders []string
	for _, path := range paths {
		content, err := s.putFile(ctx, path)
		if err != nil {
			return "", err
		}
		folder, name := filepath.Split(path)
		if !slices.Contains(folders, folder) {
			folders = append(folders, folder)
		}
		local := fmt.Sprintf("%d/%s", slices.Index(folders, folder), name)
		r.Files = append(r.Files, sentFile{Path: path, Local: local, Content: content})
	}
	return putJSON(ctx, s, r)
}

// thisBuild is the hash of the executable, or random if that cannot be read.
// It keeps a changed program from being handed the results of the old one.
var thisBuild = sync.OnceValue(func() ref {
	path, _ := os.Executable()
	if file, err := os.Open(path); err == nil {
		defer file.Close()
		if r, err := hashOf(file); err == nil {
			return r
		}
	}
	return ref(rand.Text())
})

// inputs are a worker's copies of the files of the jobs under way, and of the latest.
type inputs struct {
	store  store
	folder string

	mutex  sync.Mutex
	copies map[ref]*inputCopy
}

type inputCopy struct {
	Input
	folder string
	users  int
}

// borrow returns the input of a request. The caller must give it back.
func (in *inputs) borrow(ctx context.Context, r ref) (*inputCopy, error) {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	for other, c := range in.copies {
		if other != r && c.users == 0 {
			os.RemoveAll(c.folder)
			delete(in.copies, other)
		}
	}
	if in.copies[r] == nil {
		c, err := in.fetch(ctx, r)
		if err != nil {
			return nil, err
		}
		in.copies[r] = c
	}
	in.copies[r].users++
	return in.copies[r], nil
}

func (in *inputs) giveBack(c *inputCopy) {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	c.users--
}

func (in *inputs) fetch(ctx context.Context, r ref) (*inputCopy, error) {
	sent, err := getJSON[request](ctx, in.store, r)
	if err != nil {
		return nil, err
	}
	c := &inputCopy{Input: Input{Args: sent.Args, Files: map[string]string{}}}
	c.folder, err = os.MkdirTemp(in.folder, "input")
	if err != nil {
		return nil, err
	}
	for _, f := range sent.Files {
		c.Files[f.Path], err = in.fetchFile(ctx, c.folder, f)
		if err != nil {
			os.RemoveAll(c.folder)
			return nil, fmt.Errorf("%s: %w", f.Path, err)
		}
	}
	return c, nil
}

func (in *inputs) fetchFile(ctx context.Context, folder string, f sentFile) (string, error) {
	local, err := filepath.Localize(f.Local)
	if err != nil {
		return "", err
	}
	path := filepath.Join(folder, local)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return "", err
	}
	return path, create(path, func(w io.Writer) error { return in.store.get(ctx, f.Content, w) })
}

// asSubmitted rewrites a message with the paths that the submitter knows.
func (c *inputCopy) asSubmitted(message string) string {
	for path, local := range c.Files {
		folder, _ := filepath.Split(path)
		message = strings.ReplaceAll(message, filepath.Dir(local)+string(filepath.Separator), folder)
	}
	return message
}
