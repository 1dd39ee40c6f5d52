package gonil

type Runner interface{ Run() }

// expect: caught
//
//reach:ensures started
func Start(r Runner) (started bool) {
	defer func() { recover() }()
	go r.Run()
	return true
}
