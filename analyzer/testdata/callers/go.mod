module callers

go 1.26
