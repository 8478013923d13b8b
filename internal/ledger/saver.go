package ledger

import (
	"errors"
	"io"
	"sync"
	"time"
)

// A saver writes a checkpoint in the background, some time after it has changed.
type saver struct {
	file    *file
	content io.WriterTo
	started time.Time
	saving  sync.Mutex // held while the file is written

	mutex         sync.Mutex
	timer         *time.Timer // nil unless a save is waiting or under way
	dirty, closed bool
	notBefore     time.Time
	err           error // of the last save
}

func newSaver(f *file, content io.WriterTo) *saver {
	return &saver{file: f, content: content, started: time.Now()}
}

// pause returns how long to wait after a save. A kill then loses at most a tenth
// of the work or half a minute of it, unless saving would take over 5% of the time.
func pause(elapsed, cost time.Duration) time.Duration {
	return max(20*time.Millisecond, min(elapsed/10, 30*time.Second), 20*cost)
}

// due reports whether a change would be saved at once.
func (s *saver) due() bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.timer == nil && !time.Now().Before(s.notBefore)
}

// changed returns the error of the last save.
func (s *saver) changed() error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.closed {
		return errors.New("the job is closed")
	}
	s.dirty = true
	if s.timer == nil {
		s.timer = time.AfterFunc(time.Until(s.notBefore), s.save)
	}
	return s.err
}

func (s *saver) save() {
	s.saving.Lock()
	defer s.saving.Unlock()
	s.mutex.Lock()
	dirty := s.dirty
	s.dirty = false
	s.mutex.Unlock()
	if !dirty {
		return
	}
	began := time.Now()
	err := s.file.replace(s.content)

	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.err = err
	s.timer = nil
	s.notBefore = time.Now().Add(pause(time.Since(s.started), time.Since(began)))
	if err != nil {
		s.dirty = true
	} else if s.dirty && !s.closed {
		s.timer = time.AfterFunc(time.Until(s.notBefore), s.save)
	}
}

func (s *saver) close() error {
	s.mutex.Lock()
	closed := s.closed
	s.closed = true
	if s.timer != nil {
		s.timer.Stop()
	}
	s.mutex.Unlock()
	if closed {
		return nil
	}
	s.save()
	s.saving.Lock()
	defer s.saving.Unlock()
	s.dirty = false // so that no late timer writes without the lock
	s.file.release()
	return s.err
}
