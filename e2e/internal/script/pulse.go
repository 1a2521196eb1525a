package script

import (
	"errors"
	"fmt"
	"net/netip"

	"ovngo/e2e/internal/probe"
)

func init() {
	define(map[string]command{
		"pulse":  {"GUEST ADDRESS:PORT...", (*run).pulse},
		"pulses": {"whole|broken [GUEST]", (*run).endPulses},
	})
}

type pulse struct {
	*probe.Pulse
	name string
}

// pulse first makes an ordinary exchange, so that no datagram waits for a neighbour to be found.
func (r *run) pulse(args []string) error {
	station, err := r.station(args[0])
	if err != nil {
		return err
	}
	for _, text := range args[1:] {
		if err := r.do([]string{"udp", args[0], text, "answered-by"}); err != nil {
			return err
		}
		p, err := station.StartPulse(netip.MustParseAddrPort(text))
		if err != nil {
			return err
		}
		r.pulses = append(r.pulses, pulse{p, args[0] + " to " + text})
	}
	return nil
}

func (r *run) endPulses(args []string) (err error) {
	pulses := r.pulses
	if r.pulses = nil; len(pulses) == 0 {
		return errors.New("no pulse is running")
	}
	for _, p := range pulses {
		total := p.End()
		whole := func() error {
			sent, answered := p.Counts()
			if len(args) > 1 {
				answered = p.AnsweredBy(args[1])
			}
			if answered != total {
				return fmt.Errorf("%w: %s: %d of %d datagrams were answered", errMismatch, p.name, answered, sent)
			}
			return nil
		}
		switch {
		case args[0] == "whole":
			err = errors.Join(err, r.await(whole))
		case args[0] == "broken" && len(args) == 1:
			err = errors.Join(err, r.awaitLoss(p, total))
		default:
			return fmt.Errorf("the outcome is whole, whole GUEST or broken, not %q", args)
		}
		sent, answered := p.Counts()
		r.ts.Logf("%s: %d sent, %d answered", p.name, sent, answered)
	}
	return err
}

// awaitLoss returns once a datagram is unanswered though the switches have nothing left to forward.
func (r *run) awaitLoss(p pulse, total int) error {
	return r.await(func() error {
		sent, _ := p.Counts()
		if err := r.settle(); err != nil {
			return err
		}
		if _, answered := p.Counts(); answered >= sent {
			return fmt.Errorf("%w: %s: %d of %d datagrams were answered", errMismatch, p.name, answered, total)
		}
		return nil
	})
}
