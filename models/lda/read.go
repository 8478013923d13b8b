package lda

import (
	"errors"
	"fmt"
	"io"
	"iter"

	"github.com/smcgraph/smcgraph/internal/formats/topicfile"
)

// Files says where to find a trained model. docs/reference/lda-files.md has the formats.
type Files struct {
	Topics     string
	Format     string // by default it is detected
	Rows       string // of a matrix: "topics" or "words"; by default that is inferred
	Vocabulary string // optional

	// α is the first there is of: Alpha; the file AlphaFile; what the model
	// stores; and 1/topics, the default of gensim and scikit-learn.
	Alpha     float64
	AlphaFile string

	Beta float64 // the smoothing of MALLET's counts
}

// Read returns the model. The notes say how the files were understood.
func (f Files) Read() (m *Model, notes []string, err error) {
	options := topicfile.TopicOptions{Format: f.Format, Rows: f.Rows, Beta: f.Beta}
	if f.Vocabulary != "" {
		if options.Vocabulary, err = topicfile.ReadVocabulary(f.Vocabulary); err != nil {
			return nil, nil, err
		}
	}
	var alpha []float64
	if f.Alpha != 0 {
		alpha = []float64{f.Alpha}
	} else if f.AlphaFile != "" {
		if alpha, err = topicfile.ReadAlpha(f.AlphaFile); err != nil {
			return nil, nil, err
		}
	}
	if len(alpha) > 1 {
		options.Count = len(alpha)
	}
	topics, err := topicfile.ReadTopics(f.Topics, options)
	if err != nil {
		return nil, nil, err
	}
	notes = topics.Notes
	switch {
	case alpha != nil && topics.Alpha != nil:
		notes = append(notes, "the α given is used instead of the model's own")
	case topics.Alpha != nil:
		alpha = topics.Alpha
	case alpha == nil:
		alpha = []float64{1 / float64(topics.Count)}
		notes = append(notes, fmt.Sprintf("%s stores no α, so α = 1/%d is used, "+
			"as gensim and scikit-learn do by default: give the α that it was trained with", f.Topics, topics.Count))
	}
	m = &Model{probabilities: topics.Probabilities, vocabulary: topics.Vocabulary}
	if err := m.setAlpha(alpha, topics.Count); err != nil {
		return nil, nil, err
	}
	return m, notes, nil
}

// A Corpus is an open file of documents.
type Corpus struct{ file *topicfile.Documents }

// Open opens a file of documents in the model's words. An empty format is
// detected. The caller must Close it.
func (m *Model) Open(path, format string) (*Corpus, error) {
	options := topicfile.DocumentOptions{Format: format, Words: m.Words(), Vocabulary: m.vocabulary}
	file, err := topicfile.OpenDocuments(path, options)
	if err != nil {
		return nil, err
	}
	return &Corpus{file}, nil
}

// All reads the documents, once.
func (c *Corpus) All() iter.Seq2[Document, error] {
	return func(yield func(Document, error) bool) {
		for {
			d, err := c.file.Next()
			if errors.Is(err, io.EOF) {
				return
			}
			if !yield(Document{Words: d.Words, Skipped: d.Skipped}, err) || err != nil {
				return
			}
		}
	}
}

// Format returns the name of the file's format.
func (c *Corpus) Format() string { return c.file.Format() }

// Progress returns the share of the file that has been read, or 0 if that is unknown.
func (c *Corpus) Progress() float64 { return c.file.Progress() }

// Close closes the file.
func (c *Corpus) Close() error { return c.file.Close() }
