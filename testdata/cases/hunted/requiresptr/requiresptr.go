package requiresptr

type Config struct{ Retries int }

var Default Config

//reach:requires c != &Default
func mutate(c *Config) { c.Retries++ }

// expect: caught
//
//reach:requires c != nil
func Tune(c *Config) { mutate(c) }
