module messages

go 1.26
