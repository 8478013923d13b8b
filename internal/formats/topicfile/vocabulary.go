package topicfile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// gensimEntry matches a line of Dictionary.save_as_text: id, word and document frequency.
var gensimEntry = regexp.MustCompile(`^(\d+)\t([^\t]*)\t\d+\s*$`)

// ReadVocabulary reads one word a line, or what gensim's Dictionary.save_as_text writes.
// The result is in the order of the words' ids, and has no word twice.
func ReadVocabulary(path string) ([]string, error) {
	in, err := open(path, 0)
	if err != nil {
		return nil, err
	}
	defer in.file.Close()
	var all []string
	lines := text.NewLines(path, in, 0)
	for lines.Next() {
		line := lines.Text()
		if !strings.Contains(line, "\t") || !gensimEntry.MatchString(line) {
			line = strings.TrimSpace(line)
		}
		if line == "" {
			if _, more := nextFilled(lines); more {
				return nil, in.errorf(len(all)+1, "the line is empty, which leaves the ids of later words in doubt; "+
					"delete it, or put a word on it")
			}
			break
		}
		if len(all) == maxWords {
			return nil, in.errorf(lines.Line(), "the vocabulary has more than the limit of %d lines; "+
				"check that this is the right file", maxWords)
		}
		all = text.Append(all, line)
	}
	if err := lines.Err(); err != nil {
		return nil, err
	}
	if len(all) == 0 {
		return nil, in.errorf(0, "the file has no words; give one word a line")
	}
	if slices.ContainsFunc(all[:min(2, len(all))], gensimEntry.MatchString) {
		return gensimWords(in, all)
	}
	seen := make(map[string]int, len(all))
	for i, word := range all {
		if strings.Contains(word, "\t") {
			return nil, in.errorf(i+1, "%s has several columns; give one word a line", text.Quote(word))
		}
		if seen[word] != 0 {
			return nil, in.errorf(i+1, "%s is also on line %d; give each word once", text.Quote(word), seen[word])
		}
		seen[word] = i + 1
	}
	return all, nil
}

// gensimWords puts the entries of a dictionary in the order of their ids.
func gensimWords(in *input, lines []string) ([]string, error) {
	first := 1
	if _, ok := text.Whole(lines[0]); ok { // the number of documents
		first = 2
		lines = lines[1:]
	}
	words := make([]string, len(lines))
	seen := make([]bool, len(lines))
	for i, line := range lines {
		entry := gensimEntry.FindStringSubmatch(line)
		if entry == nil {
			return nil, in.errorf(first+i, "%s is not an id, a word and a count; save the dictionary again", text.Quote(line))
		}
		id, ok := text.Whole(entry[1])
		if !ok || id >= len(words) || seen[id] {
			return nil, in.errorf(first+i, "the id %s is repeated or beyond the %d words, so the file may be cut off; "+
				"save the dictionary again, after compactify()",
				text.Quote(entry[1]), len(words))
		}
		words[id] = entry[2]
		seen[id] = true
	}
	if _, err := wordIDs(in, words); err != nil {
		return nil, err
	}
	return words, nil
}

// wordIDs maps each word to its position, and refuses repeats.
func wordIDs(in *input, words []string) (map[string]int32, error) {
	ids := make(map[string]int32, len(words))
	for i, word := range words {
		if earlier, ok := ids[word]; ok {
			return nil, in.errorf(0, "words %d and %d, counted from 0, are both %s; give each word once",
				earlier, i, text.Quote(word))
		}
		ids[word] = int32(i)
	}
	return ids, nil
}
