package oracle

import (
	"math/rand/v2"
	"runtime"
	"slices"
)

// A Body is a compiled program. It tells the Monitor of its batch what it does.
type Body func(a, b, c *Node) *Node

// fuel is how many rounds of loops and how many calls a run may make.
const fuel = 40

// A Monitor watches one run at a time for a broken obligation.
type Monitor struct {
	store
	programs map[int]*program

	top     *program
	entry   state
	scratch state
	env     env
	// footprint is that of top. Its bits for nodes that are yet to be allocated are set.
	footprint Set
	depth     int // of calls with a contract
	fuel      int
	ended     bool   // by a panic, a fault or lack of fuel; deferred calls may still be running
	fault     string // the obligation that was broken
	// strict makes it a fault for nodes to share storage even between two statements. The verifier may
	// object to that or not, so it counts only when a run that the verifier reported is replayed.
	strict bool
	// midway makes it a fault for the type invariant to be false between two statements. See [Replay].
	midway bool

	schedule rand.PCG
	waiting  []func() // the goroutines that were started and have not run
}

type stop struct{}

func (m *Monitor) end(fault string) {
	if !m.ended {
		m.ended, m.fault = true, fault
	}
	panic(stop{})
}

// admits reports whether the input meets the precondition of p, and leaves the state on entry in e.
func (p *program) admits(e *env) bool {
	e.now.footprint, e.unknown = e.now.all, false
	if p.footprint.eval != nil {
		e.now.footprint = p.footprint.eval(e)
	}
	footprintKnown := !e.unknown
	for _, f := range p.requires {
		if e.unknown = false; f.eval(e) == 0 && !e.unknown {
			return false
		}
		if e.unknown {
			panic("the precondition " + f.text + " has no value")
		}
	}
	if !footprintKnown {
		panic("the footprint " + p.footprint.text + " has no value")
	}
	return true
}

// load builds a heap for p to run on.
func (m *Monitor) load(p *program, h Heap) {
	m.top = p
	m.build(h)
	m.read(&m.entry, p.Fields, ^Set(0))
}

// enter reports whether the loaded heap and args meet the precondition.
func (m *Monitor) enter(args [3]Set) bool {
	m.env = env{now: &m.entry, old: &m.entry, nilIsZero: m.strict}
	copy(m.env.vars[:], args[:])
	return m.top.admits(&m.env)
}

// run follows a successful enter. It reports whether the program returned with no fault.
func (m *Monitor) run() (returned bool) {
	m.footprint, m.depth, m.fuel, m.ended, m.fault = m.entry.footprint|^m.entry.all, 0, fuel, false, ""
	m.waiting = m.waiting[:0]
	defer func() {
		switch r := recover(); r.(type) {
		case nil, stop, runtime.Error:
		default:
			panic(r)
		}
	}()
	args := m.env.vars
	value := m.top.body(m.node(args[0]), m.node(args[1]), m.node(args[2]))
	if m.ended {
		return false // the program recovered from our own panic
	}
	m.env.vars[result] = m.name(value)
	m.checkStorage()
	m.judge(0)
	return true
}

func (m *Monitor) checkStorage() {
	if slices.Max(m.top.Fields) >= Kids && m.sharesStorage() {
		m.end("two nodes share storage")
	}
}

// look returns the present state, within the footprint.
func (m *Monitor) look() *state {
	m.read(&m.scratch, m.top.Fields, m.footprint)
	return &m.scratch
}

// judge checks the claims at a site, and strikes out the guesses that are false there.
func (m *Monitor) judge(site int) {
	s, e := &m.top.sites[site], &m.env
	e.now = m.look()
	for _, f := range s.claims {
		if e.unknown = false; f.eval(e) == 0 && !e.unknown {
			m.end(f.text)
		}
	}
	s.reached = true
	s.guesses = slices.DeleteFunc(s.guesses, func(f formula) bool {
		e.unknown = false
		holds := f.eval(e) != 0
		if !holds && !e.unknown {
			m.top.struck = append(m.top.struck, Claim{site, f.text})
		}
		return !holds || e.unknown
	})
}

// Probe is an assertion or a loop invariant, where the locals have these values. It returns true.
func (m *Monitor) Probe(site int, t, u *Node) bool {
	if m.depth == 0 && !m.ended {
		m.env.vars[firstLocal], m.env.vars[firstLocal+1] = m.name(t), m.name(u)
		m.judge(site)
	}
	return true
}

// At precedes each read or write of a field of n.
func (m *Monitor) At(n *Node) *Node {
	if m.top.Footprint != "" && m.name(n)&m.footprint == 0 {
		m.end("an access outside the footprint")
	}
	if n == nil && !m.top.Recovers {
		m.end("") // the access would end the run too, but by a signal, which takes far longer
	}
	return n
}

// Within precedes taking the address of a field of n.
func (m *Monitor) Within(n *Node) *Node {
	if n == nil {
		m.At(n)
	}
	return n
}

// Via precedes each use of *p, where p may point to a node or to a field of one.
func Via[T any](m *Monitor, p *T) *T {
	if n, ok := any(p).(*Node); ok {
		m.At(n)
	}
	for _, n := range m.nodes {
		switch any(p) {
		case &n.Next, &n.Alt, &n.Num, &n.Kids, &n.Peers, &n.Named:
			m.At(n)
		}
	}
	return p
}

// Born follows each allocation.
func (m *Monitor) Born(n *Node) *Node {
	if len(m.nodes) == MaxNodes {
		m.end("")
	}
	m.nodes = append(m.nodes, n)
	return n
}

// New follows each allocation by generic code.
func New[T any](m *Monitor, p *T) *T {
	if n, ok := any(p).(*Node); ok {
		m.Born(n)
	}
	return p
}

// Step follows each assignment and call.
func (m *Monitor) Step() {
	if m.strict {
		m.checkStorage()
	}
	if m.midway && m.top.invariant.eval != nil {
		if m.env.now = m.look(); m.top.invariant.eval(&m.env) == 0 {
			m.end("the type invariant, midway")
		}
	}
	if m.top.class.eval == nil || m.depth > 0 {
		return
	}
	if m.env.now = m.look(); m.top.class.eval(&m.env) == 0 {
		m.end("the class " + m.top.Class)
	}
}

// Tick starts each round of a loop.
func (m *Monitor) Tick() {
	if m.fuel--; m.fuel < 0 {
		m.end("")
	}
}

// Unwind is deferred after each deferred call, so that what runs during a panic is not held against a program.
func (m *Monitor) Unwind() {
	if r := recover(); r != nil {
		m.ended = true
		panic(r)
	}
}

// Swallow is deferred by a function whose caller, a library, recovers from a panic. A proof may assume
// that there is no such panic, and a real run may have one.
func (m *Monitor) Swallow() {
	if r := recover(); r != nil {
		m.ended = m.ended || !m.strict
		panic(r)
	}
}

// Go stands for a go statement. The programs have no data race, and a goroutine of theirs waits for
// nothing but one lock around all that it does. So each schedule is like one in which the goroutine
// runs as a whole, either at once or when it is waited for. Go draws which.
func (m *Monitor) Go(goroutine func()) {
	m.waiting = append(m.waiting, goroutine)
	if m.schedule.Uint64()&1 == 0 {
		m.Join()
	}
}

// Join precedes each wait for goroutines, and runs those that have not run, the latest first.
func (m *Monitor) Join() {
	defer m.Unwind() // no caller can recover from the panic of a goroutine
	for len(m.waiting) > 0 {
		last := len(m.waiting) - 1
		goroutine := m.waiting[last]
		m.waiting = m.waiting[:last]
		goroutine()
	}
}

// Call calls a program that has a contract.
func (m *Monitor) Call(id int, args ...*Node) *Node {
	m.Tick()
	callee := m.programs[id]
	args = append(args, nil)
	if m.depth > 0 {
		return callee.body(args[0], args[1], args[2])
	}
	now := m.look()
	e := env{now: now, old: now}
	for i, arg := range args[:3] {
		e.vars[i] = m.name(arg)
	}
	if !callee.admits(&e) {
		m.end("the precondition of a callee")
	}
	lent := now.footprint | ^now.all
	if lent&^m.footprint != 0 {
		m.end("a callee's footprint outside the caller's")
	}
	checkCall := func() {
		m.checkStorage()
		if now := m.look(); !(graph{now, m.top.Edges}).convex(lent & now.all) {
			m.end("a callee's footprint that is not convex")
		}
	}
	checkCall()
	m.depth++
	value := callee.body(args[0], args[1], args[2])
	m.depth--
	checkCall()
	return value
}
