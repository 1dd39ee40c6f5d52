package oracle

import (
	"slices"
	"strings"
)

// A Claim is a formula at a site: 0 is the program's exit, the others are its probes.
type Claim struct {
	Site int
	Text string
}

// A Contract is all that a program is held to.
type Contract struct {
	ID, Params    int
	Fields, Edges []Field
	Footprint     string
	Class         string // "dag", "zopg" or ""
	Invariant     string // of the type, or ""
	Requires      []string
	Claims        []Claim
	Sites         int
	// Recovers says that the program may go on after a panic, so that it matters just where that happens.
	Recovers bool
}

func (c Contract) promises() bool { return c.Claims != nil || c.Footprint != "" || c.Invariant != "" }

// A program is a Contract, compiled, with its body.
type program struct {
	Contract
	body                        Body
	footprint, class, invariant formula
	requires                    []formula
	sites                       []site
	struck                      []Claim // the guesses that the last run showed to be false
}

type site struct {
	claims, guesses []formula
	reached         bool
}

func newProgram(c Contract, body Body) *program {
	p := &program{Contract: c, body: body, sites: make([]site, c.Sites)}
	if c.Footprint != "" {
		p.footprint = compile(c.Footprint, c.Edges)
	}
	for _, text := range c.Requires {
		p.requires = append(p.requires, compile(text, c.Edges))
	}
	claims := slices.Clip(c.Claims)
	if c.Invariant != "" {
		text := c.Invariant
		if strings.Contains(text, "self") {
			text = "forall self *Node :: " + text
		}
		p.invariant = compile(text, c.Edges)
		p.requires, claims = append(p.requires, p.invariant), append(claims, Claim{0, text})
	}
	if c.Class != "" {
		p.class = compile(map[string]string{"dag": "acyclic()", "zopg": "zopg()"}[c.Class], c.Edges)
		p.requires = append(p.requires, p.class)
	}
	for _, claim := range claims {
		s := &p.sites[claim.Site]
		s.claims = append(s.claims, compile(claim.Text, c.Edges))
	}
	return p
}
