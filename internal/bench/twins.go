package main

import "path"

// A twin is a faulty function of testdata/cases, and the same function mended.
type twin struct{ pkg, faulty, mended string }

var twins = []twin{
	{"paper/merge", "Fail1", "DAG"},
	{"paper/merge", "Fail2", "DAG"},
	{"paper/ringclient", "Fail1", "Open"},
	{"paper/ringclient", "Fail2", "Closed"},
	{"bugs/mailbox", "Folder.FileBlindly", "Folder.File"},
	{"bugs/menu", "Entry.Truncate", "Entry.Empty"},
	{"bugs/orgchart", "Unit.DissolveByCursor", "Unit.Dissolve"},
	{"bugs/playlist", "Playlist.QueueForwardOnly", "Playlist.Queue"},
	{"bugs/solids", "Solid.CarveCheckingOwners", "Solid.Carve"},
	{"bugs/switcher", "Stack.RaiseHalfway", "Stack.Raise"},
	{"bugs/timerwheel", "Slot.Rewind", "Slot.StopAll"},
	{"bugs/waitlist", "Queue.CancelUnlessAlone", "Queue.Cancel"},
}

func (b *bench) twins() error {
	const target = 2
	if err := b.warm(b.cases(), "./bugs/..."); err != nil {
		return err
	}
	var refuting, proving cost
	for _, t := range twins {
		faulty, err := b.measure(job{dir: b.cases(), pattern: "./" + t.pkg, functions: t.faulty, refuted: 1})
		if err != nil {
			return err
		}
		mended, err := b.measure(job{dir: b.cases(), pattern: "./" + t.pkg, functions: t.mended, proved: 1})
		if err != nil {
			return err
		}
		b.printRatio(path.Base(t.pkg)+"."+t.faulty, faulty, mended, target)
		refuting.seconds += faulty.seconds
		proving.seconds += mended.seconds
	}
	b.printRatio("all pairs", refuting, proving, target)
	return nil
}
