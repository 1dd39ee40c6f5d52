//go:build !linux && !windows

package z3

import "os/exec"

// spawn starts a child. These systems cannot tie it to its parent, but it gets the terminal's
// Ctrl-C, and ends when it next reads its input, which the budget of a check makes it do.
func spawn(cmd *exec.Cmd) error { return cmd.Start() }
