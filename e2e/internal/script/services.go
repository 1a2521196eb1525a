package script

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"strconv"
	"sync/atomic"
	"time"

	"ovngo/e2e/internal/probe"
)

func init() {
	define(map[string]command{
		"dhcp":    {"GUEST TYPE [FIELD=VALUE...] OUTCOME...", askDHCP((*probe.Station).AskDHCP)},
		"dhcp6":   {"GUEST TYPE [FIELD=VALUE...] OUTCOME...", askDHCP((*probe.Station).AskDHCPv6)},
		"solicit": {"GUEST [from=ADDRESS] OUTCOME...", (*run).solicit},
		"hears":   {"GUEST KIND [for=SECONDS] OUTCOME...", (*run).hears},
		"under":   {"GUEST SERVER ADDRESS NAME COMMAND...", (*run).underFlood},
	})
}

func askDHCP(ask func(*probe.Station, context.Context, probe.DHCPRequest) (string, error)) func(*run, []string) error {
	return func(r *run, args []string) error {
		station, err := r.station(args[0])
		o := parseOptions(args[2:])
		q := probe.DHCPRequest{
			Frame:   probe.Frame{Kind: args[1], From: o.address("from"), To: o.address("dst"), EthDst: o.mac("eth.dst")},
			Address: o.address("address"), Server: o.text("server"), IPXE: o.flag("ipxe"), Broadcast: o.flag("broadcast"),
		}
		if err := errors.Join(err, o.finish()); err != nil {
			return err
		}
		return r.expect(o.words, "unanswered", func(ctx context.Context) (string, error) { return ask(station, ctx, q) })
	}
}

func (r *run) solicit(args []string) error {
	station, err := r.station(args[0])
	o := parseOptions(args[1:])
	from := o.address("from")
	if err := errors.Join(err, o.finish()); err != nil {
		return err
	}
	return r.expect(o.words, "unanswered", func(ctx context.Context) (string, error) { return station.Solicit(ctx, from) })
}

// hears needs for= to show that a timer has stopped: nothing else tells that it would have fired.
func (r *run) hears(args []string) error {
	station, err := r.station(args[0])
	o := parseOptions(args[2:])
	seconds := option(o, "for", strconv.Atoi)
	if err := errors.Join(err, o.finish()); err != nil {
		return err
	}
	return r.expect(o.words, "nothing", func(context.Context) (string, error) {
		wait := r.patience
		if seconds > 0 {
			wait = time.Duration(seconds) * time.Second
		}
		ctx, cancel := context.WithTimeout(context.Background(), wait)
		defer cancel()
		return station.Hear(ctx, args[1])
	})
}

// underFlood runs a command while a guest floods DHCP, and DNS at another guest's address.
func (r *run) underFlood(args []string) error {
	const headStart = 1000 // frames, several times what the controller queues for a port
	station, stationErr := r.station(args[0])
	server, serverErr := r.station(args[1])
	to, err := netip.ParseAddr(args[2])
	if err := errors.Join(stationErr, serverErr, err); err != nil {
		return err
	}
	var sent atomic.Int64
	ctx, stop := context.WithCancel(context.Background())
	done := make(chan error)
	go func() { done <- station.Flood(ctx, probe.Frame{To: to, EthDst: server.MAC}, args[3], &sent) }()
	err = r.bed.Await(r.patience, func() error {
		if n := sent.Load(); n < headStart {
			return fmt.Errorf("the flood has sent only %d frames", n)
		}
		return nil
	})
	if err == nil {
		err = r.do(args[4:])
	}
	stop()
	return errors.Join(err, <-done)
}
