package main_test

import (
	"os"
	"regexp"
	"testing"
)

func TestExamplesForCI(t *testing.T) {
	floating := regexp.MustCompile(`\b(latest|stable)\b`)
	for name, wanted := range map[string][]string{
		"github/reachvet.yml":      {`(?m)^  actions: read\b`, `(?m)^  security-events: write\b`, `"z3=`, `/cmd/reachvet@`},
		"golangci/.custom-gcl.yml": {`(?m)^    version: \w`},
	} {
		text, err := os.ReadFile("../../examples/" + name)
		if err != nil {
			t.Fatal(err)
		}
		if version := floating.Find(text); version != nil {
			t.Errorf("%s asks for the version %q, and the manual says to pin it", name, version)
		}
		for _, pattern := range wanted {
			if !regexp.MustCompile(pattern).Match(text) {
				t.Errorf("%s lacks %s", name, pattern)
			}
		}
	}
}
