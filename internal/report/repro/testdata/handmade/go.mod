module handmade

go 1.18
