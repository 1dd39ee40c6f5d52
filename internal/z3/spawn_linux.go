package z3

import (
	"os/exec"
	"runtime"
	"sync"
	"syscall"
)

// spawn starts a child that the kernel kills when this process ends, in whatever way.
func spawn(cmd *exec.Cmd) error {
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	started := make(chan error)
	lastingThread() <- func() { started <- cmd.Start() }
	return <-started
}

// lastingThread runs functions on a thread that never ends. The kernel takes the thread that
// started a child for its parent, and Go may end any other.
var lastingThread = sync.OnceValue(func() chan<- func() {
	functions := make(chan func())
	go func() {
		runtime.LockOSThread()
		for f := range functions {
			f()
		}
	}()
	return functions
})
