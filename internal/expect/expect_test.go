package expect

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"testing/fstest"
)

func TestTree(t *testing.T) {
	dir := t.TempDir()
	err := os.CopyFS(dir, fstest.MapFS{
		"p/p.go":      {Data: []byte("package p\n\n// expect: caught\r\n//reach:pure\nfunc F() {\n\t// expect: any\n}\n\nvar V int\n")},
		"p/p_test.go": {Data: []byte("package p\n\n// expect: refuted\nfunc witness() {}\n")},
	})
	if err != nil {
		t.Fatal(err)
	}
	spans, err := Tree(dir)
	file := filepath.Join(dir, "p", "p.go")
	want := []Span{{file, 1, 7, 5, Caught}, {file, 8, 9, 9, Unstated}}
	if err != nil || len(spans) != 3 || !slices.Equal(spans[:2], want) || !spans[2].Holds(file, 10) {
		t.Errorf("got %v, %v; want %v and the rest of the file", spans, err, want)
	}
}

func TestCompare(t *testing.T) {
	for _, c := range []struct {
		word            Word
		where, category string // of the one diagnostic
		misses          int
	}{
		{Proved, "nowhere", "", 0},
		{Proved, "a/case.go", "unproved", 1},
		{Proved, "a/other.go", "unproved", 1},
		{"refuted", "a/case.go", "refuted", 0},
		{"refuted", "a/case.go", "unproved", 1},
		{Rejected, "a/case.go", "unproved", 0},
		{Rejected, "a/case.go", "invalid", 1},
		{Rejected, "nowhere", "", 1},
		{Any, "nowhere", "", 0},
		{Any, "a/case.go", "invalid", 0},
		{Any, "a/other.go", "refuted", 1},
		{Caught, "nowhere", "", 1},
		{Caught, "a/case.go", "invalid", 0},
		{Caught, "a/other.go", "refuted", 0},
		{Caught, "a/lib/other.go", "refuted", 0},
		{Caught, "a/any.go", "refuted", 1},
		{Caught, "ab/other.go", "refuted", 2},
	} {
		var spans []Span
		for file, word := range map[string]Word{"a/case.go": c.word, "a/any.go": Any, "a/other.go": Unstated, "a/lib/other.go": Unstated, "ab/other.go": Unstated} {
			spans = append(spans, Span{File: file, First: 1, Last: 9, Word: word})
		}
		if got := Compare(spans, []Diagnostic{{File: c.where, Line: 3, Category: c.category}}); len(got) != c.misses {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
