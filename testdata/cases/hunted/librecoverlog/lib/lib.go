package lib

var OnPanic = func(any) {}

func Safely(f func()) {
	defer func() {
		if r := recover(); r != nil {
			OnPanic(r)
		}
	}()
	f()
}
