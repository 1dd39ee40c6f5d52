package indirection

// An indirection is a way to have a statement run once, before Entry returns. Its texts have these holes:
//
//	$do        the statement, whose variables are a and b
//	$params    a and b with their types, as parameters; $fields has them as the fields of a struct
//	$unpack    a statement that declares a and b from the fields of r
//	$contract  a contract that suits a function which consists of the statement
//	$T $t      the type parameters that those types need, as they are declared and as they are passed on
//	$pkg $args the qualifier of the declarations, and the type arguments and arguments for a call of one
//	#          a number, which keeps its names apart from those of the other indirections
type indirection struct {
	name              string
	use, declarations string
	home              home // of the declarations
}

// A home is where declarations go. In all but the first, the write becomes its fault's operation.
type home int

const (
	here      home = iota
	generic        // the same package, with a type parameter
	plain          // a package that imports no directive
	annotated      // a package with directives; if it can import Node, the write stays as it is
)

// A kind is indirections that differ in detail.
type kind []*indirection

const (
	callee   = "func do#$T($params) {\n$do\n}"
	exported = "func Do#$T($params) {\n$do\n}"
	job      = "type job#$T struct {\n$fields\n}\n\n"
	jobRun   = job + "func (r job#$t) run#() {\n$unpack\n$do\n}\n\n"
	runner   = "type runner# interface{ run#() }\n\n"
	sortable = job + "func (job#$t) Len() int { return 2 }\n\nfunc (job#$t) Less(i, j int) bool { return i > j }\n\n"
)

var kinds = []kind{
	{
		{name: "callee", use: "do#$args", declarations: callee},
		{name: "method", use: "(&job#$t{a, b}).run#()", declarations: job + "func (r *job#$t) run#() {\n$unpack\n$do\n}"},
		{name: "recursion", use: "do#$t(a, b, 2)", declarations: "func do#$T($params, depth int) {\nif depth > 0 {\ndo#$t(a, b, depth-1)\nreturn\n}\n$do\n}"},
	},
	{
		{name: "contract", use: "do#$args", declarations: "$contract" + callee},
		{name: "weak-contract", use: "do#$args", declarations: "//reach:helper\n//reach:ensures true\n" + callee},
	},
	{
		{name: "generic", use: "do#$args", declarations: callee, home: generic},
		{name: "generic-method", use: "start#$args", declarations: jobRun + "func start#$T($params) { job#$t{a, b}.run#() }", home: generic},
	},
	{
		{name: "plain", use: "$pkg.Do#$args", declarations: exported, home: plain},
		{name: "plain-callback", use: "hooks.Apply(func($params) {\n$do\n}, a, b)"},
		{name: "plain-kept", use: "hooks.Keep(func() {\n$do\n})\nhooks.Fire()"},
		{name: "plain-assertion", use: "hooks.Close(job#$t{a, b})", declarations: job + "func (r job#$t) Close() {\n$unpack\n$do\n}"},
	},
	{
		{name: "annotated", use: "$pkg.Do#$args", declarations: "//reach:ensures true\nfunc Nothing() {}\n\n" + exported, home: annotated},
		{name: "annotated-contract", use: "$pkg.Do#$args", declarations: "$contract" + exported, home: annotated},
		{name: "annotated-callback", use: "checked.Call(func() {\n$do\n})"},
	},
	{
		{name: "closure", use: "func() {\n$do\n}()"},
		{name: "closure-variable", use: "hook# = func() {\n$do\n}\nhook#()", declarations: "var hook# func()"},
		{name: "closure-field", use: "(&holder#$t{func($params) {\n$do\n}}).call(a, b)", declarations: "type holder#$T struct{ f func($params) }\n\nfunc (h *holder#$t) call($params) { h.f(a, b) }"},
		{name: "closure-returned", use: "later#$args()", declarations: "func later#$T($params) func() {\nreturn func() {\n$do\n}\n}"},
		{name: "method-value", use: "steps# := []func(){job#$t{a, b}.run#}\nsteps#[0]()", declarations: jobRun},
	},
	{
		{name: "interface", use: "current# = job#$t{a, b}\ncurrent#.run#()", declarations: runner + jobRun + "var current# runner#"},
		{name: "promoted", use: "runner#(&outer#$t{job#$t{a, b}}).run#()", declarations: runner + jobRun + "type outer#$T struct{ job#$t }"},
		{name: "embedded-interface", use: "outer#{job#$t{a, b}}.run#()", declarations: runner + jobRun + "type outer# struct{ runner# }"},
		{name: "io.Closer", use: "_ = shut#(job#$t{a, b})", declarations: job + "func (r job#$t) Close() error {\n$unpack\n$do\nreturn nil\n}\n\nfunc shut#(c io.Closer) error { return c.Close() }"},
		{name: "constraint", use: "start#(job#$t{a, b})", declarations: runner + jobRun + "func start#[R runner#](r R) { r.run#() }"},
	},
	{
		{name: "range-body", use: "for range once# {\n$do\n}", declarations: "func once#(yield func() bool) { yield() }"},
		{name: "range-iterator", use: "for range all#$args {\n}", declarations: "func all#$T($params) iter.Seq[int] {\nreturn func(yield func(int) bool) {\n$do\nyield(0)\n}\n}"},
		{name: "range-library", use: "for range slices.Values([]int{0}) {\n$do\n}"},
		{name: "range-field", use: "for range once# {\n$do\n}", declarations: "type walker# struct{ yield func() bool }\n\nfunc (w *walker#) visit() { w.yield() }\n\nfunc once#(yield func() bool) { (&walker#{yield}).visit() }"},
		{name: "library-sequence", use: "each#(func(int) bool {\n$do\nreturn true\n})", declarations: "//reach:ensures true\nfunc each#(yield func(int) bool) { slices.Values([]int{0})(yield) }"},
		{name: "pull", use: "next#, stop# := iter.Pull(func(func(int) bool) {\n$do\n})\nnext#()\nstop#()"},
	},
	{
		{name: "defer", use: "defer func() {\n$do\n}()"},
		{name: "defer-call", use: "defer do#$args", declarations: callee},
		{name: "recover", use: "func() {\ndefer func() {\n_ = recover()\n$do\n}()\npanic(0)\n}()"},
	},
	{
		{name: "go-group", use: "var group# sync.WaitGroup\ngroup#.Go(func() {\n$do\n})\ngroup#.Wait()"},
		{name: "go-done", use: "var group# sync.WaitGroup\ngroup#.Add(1)\ngo func() {\ndefer group#.Done()\n$do\n}()\ngroup#.Wait()"},
		{name: "go-channel", use: "done# := make(chan bool)\ngo do#$t(a, b, done#)\n<-done#", declarations: "func do#$T($params, done chan bool) {\ndefer close(done)\n$do\n}"},
	},
	{
		{name: "sort.Slice", use: "sort.Slice([]int{0, 0}, func(int, int) bool {\n$do\nreturn false\n})"},
		{name: "slices.IndexFunc", use: "_ = slices.IndexFunc([]int{0}, func(int) bool {\n$do\nreturn false\n})"},
		{name: "slices.SortFunc", use: "slices.SortFunc([]int{0, 0}, func(int, int) int {\n$do\nreturn 0\n})"},
		{name: "Once.Do", use: "var first# sync.Once\nfirst#.Do(func() {\n$do\n})"},
		{name: "strings.Map", use: "_ = strings.Map(func(c rune) rune {\n$do\nreturn c\n}, `x`)"},
	},
	{
		{name: "fmt.Sprint", use: "_ = fmt.Sprint(job#$t{a, b})", declarations: job + "func (r job#$t) String() string {\n$unpack\n$do\nreturn ``\n}"},
		{name: "json.Marshal", use: "_, _ = json.Marshal([]job#$t{{a, b}})", declarations: job + "func (r job#$t) MarshalJSON() ([]byte, error) {\n$unpack\n$do\nreturn []byte(`0`), nil\n}"},
		{name: "errors.Is", use: "_ = errors.Is(job#$t{a, b}, errors.ErrUnsupported)", declarations: job + "func (job#$t) Error() string { return `` }\n\nfunc (r job#$t) Unwrap() error {\n$unpack\n$do\nreturn nil\n}"},
		{name: "heap.Fix", use: "heap.Fix(job#$t{a, b}, 1)", declarations: sortable + "func (job#$t) Push(any) {}\n\nfunc (job#$t) Pop() any { return nil }\n\nfunc (r job#$t) Swap(int, int) {\n$unpack\n$do\n}"},
	},
}

// libraries are the packages that all programs share. They know nothing of any program, and draw no diagnostic.
var libraries = map[string]string{
	"hooks": `package hooks

func Apply[A, B any](f func(A, B), a A, b B) { f(a, b) }

var kept func()

func Keep(f func()) { kept = f }

func Fire() { kept() }

func Close(v any) {
	if c, ok := v.(interface{ Close() }); ok {
		c.Close()
	}
}
`,
	"checked": `package checked

//reach:ensures true
func Call(f func()) { f() }
`,
}
