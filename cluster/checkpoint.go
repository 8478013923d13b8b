package cluster

import (
	"context"
	"io"
	"os"
	"sync"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"go.temporal.io/sdk/activity"
)

// A checkpoint is a shard's file, with a copy in the store. The copy only saves
// work, so no failure to write or read it matters.
type checkpoint struct {
	store     store
	path, key string

	mutex    sync.Mutex
	uploaded time.Time // when the file that the store has was written
}

// open returns the shard's job, with the work of any earlier attempt.
func (c *checkpoint) open(ctx context.Context, shard framework.Shard) (*framework.Job, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	settings := framework.JobSettings{Checkpoint: c.path, Shard: shard}
	if activity.GetInfo(ctx).Attempt > 1 && c.download(ctx) == nil {
		c.uploaded = time.Now()
		if job, err := framework.OpenJob(settings); err == nil {
			return job, nil
		}
	}
	os.Remove(c.path)
	return framework.OpenJob(settings)
}

func (c *checkpoint) download(ctx context.Context) error {
	return create(c.path, func(w io.Writer) error { return c.store.bucket.Download(ctx, c.key, w, nil) })
}

// upload copies the file to the store, if it has changed.
func (c *checkpoint) upload(ctx context.Context) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	file, err := os.Open(c.path)
	if err != nil {
		return
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil || info.ModTime().Equal(c.uploaded) {
		return
	}
	if err := c.store.write(ctx, c.key, file); err == nil {
		c.uploaded = info.ModTime()
	}
}

func (c *checkpoint) remove(ctx context.Context) {
	if !c.uploaded.IsZero() {
		_ = c.store.bucket.Delete(ctx, c.key)
	}
}
