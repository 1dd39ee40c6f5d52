package annot

import (
	"encoding/binary"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
)

const plainSource = `package p

import "math"

type Element struct{ next, prev *Element }

type List[T any] struct {
	root Element
	less func(a, b T) bool
}

type Order interface{ Less() bool }

func New() *Element { return nil }

//reach:requires l != nil
func (l *List[T]) insert(é, at *Element) {
	é.prev = at
outer:
	for i := 0; i < math.MaxInt8; i++ {
		for range 2 {
			é.prev = at.next
			continue outer
		}
	}
	// A comment.
	var n = 1+2*3
	_ = n
}
`

const fullContract = `reach 1
package "p"
import m "math"

/* A block
comment. */
//reach:define linked(e *Element) = e.next.prev == e
//reach:edges next
type Element

//reach:pure
field List.less
//reach:pure
field Order.Less

//reach:ensures result == nil
func New() *Element {

// Prose.
//reach:requires linked(at) &&
//reach:more é != nil // why
func (list *List[E]) insert(a,
	b *Element)
	//reach:invariant i <= m.MaxInt8 && i <= math.MaxInt8
	loop 1
	//reach:assert i >= 0
	before "é.prev=at" 2
	//reach:let before = at
	before "var n = 1 + 2"
	//reach:assert n == 7 && before == at
	end
`

func utf16Bytes(text string, order binary.AppendByteOrder) (data []byte) {
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return data
}

func TestLoadContracts(t *testing.T) {
	windows := strings.ReplaceAll(fullContract, "\n", "\r\n")
	for name, data := range map[string][]byte{
		"plain": []byte(fullContract), "CRLF and BOM": []byte("\uFEFF" + windows),
		"LE": utf16Bytes(windows, binary.LittleEndian), "LE and BOM": utf16Bytes("\uFEFF"+windows, binary.LittleEndian),
		"BE": utf16Bytes(windows, binary.BigEndian), "BE and BOM": utf16Bytes("\uFEFF"+windows, binary.BigEndian),
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			if err := os.Mkdir(filepath.Join(dir, "a b"), 0o700); err != nil {
				t.Fatal(err)
			}
			if err := os.WriteFile(filepath.Join(dir, "a b", "p.reach"), data, 0o600); err != nil {
				t.Fatal(err)
			}
			files, err := LoadContracts(dir)
			if err != nil {
				t.Fatal(err)
			}
			w := newWorld()
			p := w.add(t, "p", plainSource, files...)
			w.checkErrors(t, p, "", "")
			insert := funcNamed(t, p, "insert")
			if len(insert.Requires) != 2 || len(bodyOf(insert)) != 4 || len(p.Pure) != 2 || len(p.Funcs) != 2 {
				t.Fatalf("got %s\n%s", dumpContracts(p), dumpAll(bodyOf(insert)))
			}
			if at := w.fset.Position(insert.Requires[1].Pos); filepath.Base(at.Filename) != "p.reach" || at.Line != 20 {
				t.Errorf("the precondition is at %s", at)
			}
			if got, want := dumpContracts(Import(p.Summary(), p.Types, nil)), dumpContracts(p); got != want {
				t.Errorf("imported:\n%s\nread:\n%s", got, want)
			}
		})
	}
}

func TestLoadContractsFindsNothing(t *testing.T) {
	for _, dir := range []string{t.TempDir(), filepath.Join(t.TempDir(), "missing"), "load.go"} {
		if _, err := LoadContracts(dir); err == nil || !strings.Contains(err.Error(), dir) {
			t.Errorf("%s: got error %v", dir, err)
		}
	}
}

var malformedContracts = []row{
	{"", "1:1: a contract file must name its package"},
	{"type T", "1:1: a contract file must first name"},
	{"package list", "1:9: expected an import path in quotes"},
	{"reach 2\n§ new syntax", "1:1: the file has format version 2"},
	{"package \"p\"\nreach 1", "2:1: the format's version must come first"},
	{"package \"p\"\npackage \"q\"", "2:1: a contract file is about one package"},
	{"package \"p\"\nfucn F", "did you mean func?"},
	{"package \"p\"\nfunc F\ntype T\nloop 1", "4:1: loop must follow"},
	{"package \"p\"\nfunc F\nloop 0", "3:6: expected the number of a loop, counting from 1"},
	{"package \"p\"\nfunc F\nbefore x", "3:8: expected the start of a statement"},
	{"package \"p\"\nfunc F\nend 1", "3:5: unexpected 1"},
	{"package \"p\"\nfunc F(a int\nfunc G", "2:7: this ( is never closed"},
	{"package \"p\"\n// \xff", "2:4: illegal UTF-8"},
	{"p\x00a", "1: the file looks like UTF-16"},
}

func TestMalformedContractFiles(t *testing.T) {
	for _, r := range malformedContracts {
		if _, err := parseContractFile("f.reach", []byte(r.src)); err == nil || !strings.Contains(err.Error(), r.want) {
			t.Errorf("%q: got %v, want %s", r.src, err, r.want)
		}
	}
}

func TestContractFileMatching(t *testing.T) {
	for _, r := range []row{
		{"func (*List).insert\nbefore \"outer: for\"\nbefore \"for i\"\nloop 2", ""},
		{"type ‸Elemnt", "did you mean Element?"},
		{"field List.‸les", "did you mean less?"},
		{"//reach:requires true\nfunc ‸new\n//reach:assert true\nend", "did you mean New?"},
		{"func ‸insert", "did you mean List.insert?"},
		{"func List.‸insret", "did you mean insert?"},
		{"func Order.‸Less", "field Order.Less"},
		{"func List.insert\n‸loop 3", "it has 2 for statements"},
		{"func List.insert\nbefore ‸\"é.prev\"", "add a number from 1 to 2"},
		{"func List.insert\nbefore ‸\"é.prev\" 3", "not 3"},
		{"func List.insert\nbefore ‸\"continue outre\"", `did you mean "continue outer"?`},
		{"func List.insert\n‸//reach:invariant true\nend", "above a for statement"},
		{"func New\n‸//reach:assert false\nend", "never reached"},
		{"import ‸\"sort\"", "does not depend on sort"},
		{"func New\n‸//reach:requires true\n\nfunc List.insert", "attached to nothing"},
		{"func New ‸//reach:requires true", "on the same line"},
		{"‸// reach:requires true\nfunc New", "did you mean //reach:requires?"},
		{"//reach:requires ‸nothing\nfunc New", "undefined: nothing"},
	} {
		t.Run(r.src, func(t *testing.T) {
			text := "package \"p\"\n" + r.src
			file, err := parseContractFile("f.reach", []byte(strings.ReplaceAll(text, mark, "")))
			if err != nil {
				t.Fatal(err)
			}
			w := newWorld()
			w.checkErrors(t, w.add(t, "p", plainSource, file), text, r.want)
		})
	}
}

func FuzzContractFile(f *testing.F) {
	for _, r := range slices.Concat(malformedContracts, []row{{src: fullContract}}) {
		f.Add([]byte(r.src))
	}
	in, err := newWorld().typeCheck("p", plainSource)
	if err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := parseContractFile("f.reach", data)
		if err != nil {
			return
		}
		in.Contracts = []ContractFile{file}
		p := Read(in)
		checkWellFormed(t, p)
		Import(p.Summary(), p.Types, nil)
		if added := in.Fset.File(token.Pos(in.Fset.Base() - 1)); added != nil && added.Name() == "f.reach" {
			in.Fset.RemoveFile(added)
		}
	})
}
