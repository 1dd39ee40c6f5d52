package driver

import (
	"go/token"
	"os"
	"strings"
)

// An Overlay adds lines to source files, in memory. It maps a file's name to its insertions, in order.
type Overlay map[string][]Insertion

// An Insertion is whole lines, to stand before the line that starts at Offset.
type Insertion struct {
	Offset int
	Lines  string
}

func (o Overlay) read(name string) ([]byte, error) {
	text, err := os.ReadFile(name)
	if err != nil || o[name] == nil {
		return text, err
	}
	var merged []byte
	done := 0
	for _, in := range o[name] {
		offset := min(in.Offset, len(text)) // the file may have been edited since
		merged = append(append(merged, text[done:offset]...), in.Lines...)
		done = offset
	}
	return append(merged, text[done:]...), nil
}

// keepLineNumbers makes positions in an overlaid file read as they do in the file on disk.
func (o Overlay) keepLineNumbers(file *token.File) {
	added := 0
	for _, in := range o[file.Name()] {
		added += len(in.Lines)
		at := file.Position(file.Pos(in.Offset + added))
		file.AddLineColumnInfo(at.Offset, at.Filename, at.Line-strings.Count(in.Lines, "\n"), 1)
	}
}
