package z3

import (
	"errors"
	"math"
	"os"
	"strconv"
	"strings"
)

// A Result is the answer to a check.
type Result int

// The results. Unknown means that the budget ran out, or that Z3 cannot decide such a problem.
const (
	Unknown Result = iota
	Sat
	Unsat
)

func (r Result) String() string { return [...]string{"unknown", "sat", "unsat"}[r] }

// A Session is a conversation with one Z3, for one goroutine. After an error, every call returns that error.
type Session struct {
	pool    *Pool
	child   *process // nil once closed
	lock    *os.File
	unwatch func() bool

	err        error
	spent      int64
	scopes     int // how many Z3 has open for this session, once it has read what is queued
	delivered  int // how many it has open now
	queuedFrom int // where this session's part of the pending request starts
	transcript *strings.Builder

	// A check that runs out of budget while Z3 takes in new assertions loses some of them, and the
	// next would answer Sat wrongly. So after Unknown, the session starts over from its history.
	history []byte
	stale   bool
}

// Send queues whole commands that print nothing. They go to Z3 with the next Check or Values, which
// reports any error in them. They must set no option, since that would outlast the session. They may
// push and pop, one scope at a time.
func (s *Session) Send(smtlib string) {
	if s.err != nil {
		return
	}
	s.scopes += countCommand(smtlib, "(push") - countCommand(smtlib, "(pop")
	s.history = append(append(s.history, smtlib...), '\n')
	s.queue(smtlib)
}

func (s *Session) queue(smtlib string) {
	s.child.request = append(append(s.child.request, smtlib...), '\n')
	if s.transcript != nil {
		s.transcript.WriteString(strings.TrimSuffix(smtlib, "\n"))
		s.transcript.WriteByte('\n')
	}
}

// countCommand counts the uses of a command that takes no argument, or 1.
func countCommand(smtlib, opening string) int {
	count := 0
	for {
		_, rest, found := strings.Cut(smtlib, opening)
		if !found {
			return count
		}
		if strings.HasPrefix(rest, ")") || strings.HasPrefix(rest, " 1)") {
			count++
		}
		smtlib = rest
	}
}

// Check asks whether the assertions can all hold. It may use rlimit of Z3's resource units, which
// count work and not time; there are some millions to a second. A check after Unknown starts from
// scratch, without what Z3 had learned.
func (s *Session) Check(rlimit int64) (Result, error) {
	if s.err != nil {
		return Unknown, s.err
	}
	if s.stale {
		s.queue("(pop " + strconv.Itoa(s.scopes) + ")\n" + string(s.history))
	}
	// Z3 takes 32 bits, and reads 0 as no limit. The limit is lifted again because it would apply to push too.
	rlimit = min(max(rlimit, 1), math.MaxUint32)
	check := "(set-option :rlimit " + strconv.FormatInt(rlimit, 10) + ")(check-sat)(set-option :rlimit 0)"
	s.child.request = append(s.child.request, "(get-info :rlimit)"...)
	s.queue(check)
	s.child.request = append(s.child.request, "(get-info :rlimit)"...)
	reply, err := s.exchange(rlimit)
	if err != nil {
		return Unknown, err
	}
	result, spent, ok := readCheck(reply)
	if !ok {
		return Unknown, s.fail(s.child.nonsense(reply))
	}
	s.spent += spent
	s.stale = result == Unknown
	if result == Unknown && spent < rlimit {
		return Unknown, s.explainUnknown()
	}
	return result, nil
}

// explainUnknown returns an error if Z3 gave up for a reason that lies outside the problem.
func (s *Session) explainUnknown() error {
	s.child.request = append(s.child.request, "(get-info :reason-unknown)"...)
	reply, err := s.exchange(0)
	if err != nil {
		return err
	}
	reason, ok := readText(reply, ":reason-unknown")
	switch {
	case !ok:
		return s.fail(s.child.nonsense(reply))
	case strings.Contains(reason, "memory"), strings.Contains(reason, "memout"):
		return s.fail(s.child.outOfMemory())
	case strings.Contains(reason, "cancel"), strings.Contains(reason, "interrupt"), strings.Contains(reason, "timeout"):
		return s.fail(s.child.faultf("gave up with budget left: %s", reason))
	}
	return nil
}

// Spent returns the resource units that this session's checks have used.
func (s *Session) Spent() int64 { return s.spent }

// Values returns the value of each term in the model that the last Check found. Nothing may be
// asserted in between. Terms written out in full are faster than names for them.
func (s *Session) Values(terms []string) ([]Value, error) {
	if s.err != nil || len(terms) == 0 {
		return nil, s.err
	}
	start := len(s.child.request)
	s.child.request = append(s.child.request, "(get-value ("...)
	for _, term := range terms {
		s.child.request = append(append(s.child.request, term...), ' ')
	}
	s.child.request = append(s.child.request, "))\n"...)
	if s.transcript != nil {
		s.transcript.Write(s.child.request[start:])
	}
	reply, err := s.exchange(0)
	if err != nil {
		return nil, err
	}
	values, ok := readValues(reply, len(terms))
	if !ok {
		return nil, s.fail(s.child.nonsense(reply))
	}
	return values, nil
}

func (s *Session) exchange(units int64) ([]byte, error) {
	reply, err := s.child.exchange(s.pool.Limits.with(units))
	if err != nil {
		return nil, s.fail(err)
	}
	s.delivered, s.queuedFrom = s.scopes, 0
	return reply, nil
}

func (s *Session) fail(err error) error {
	s.err = err
	s.child.stop()
	return err
}

// Record starts a transcript. Call it before the first Send.
func (s *Session) Record() {
	s.transcript = new(strings.Builder)
	s.transcript.WriteString(s.pool.preamble + "(push 1)\n")
}

// Transcript returns what was sent since Record, as a file that z3 reads. It works after Close too.
func (s *Session) Transcript() string {
	if s.transcript == nil {
		return ""
	}
	return s.transcript.String()
}

var errClosed = errors.New("the Z3 session is closed")

// Close ends the session. Closing it again does nothing.
func (s *Session) Close() {
	if s.child == nil {
		return
	}
	if !s.unwatch() || s.scopes < 1 {
		s.child.stop()
	}
	// What was never sent is dropped, and the next session's first request does the popping.
	s.child.request = append(s.child.request[:s.queuedFrom], "(pop "+strconv.Itoa(s.delivered)+")\n"...)
	s.child.spareHistory, s.history = s.history[:0], nil
	s.pool.put(s.child)
	machineSlots().release(s.lock)
	s.child, s.err = nil, errClosed
}
