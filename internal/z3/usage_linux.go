package z3

import (
	"os"
	"strconv"
	"strings"
	"time"
)

// usageOf reads /proc/PID/stat. It returns zeros if that cannot be done.
func usageOf(pid int) usage {
	stat, _ := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/stat")
	// The second field is the command's name, in parentheses, and may hold anything.
	fields := strings.Fields(string(stat[strings.LastIndexByte(string(stat), ')')+1:]))
	field := func(number int) (value int64) {
		if number-3 < len(fields) {
			value, _ = strconv.ParseInt(fields[number-3], 10, 64)
		}
		return value
	}
	const utime, stime, rss, tick = 14, 15, 24, 10 * time.Millisecond
	return usage{cpu: time.Duration(field(utime)+field(stime)) * tick, memory: field(rss) * int64(os.Getpagesize()) >> 20}
}
