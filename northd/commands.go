package northd

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ovngo/internal/appctl"
)

// commands are those of ovn-northd(8), but for the ones about connections.
func (n *runner) commands(ctx context.Context) []appctl.Command {
	recompute := func() (string, error) { return n.recompute(ctx) }
	queued := append(n.work.Commands(),
		appctl.Says("pause", func() string { return n.setPaused(true) }),
		appctl.Says("resume", func() string { return n.setPaused(false) }),
		appctl.Plain("recompute", recompute),
		appctl.Plain("inc-engine/recompute", recompute),
		appctl.Plain("debug/chassis-features-list", n.listFeatures))
	commands := append(n.desk.OnLoop(queued...),
		appctl.Says("exit", func() string { n.stop(); return "" }),
		appctl.Says("status", n.status),
		appctl.Says("is-paused", func() string { return strconv.FormatBool(n.paused.Load()) }))
	// The manual and the daemon of 23.03 give these two different names.
	for _, prefix := range []string{"", "parallel-build/"} {
		commands = append(commands,
			appctl.Says(prefix+"get-n-threads", func() string { return "1" }),
			appctl.Command{Name: prefix + "set-n-threads", Usage: "N", MinArgs: 1, MaxArgs: 1, Run: setThreads})
	}
	return commands
}

func (n *runner) status() string {
	switch {
	case n.paused.Load():
		return "Status: paused"
	case n.active.Load():
		return "Status: active"
	}
	return "Status: standby"
}

func (n *runner) setPaused(paused bool) string {
	if n.paused.Swap(paused) != paused {
		n.reopen()
	}
	return ""
}

func setThreads(args []string) (string, error) {
	if count, err := strconv.Atoi(args[0]); err != nil || count < 1 || count > 256 {
		return "", fmt.Errorf("%q is not a number from 1 to 256", args[0])
	}
	return "no effect: northd computes only what has changed, in one thread", nil
}

var errInactive = errors.New("this northd is paused or standing by, and has computed nothing: ask the active one")

func (n *runner) listFeatures() (string, error) {
	if !n.translator.active {
		return "", errInactive
	}
	var b strings.Builder
	for _, feature := range slices.Compact(slices.Sorted(slices.Values(chassisFeatures))) {
		fmt.Fprintf(&b, "%s: %t\n", feature, !lackingChassis.Any(n.translator.engine.Peek(), feature))
	}
	return b.String(), nil
}
