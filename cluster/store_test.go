package cluster

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testutil"
	"gocloud.dev/blob"
	"gocloud.dev/blob/fileblob"
)

// folderBuckets stands in for S3, with the folder in the parameter "in" as every bucket.
type folderBuckets struct{}

func (folderBuckets) OpenBucketURL(_ context.Context, u *url.URL) (*blob.Bucket, error) {
	if u.Query().Get("response_checksum_validation") != "when_required" {
		return nil, fmt.Errorf("with %v, each blob would be logged", u)
	}
	return fileblob.OpenBucket(u.Query().Get("in"), nil)
}

func init() { blob.DefaultURLMux().RegisterBucket("s3", folderBuckets{}) }

func TestAStoreKeepsToItsFolderOfABucket(t *testing.T) {
	for name, want := range map[string]string{
		"s3://b?":                   "",
		"s3://b/?":                  "",
		"s3://b/jobs/smc?":          "jobs/smc",
		"s3://b/jobs/?prefix=smc/&": "jobs/smc",
	} {
		bucket := t.TempDir()
		s := testutil.Must(openStore(t.Context(), name+"in="+url.QueryEscape(bucket)))
		stored := testutil.Must(s.put(t.Context(), strings.NewReader("1")))
		_, err := os.Stat(filepath.Join(bucket, want, stored.key()))
		testutil.Check(t, name, err)
	}
}

// The sample is as a release wrote it, and must never change. Its job had two histories.
func TestAStoreOfFormat1StillOpens(t *testing.T) {
	const request = "dd0eb0373fd9a4f682a7287c42c85da14fe93a4dbf8befba227d948a59c935d3"
	const results = "18f5e99aba80cba0964589b30ede04e11648596d1663bbc99a8667121726f83a"
	s := testutil.Must(openStore(t.Context(), "testdata/format1"))
	in := testutil.Must((&inputs{store: s, folder: t.TempDir()}).fetch(t.Context(), request))
	content, err := os.ReadFile(in.Files["data.txt"])
	if string(content) != "1\n" || !slices.Equal(in.Args, []string{"3"}) {
		t.Error(in.Input, err)
	}
	r := testutil.Must(testutil.Must(s.merge(t.Context(), results)).Results())[0]
	if got := fmt.Sprintf("%d runs, %.6f", len(r.Runs), r.LogZ); got != "3 runs, 8.393792" {
		t.Error(got)
	}
}
