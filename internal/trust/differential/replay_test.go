package differential

import (
	"go/constant"
	"slices"

	"github.com/reachvet/reachvet/internal/trust/differential/oracle"
	"github.com/reachvet/reachvet/internal/verdict"
)

// inputOf returns the heap and the arguments that a counterexample starts from.
func inputOf(c *verdict.Counterexample, s *shape) (in oracle.Input) {
	objects := map[verdict.ObjectID]verdict.Value{}
	var nodes []verdict.ObjectID
	for _, o := range c.Before.Objects {
		if objects[o.ID] = o.Value; o.Node {
			nodes = append(nodes, o.ID)
		}
	}
	node := func(v verdict.Value) oracle.Set {
		if p, ok := v.(verdict.Pointer); ok {
			return 1 << slices.Index(nodes, p.Object)
		}
		return 0
	}
	for i, arg := range c.Args {
		in.Args[i] = node(arg.Value)
	}
	for _, id := range nodes {
		var contents oracle.Contents
		values, _ := objects[id].(verdict.Struct)
		for i, value := range values {
			switch v := value.(type) {
			case verdict.Pointer:
				if s.fields[i] == oracle.Next {
					contents.Next = node(v)
				} else {
					contents.Alt = node(v)
				}
			case verdict.Basic:
				if i < len(s.fields) { // after them comes the payload of a generic node
					number, _ := constant.Int64Val(v.Value)
					contents.Num = int(number)
				}
			case verdict.Slice:
				array, _ := objects[v.Array].(verdict.Array)
				contents.Kids, contents.Len = make([]oracle.Set, v.Cap), v.Len
				for j := 0; j < v.Cap && v.Offset+j < len(array); j++ {
					contents.Kids[j] = node(array[v.Offset+j])
				}
			case verdict.MapRef:
				entries, _ := objects[v.Object].(verdict.Map)
				fillMap(&contents, s.fields[i], entries, node)
			}
		}
		in.Heap = append(in.Heap, contents)
	}
	return in
}

func fillMap(contents *oracle.Contents, f oracle.Field, entries verdict.Map, node func(verdict.Value) oracle.Set) {
	if f == oracle.Peers {
		contents.Peers = map[oracle.Set]bool{}
		for _, e := range entries {
			value, ok := e.Value.(verdict.Basic)
			contents.Peers[node(e.Key)] = ok && constant.BoolVal(value.Value)
		}
		return
	}
	contents.Named = map[int]oracle.Set{}
	for _, e := range entries {
		var key int64
		if basic, ok := e.Key.(verdict.Basic); ok {
			key, _ = constant.Int64Val(basic.Value)
		}
		contents.Named[int(key)] = node(e.Value)
	}
}
