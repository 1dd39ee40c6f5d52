package lib

type Config struct{ Max int }

var current = &Config{Max: 1}

var Lookup = func(string) int { return 0 }

func Current() *Config { return current }

func Reload() { current.Max = Lookup("max") }
