package cluster

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"strings"

	"gocloud.dev/blob"
	"gocloud.dev/blob/fileblob"
	"gocloud.dev/gcerrors"
)

// A store holds what is too large for Temporal.
type store struct {
	bucket *blob.Bucket
	name   string
}

// A ref is the SHA-256 of a blob, in hexadecimal.
type ref string

func (r ref) key() string { return "sha256/" + string(r) }

var (
	errMissing = errors.New("is missing")
	errDamaged = errors.New("is damaged")
)

func openStore(ctx context.Context, name string) (s store, err error) {
	s.name = name
	switch {
	case name == "":
		err = errors.New("give a folder or a bucket that every machine can reach")
	case strings.HasPrefix(name, "file://"):
		err = errors.New("give a folder by its path")
	case strings.Contains(name, "://"):
		s.bucket, err = openBucket(ctx, name)
	default:
		// A file is renamed into place, which needs it to be written beside that place.
		options := fileblob.Options{CreateDir: true, NoTempDir: true, Metadata: fileblob.MetadataDontWrite}
		s.bucket, err = fileblob.OpenBucket(name, &options)
	}
	if err != nil {
		return s, fmt.Errorf("cannot open the store %q: %w", name, err)
	}
	return s, nil
}

// openBucket takes a URL's path for a folder in the bucket. The drivers would ignore it.
func openBucket(ctx context.Context, name string) (*blob.Bucket, error) {
	u, err := url.Parse(name)
	if err != nil {
		return nil, err
	}
	query := u.Query()
	if folder := strings.Trim(u.Path, "/"); folder != "" {
		query.Set("prefix", folder+"/"+query.Get("prefix"))
	}
	// Blobs have hashes of their own, and AWS's library logs each one that comes without its checksum.
	const checksums = "response_checksum_validation"
	if u.Scheme == "s3" && !query.Has(checksums) {
		query.Set(checksums, "when_required")
	}
	u.RawQuery = query.Encode()
	return blob.OpenBucket(ctx, u.String())
}

// put stores content under its hash.
func (s store) put(ctx context.Context, content io.ReadSeeker) (ref, error) {
	r, err := hashOf(content)
	if err != nil {
		return "", err
	}
	if _, err := content.Seek(0, io.SeekStart); err != nil {
		return "", err
	}
	return r, s.write(ctx, r.key(), content)
}

func hashOf(content io.Reader) (ref, error) {
	sum := sha256.New()
	_, err := io.Copy(sum, content)
	return ref(hex.EncodeToString(sum.Sum(nil))), err
}

func (s store) write(ctx context.Context, key string, content io.Reader) error {
	options := blob.WriterOptions{ContentType: "application/octet-stream"}
	if err := s.bucket.Upload(ctx, key, content, &options); err != nil {
		return fmt.Errorf("cannot write to the store %s: %w", s.name, err)
	}
	return nil
}

// get copies a blob, and then checks its hash.
func (s store) get(ctx context.Context, r ref, to io.Writer) error {
	sum := sha256.New()
	err := s.bucket.Download(ctx, r.key(), io.MultiWriter(to, sum), nil)
	switch {
	case gcerrors.Code(err) == gcerrors.NotFound:
		return fmt.Errorf("%s %w from the store %s, which must be the same for every machine",
			r.key(), errMissing, s.name)
	case err != nil:
		return fmt.Errorf("cannot read from the store %s: %w", s.name, err)
	case hex.EncodeToString(sum.Sum(nil)) != string(r):
		return fmt.Errorf("%s in the store %s %w: its content has another hash", r.key(), s.name, errDamaged)
	}
	return nil
}

func (s store) putFile(ctx context.Context, path string) (ref, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return "", fmt.Errorf("%s is not a plain file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	return s.put(ctx, file)
}

func create(path string, fill func(io.Writer) error) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	unfilled := fill(file)
	unclosed := file.Close()
	return cmp.Or(unfilled, unclosed)
}

func putJSON[T any](ctx context.Context, s store, value T) (ref, error) {
	content, err := json.Marshal(value)
	if err != nil {
		return "", err
	}
	return s.put(ctx, bytes.NewReader(content))
}

func getJSON[T any](ctx context.Context, s store, r ref) (value T, err error) {
	var content bytes.Buffer
	if err := s.get(ctx, r, &content); err != nil {
		return value, err
	}
	err = json.Unmarshal(content.Bytes(), &value)
	return value, err
}
