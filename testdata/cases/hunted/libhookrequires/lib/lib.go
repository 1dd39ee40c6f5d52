package lib

type Tx struct{ hooks []func() }

func (t *Tx) OnCommit(f func()) { t.hooks = append(t.hooks, f) }

func (t *Tx) Commit() {
	for _, f := range t.hooks {
		f()
	}
}
