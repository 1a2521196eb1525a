package script

import (
	"context"
	"errors"
	"slices"
	"strings"

	"ovngo/e2e/internal/probe"
)

func init() {
	define(map[string]command{
		"tunnelled": {"GUEST ADDRESS [to=GUEST] at=HOST geneve|vxlan|unseen [FIELD=VALUE...]", (*run).tunnelled},
		"dummy":     {"", (*run).dummy},
	})
}

// tunnelled checks those fields of the outer headers that follow the outcome's first word.
func (r *run) tunnelled(args []string) error {
	first := slices.IndexFunc(args[2:], func(arg string) bool { return !strings.Contains(arg, "=") })
	if first < 0 {
		return errors.New("the outcome is missing")
	}
	want := args[2+first:]
	x, err := r.observation(args[0], "udp", args[1], args[2:2+first])
	if err != nil {
		return err
	}
	h, err := r.bed.Host(x.at)
	if err != nil {
		return err
	}
	return r.expect(want, "unseen", func(ctx context.Context) (string, error) {
		outcome, err := x.sender.Tunnelled(ctx, x.frame, h.Namespace, "uplink")
		got := strings.Fields(outcome)
		if outcome != probe.Silence && !slices.ContainsFunc(want, func(word string) bool { return !slices.Contains(got, word) }) {
			outcome = strings.Join(want, " ")
		}
		return outcome, err
	})
}

func (r *run) dummy([]string) error {
	if _, err := r.bed.Central(); err == nil {
		return errors.New("dummy must come before the first host")
	}
	r.bed.Dummy = true
	return nil
}
