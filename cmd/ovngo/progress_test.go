package main

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestOnlyLongWorkPrintsProgressLines(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		p := newProgress(&out)
		p.report("reading", 1, 100)
		time.Sleep(lineInterval)
		p.report("reading", 40, 100)
		p.report("reading", 41, 100)
		time.Sleep(lineInterval)
		p.report("writing", 0, -1)
		if got := out.String(); got != "reading: 40%\nwriting\n" {
			t.Errorf("printed %q", got)
		}
	})
}
