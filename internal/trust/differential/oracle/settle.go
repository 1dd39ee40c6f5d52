package oracle

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

// A Draft is the beginning of a contract, and the formulas that may complete it.
type Draft struct {
	Contract
	// Repairs are preconditions. When a run breaks the contract, the first that rules it out is added.
	Repairs []string
	// Guesses become claims if no run breaks them, up to Keep at each site.
	Guesses []Claim
	Keep    int
	Miss    Miss
	Callee  int // the ID of an earlier program that this one calls, or 0
}

// A Miss is a way to make a true contract just false.
type Miss int

// The ways.
const (
	NoMiss      Miss = iota
	DropRepair       // leave out the precondition that was needed last
	AddStubborn      // add the false guess that held the longest
)

// A Fault is a run that breaks a contract.
type Fault struct {
	Input
	What string
}

// A Ruling is a finished contract. It is true on every heap that was tried unless it has a Fault.
type Ruling struct {
	Contract
	Fault *Fault
	Runs  int // those that returned
}

const (
	maxRepairs = 5
	// minRuns is how many runs must return for a true contract to be worth proving.
	minRuns = 20
)

// settle completes a draft. It returns nil if nothing of interest comes of it.
func (m *Monitor) settle(d Draft, body Body, heaps []Heap) *Ruling {
	guesses := informative(d)
	c := d.Contract
	var weaker *Ruling
	for {
		p := newProgram(c, body)
		for _, g := range guesses {
			p.sites[g.Site].guesses = append(p.sites[g.Site].guesses, compile(g.Text, c.Edges))
		}
		m.programs[c.ID] = p
		s := m.survey(p, heaps, d.Keep)
		if s.fault == nil {
			return conclude(d, p, s, weaker)
		}
		weaker = &Ruling{Contract: c, Fault: s.fault}
		repair := m.repair(p, d.Repairs, s.fault.Input)
		if repair == "" || len(c.Requires) == len(d.Requires)+maxRepairs {
			delete(m.programs, c.ID)
			if d.Miss == NoMiss {
				return nil
			}
			return weaker
		}
		c.Requires = append(slices.Clip(c.Requires), repair)
	}
}

// informative returns the guesses that are false in some pair of unrelated states.
func informative(d Draft) (guesses []Claim) {
	random := rand.New(rand.NewPCG(uint64(d.ID), 0))
	envs := make([]env, 60)
	var s store
	for i := range envs {
		e, n := &envs[i], 2+i%3
		e.old, e.now = new(state), new(state)
		s.build(randomHeap(random, d.Fields, n))
		s.read(e.old, d.Fields, ^Set(0))
		s.build(randomHeap(random, d.Fields, n+i%2))
		s.read(e.now, d.Fields, ^Set(0))
		for v := range e.vars {
			e.vars[v] = 1 << random.IntN(len(s.nodes)+1) >> 1
		}
	}
	for _, g := range d.Guesses {
		f := compile(g.Text, d.Edges)
		if !slices.Contains(guesses, g) && slices.ContainsFunc(envs, func(e env) bool { return f.eval(&e) == 0 && !e.unknown }) {
			guesses = append(guesses, g)
		}
	}
	return guesses
}

// A survey is the outcome of running a program on all heaps, or up to its first fault.
type survey struct {
	runs  int
	fault *Fault
	// stubborn is the guess that was struck out last, by the run in stubbornFault.
	stubborn      Claim
	stubbornFault *Fault
}

func (m *Monitor) survey(p *program, heaps []Heap, keep int) (s survey) {
	var arguments [][3]Set
	size := 0
	for _, h := range heaps {
		if len(h) > size {
			size, arguments = len(h), argumentsOf(p.Params, len(h))
			// Most guesses that get this far are true, and evaluating them is what takes the time.
			for i := 0; size >= 3 && i < len(p.sites); i++ {
				p.sites[i].guesses = p.sites[i].guesses[:min(len(p.sites[i].guesses), keep+3)]
			}
		}
		m.load(p, h)
		for _, args := range arguments {
			if !m.enter(args) {
				continue
			}
			if m.run() {
				s.runs++
			}
			if m.fault != "" {
				s.fault = &Fault{Input{h, args}, m.fault}
				return s
			}
			if len(p.struck) > 0 {
				s.stubborn, s.stubbornFault, p.struck = p.struck[0], &Fault{Input{h, args}, p.struck[0].Text}, nil
			}
			m.build(h)
		}
	}
	return s
}

// repair returns the first of the preconditions that is false of the input, or "".
func (m *Monitor) repair(p *program, repairs []string, in Input) string {
	m.load(p, in.Heap)
	m.enter(in.Args)
	for _, text := range repairs {
		if compile(text, p.Edges).eval(&m.env) == 0 {
			return text
		}
	}
	return ""
}

func conclude(d Draft, p *program, s survey, weaker *Ruling) *Ruling {
	r := &Ruling{Contract: p.Contract, Runs: s.runs}
	for i, site := range p.sites {
		for _, g := range site.guesses[:min(len(site.guesses), d.Keep)] {
			if site.reached {
				r.Claims = append(r.Claims, Claim{i, g.text})
			}
		}
	}
	switch {
	case d.Miss == DropRepair && weaker != nil:
		return weaker
	case s.runs < minRuns:
		return nil
	case d.Miss != NoMiss && s.stubbornFault != nil:
		r.Claims, r.Fault = append(r.Claims, s.stubborn), s.stubbornFault
	case !r.promises():
		return nil
	}
	return r
}

// settleAll leaves out the drafts that come to nothing, and those that call one without a true contract.
func (m *Monitor) settleAll(drafts []Draft, bodies map[int]Body) (rulings []Ruling) {
	heaps := map[string][]Heap{}
	callable := map[int]bool{0: true}
	for _, d := range drafts {
		key := fmt.Sprint(d.Fields)
		if heaps[key] == nil {
			heaps[key] = heapsOf(d.Fields)
		}
		if !callable[d.Callee] {
			continue
		}
		if r := m.settle(d, bodies[d.ID], heaps[key]); r != nil && (r.promises() || r.Requires != nil) {
			rulings, callable[d.ID] = append(rulings, *r), r.Fault == nil
		}
	}
	return rulings
}
