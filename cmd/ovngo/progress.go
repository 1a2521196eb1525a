package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// lineInterval is the time between progress lines where there is no terminal.
const lineInterval = 2 * time.Second

// A progress shows one task at a time: as a bar on a terminal, and elsewhere as
// an occasional line, of which quick work prints none.
type progress struct {
	out      io.Writer
	terminal bool
	task     string
	bar      *progressbar.ProgressBar
	nextLine time.Time
}

func newProgress(out io.Writer) *progress {
	file, ok := out.(*os.File)
	return &progress{out: out, terminal: ok && term.IsTerminal(int(file.Fd())), nextLine: time.Now().Add(lineInterval)}
}

// report takes a negative total to mean that it is not known.
func (p *progress) report(task string, done, total int64) {
	if !p.terminal {
		p.printLine(task, done, total)
		return
	}
	if p.bar == nil || task != p.task {
		p.finish()
		if total <= 0 {
			total = -1
		}
		p.task, p.bar = task, progressbar.NewOptions64(total,
			progressbar.OptionSetWriter(p.out), progressbar.OptionSetDescription(task),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	}
	_ = p.bar.Set64(done)
}

func (p *progress) printLine(task string, done, total int64) {
	if time.Now().Before(p.nextLine) {
		return
	}
	p.nextLine = time.Now().Add(lineInterval)
	if total > 0 {
		task = fmt.Sprintf("%s: %d%%", task, 100*done/total)
	}
	fmt.Fprintln(p.out, task)
}

func (p *progress) finish() {
	if p.bar != nil {
		_ = p.bar.Finish()
		p.bar = nil
	}
}
