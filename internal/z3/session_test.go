package z3

import (
	"fmt"
	"os/exec"
	"strings"
	"sync"
	"testing"
)

const ample = 50_000_000

// eachRoute runs a test with the z3 command and with the shared library.
func eachRoute(t *testing.T, test func(*testing.T, *Pool)) {
	t.Helper()
	paths := map[string]string{"command": "z3"}
	if libraries := systemLibraries(); libraries != nil {
		paths["library"] = ""
	}
	for name, path := range paths {
		t.Run(name, func(t *testing.T) {
			if path == "" {
				t.Setenv("PATH", "")
			}
			pool := newPool(path, 0)
			t.Cleanup(pool.close)
			test(t, pool)
		})
	}
}

func open(t testing.TB, pool *Pool) *Session {
	t.Helper()
	s, err := pool.Open(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

func wantResult(t testing.TB, s *Session, rlimit int64, want Result) {
	t.Helper()
	if got, err := s.Check(rlimit); got != want || err != nil {
		t.Fatalf("Check(%d) = %v, %v; want %v", rlimit, got, err, want)
	}
}

// pigeons says that holes+1 pigeons each have a hole of their own, which is hard to refute.
func pigeons(holes int) string {
	var b strings.Builder
	for p := range holes + 1 {
		somewhere := ""
		for h := range holes {
			fmt.Fprintf(&b, "(declare-const p%d_%d Bool)", p, h)
			somewhere += fmt.Sprintf(" p%d_%d", p, h)
			for q := range p {
				fmt.Fprintf(&b, "(assert (not (and p%d_%d p%d_%d)))", p, h, q, h)
			}
		}
		fmt.Fprintf(&b, "(assert (or%s))\n", somewhere)
	}
	return b.String()
}

func TestValues(t *testing.T) {
	eachRoute(t, func(t *testing.T, pool *Pool) {
		s := open(t, pool)
		s.Send(`(declare-sort N 0)(declare-const a N)(declare-const |b (x| N)(declare-fun key (N) Int)
			(assert (= (key a) (- 7)))(assert (= (key |b (x|) 36893488147419103232))`)
		wantResult(t, s, ample, Sat)
		v, err := s.Values([]string{"a", "|b (x|", "a", "(key a)", "(key |b (x|)", "(= a a)", "(= a |b (x|)"})
		if err != nil {
			t.Fatal(err)
		}
		if v[0].Name == "" || v[0].Name == v[1].Name || v[0].Name != v[2].Name ||
			v[3].Int.String() != "-7" || v[4].Int.String() != "36893488147419103232" || !v[5].Bool || v[6].Bool {
			t.Errorf("Values = %v", v)
		}
		s.Send("(assert (= a |b (x|))")
		wantResult(t, s, ample, Unsat)
	})
}

func TestSessionsShareOneProcessAndNothingElse(t *testing.T) {
	eachRoute(t, func(t *testing.T, pool *Pool) {
		if version, err := pool.Version(); err != nil || !strings.Contains(version, ".") {
			t.Fatalf("Version() = %q, %v", version, err)
		}
		for _, last := range []string{"", "(push 1)(push)(pop)", "(declare-fun pushed () Bool)", ""} {
			s := open(t, pool)
			s.Send("(declare-sort N 0)(declare-const a N)")
			wantResult(t, s, ample, Sat)
			s.Send("(assert false)" + last)
			wantResult(t, s, ample, Unsat)
			s.Send("(never sent")
			s.Close()
		}
		if len(pool.running) != 1 {
			t.Errorf("%d processes, want 1", len(pool.running))
		}
	})
}

func TestBudgetIsForOneCheck(t *testing.T) {
	eachRoute(t, func(t *testing.T, pool *Pool) {
		for range 2 {
			s := open(t, pool)
			s.Send(pigeons(6))
			for _, rlimit := range []int64{0, 10, 100, 1000, 3000} {
				before := s.Spent()
				wantResult(t, s, rlimit, Unknown)
				if spent := s.Spent() - before; spent < rlimit || spent > rlimit+2000 {
					t.Errorf("spent %d of %d", spent, rlimit)
				}
			}
			wantResult(t, s, ample, Unsat)
			s.Close()
		}
	})
}

func TestErrorVoidsTheAnswer(t *testing.T) {
	eachRoute(t, func(t *testing.T, pool *Pool) {
		// So many errors would fill the pipe while the request is still being written.
		for _, times := range []int{1, 20_000} {
			s := open(t, pool)
			s.Send("(assert false)" + strings.Repeat("(assert undeclared)\n", times))
			for range 2 {
				if got, err := s.Check(ample); got != Unknown || err == nil || !strings.Contains(err.Error(), "undeclared") {
					t.Fatalf("Check = %v, %v", got, err)
				}
			}
			s.Close()
		}
		wantResult(t, open(t, pool), ample, Sat)
	})
}

func TestMemoryLimit(t *testing.T) {
	eachRoute(t, func(t *testing.T, pool *Pool) {
		pool.preamble = "(set-option :memory_max_size 40)"
		s := open(t, pool)
		s.Send(`(declare-const a (_ BitVec 2048))(declare-const b (_ BitVec 2048))(assert (= (bvmul a b) (bvudiv a b)))`)
		if got, err := s.Check(1 << 40); got != Unknown || err == nil || !strings.Contains(err.Error(), "out of memory") {
			t.Fatalf("Check = %v, %v", got, err)
		}
	})
}

func TestTranscriptReplays(t *testing.T) {
	pool := newPool("z3", 3)
	defer pool.close()
	s := open(t, pool)
	s.Record()
	s.Send("(declare-const n Int)(assert (= n 5)) ; a comment")
	wantResult(t, s, ample, Sat)
	if _, err := s.Values([]string{"n"}); err != nil {
		t.Fatal(err)
	}
	s.Send("(assert (< n 0))")
	wantResult(t, s, ample, Unsat)
	s.Close()

	replay := exec.Command("z3", "-in")
	replay.Stdin = strings.NewReader(s.Transcript())
	if out, err := replay.Output(); err != nil || strings.Join(strings.Fields(string(out)), " ") != "sat ((n 5)) unsat" {
		t.Errorf("z3 answered %q, %v", out, err)
	}
}

func TestConcurrentSessions(t *testing.T) {
	defer CloseAll()
	var group sync.WaitGroup
	for i := range 24 {
		group.Go(func() {
			s, err := Shared("", 0).Open(t.Context())
			if err != nil {
				t.Error(err)
				return
			}
			defer s.Close()
			s.Send(fmt.Sprintf("(declare-const n Int)(assert (= n %d))", i))
			_, _ = s.Check(ample) // an error would come back from Values too
			if v, err := s.Values([]string{"n"}); err != nil || v[0].Int.Int64() != int64(i) {
				t.Errorf("session %d: Values = %v, %v", i, v, err)
			}
		})
	}
	group.Wait()
	if n, bound := len(Shared("", 0).running), cap(machineSlots().own); n > bound {
		t.Errorf("%d processes, want at most %d", n, bound)
	}
}

func BenchmarkRound(b *testing.B) {
	for _, count := range []int{0, 100, 3000} {
		b.Run(fmt.Sprint(count, "terms"), func(b *testing.B) {
			pool := newPool("", 0)
			defer pool.close()
			s := open(b, pool)
			s.Send("(declare-sort N 0)(declare-fun P (N N) Bool)")
			for i := range 60 {
				s.Send(fmt.Sprintf("(declare-const c%d N)(assert (P c%d c%d))", i, i, i/2))
			}
			terms := make([]string, count)
			for i := range terms {
				terms[i] = fmt.Sprintf("(P c%d c%d)", i/60, i%60)
			}
			b.ReportAllocs()
			for b.Loop() {
				wantResult(b, s, ample, Sat)
				if _, err := s.Values(terms); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestIncompleteIsNoError(t *testing.T) {
	pool := newPool("", 0)
	defer pool.close()
	s := open(t, pool)
	s.Send("(declare-const x Real)(assert (= (^ 2.0 x) 3.0))")
	wantResult(t, s, ample, Unknown)
}
