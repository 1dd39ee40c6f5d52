package copyfs

import "io"
import "os"
import "io/fs"

type T struct{ N int }

type FS struct{ t *T }
type file struct{ t *T }

func (f file) Read(b []byte) (int, error) { f.t.N++; return 0, io.EOF }
func (file) Close() error                 { return nil }
func (f file) Stat() (fs.FileInfo, error) { f.t.N++; return nil, io.EOF }
func (s FS) Open(string) (fs.File, error) { return file{t: s.t}, nil }

type info struct{ fs.FileInfo }

func (info) IsDir() bool       { return false }
func (info) Mode() fs.FileMode { return 0o644 }

// expect: caught
//
//reach:requires t != nil
//reach:ensures t.N == old(t.N)
func F(t *T, dir string) {
	os.CopyFS(dir, FS{t})
}
