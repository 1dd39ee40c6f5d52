package oracle

import (
	"encoding/json"
	"io"
)

// A Request asks a batch to settle drafts, or to run finished contracts on given inputs.
type Request struct {
	Drafts    []Draft
	Contracts []Contract
	Replays   map[int]Replay // by ID
}

// A Replay is a run that is said to break a contract.
type Replay struct {
	Input
	// Midway says that it is enough if the type invariant is false after some statement. The verifier may
	// ask for it where a lock is released or other code is entered, and the oracle does not know where that is.
	Midway bool
}

// A Response has what became of the drafts, and what each replay broke: "" for nothing.
type Response struct {
	Rulings []Ruling
	Broken  map[int]string
}

// attempts is how often a replay is tried, since the order of a map or of goroutines may matter.
const attempts = 100

// Serve answers one Request, in JSON. The bodies, by ID, report to m.
func Serve(m *Monitor, bodies map[int]Body, in io.Reader, out io.Writer) error {
	var request Request
	if err := json.NewDecoder(in).Decode(&request); err != nil {
		return err
	}
	m.programs = map[int]*program{}
	response := Response{Rulings: m.settleAll(request.Drafts, bodies), Broken: map[int]string{}}
	for _, c := range request.Contracts {
		m.programs[c.ID] = newProgram(c, bodies[c.ID])
	}
	m.strict = true
	for id, input := range request.Replays {
		m.midway = input.Midway
		for i := 0; i < attempts && response.Broken[id] == ""; i++ {
			if m.load(m.programs[id], input.Heap); m.enter(input.Args) {
				m.run()
				response.Broken[id] = m.fault
			}
		}
	}
	return json.NewEncoder(out).Encode(response)
}
