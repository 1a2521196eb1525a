package script

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"ovngo/e2e/internal/probe"
)

const (
	// firstAttempt is how long the first attempt at an answer waits; each
	// further attempt waits twice as long.
	firstAttempt = 250 * time.Millisecond
	// quiet is the wait on each side of draining the switches, for the kernel
	// and the controllers.
	quiet = 30 * time.Millisecond
)

type attempt func(ctx context.Context) (outcome string, err error)

// expect checks that a probe's outcome starts with the wanted words, where
// silence is the command's word for no answer. Silence in place of an answer is
// retried; a wrong answer fails at once.
func (r *run) expect(want []string, silence string, try attempt) error {
	if len(want) == 0 {
		return errors.New("the outcome is missing")
	}
	listen := r.untilAnswered
	if want[0] == silence {
		listen = r.untilDrained
	}
	outcome, err := listen(try)
	if err != nil {
		return err
	}
	outcome = cmp.Or(outcome, silence)
	if !strings.HasPrefix(outcome+" ", strings.Join(want, " ")+" ") {
		return fmt.Errorf("%w: got %q, want %q", errMismatch, outcome, strings.Join(want, " "))
	}
	return nil
}

func (r *run) untilAnswered(try attempt) (string, error) {
	deadline, wait := time.Now().Add(r.patience), firstAttempt
	if r.once {
		wait = r.patience
	}
	for ; time.Now().Before(deadline); wait *= 2 {
		ctx, cancel := context.WithCancel(context.Background())
		timer := time.AfterFunc(min(wait, time.Until(deadline)), cancel)
		outcome, err := try(ctx)
		timer.Stop()
		cancel()
		if err = errors.Join(err, r.bed.Check()); err != nil || outcome != probe.Silence {
			return outcome, err
		}
	}
	return probe.Silence, nil
}

func (r *run) untilDrained(try attempt) (string, error) {
	ctx, cancel := context.WithCancel(context.Background())
	drained := make(chan error, 1)
	go func() {
		drained <- r.settle()
		cancel()
	}()
	outcome, err := try(ctx)
	return outcome, errors.Join(err, <-drained)
}

// settle returns when a packet that was going to arrive has arrived.
func (r *run) settle() error {
	time.Sleep(quiet)
	defer time.Sleep(quiet)
	return r.bed.Drain()
}

func (r *run) ping(args []string) error {
	station, stationErr := r.station(args[0])
	to, err := netip.ParseAddr(args[1])
	o := parseOptions(args[2:])
	echo := probe.Echo{To: to, From: o.address("from"), TTL: int(cmp.Or(o.ttl(), 64))}
	if err := errors.Join(stationErr, err, o.finish()); err != nil {
		return err
	}
	return r.expect(o.words, "lost", func(ctx context.Context) (string, error) { return station.Ping(ctx, echo) })
}

func call(network, silence string) func(*run, []string) error {
	return func(r *run, args []string) error {
		station, stationErr := r.station(args[0])
		to, err := netip.ParseAddrPort(args[1])
		o := parseOptions(args[2:])
		call := probe.Call{Network: network, To: to, From: netip.AddrPortFrom(o.address("from"), o.port("sport"))}
		closed, keep := o.flag("closed"), ""
		if network != "udp" {
			keep = o.text("keep")
		}
		if err := errors.Join(stationErr, err, o.finish()); err != nil {
			return err
		}
		// With a server in every guest, only the network can refuse or misdeliver.
		for _, s := range r.stations {
			if closed {
				break
			}
			listen := s.Listen
			if network == "sctp" {
				listen = s.ListenSCTP
			}
			if err := listen(to.Port()); err != nil {
				return err
			}
		}
		return r.expect(o.words, silence, func(ctx context.Context) (string, error) {
			outcome, stream, err := station.Dial(ctx, call)
			if keep != "" && stream != nil {
				r.streams[keep] = stream
			}
			return outcome, err
		})
	}
}

// stream checks both directions of a kept connection, the client's first.
func (r *run) stream(args []string) error {
	stream := r.streams[args[0]]
	if stream == nil {
		return fmt.Errorf("no stream %q: make one with connect and keep=", args[0])
	}
	server, err := r.station(stream.Server())
	if err != nil {
		return err
	}
	for _, fromServer := range []bool{false, true} {
		err := r.expect(args[1:], "cut", func(ctx context.Context) (string, error) { return stream.Carry(ctx, server, fromServer) })
		if err != nil && fromServer {
			return fmt.Errorf("from the server: %w", err)
		}
		if err != nil || args[1] == "reset" {
			return err
		}
	}
	return nil
}

func (r *run) resolve(args []string) error {
	station, stationErr := r.station(args[0])
	target, err := netip.ParseAddr(args[1])
	if err := errors.Join(stationErr, err); err != nil {
		return err
	}
	return r.expect(args[2:], "unanswered", func(ctx context.Context) (string, error) { return station.Resolve(ctx, target) })
}

func (r *run) frame(kind, address string, o *options) (probe.Frame, error) {
	to, err := netip.ParseAddr(address)
	frame := probe.Frame{
		Kind: kind, To: to, From: o.address("from"), TTL: o.ttl(), Tag: o.tag(),
		EthDst: o.mac("eth.dst"), EthSrc: o.mac("eth.src"), Claim: o.mac("claim"),
		DstPort: o.port("dport"), SrcPort: o.port("sport"),
	}
	// In place of a MAC, to= names the guest that has it.
	if name := o.text("to"); name != "" {
		peer, err := r.station(name)
		if err != nil {
			return frame, err
		}
		frame.EthDst = peer.MAC
	}
	return frame, errors.Join(err, o.finish())
}

func (r *run) send(args []string) error {
	station, stationErr := r.station(args[0])
	o := parseOptions(args[3:])
	frame, err := r.frame(args[1], args[2], o)
	if err := errors.Join(stationErr, err); err != nil {
		return err
	}
	var guests []string
	if len(o.words) > 0 {
		guests = o.words[1:]
		slices.Sort(guests)
	}
	// The full stop makes the list of guests exact, where other outcomes are prefixes.
	want := o.words
	if len(guests) > 0 {
		want = append(want, ".")
	}
	return r.expect(want, "lost", func(ctx context.Context) (string, error) {
		var settleErr error
		outcome, err := station.Send(ctx, frame, r.stations, len(guests), func() { settleErr = r.settle() })
		if outcome != probe.Silence {
			outcome += " ."
		}
		return outcome, errors.Join(err, settleErr)
	})
}
