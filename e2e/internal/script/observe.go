package script

import (
	"context"
	"errors"
	"net/netip"
	"slices"

	"ovngo/e2e/internal/probe"
)

func init() {
	define(map[string]command{
		"burst":    {"GUEST KIND ADDRESS [to=GUEST] [eth.dst=MAC] [dport=N] [ttl=N] [at=GUEST] all|few", (*run).burst},
		"class":    {"GUEST ADDRESS to=GUEST [dport=N] OUTCOME...", (*run).class},
		"initiate": {"GUEST ADDRESS to=GUEST dport=N aborted|lost", (*run).initiate},
		"mirrored": {"GUEST ADDRESS to=GUEST at=HOST [ipv6] OUTCOME...", (*run).mirrored},
		"sampled":  {"GUEST ADDRESS [to=GUEST] [eth.dst=MAC] [dport=N] at=HOST OUTCOME...", (*run).sampled},
	})
}

// An observation is a crafted frame, and where to look for its effect.
type observation struct {
	*options
	frame        probe.Frame
	sender, peer *probe.Station
	at           string
}

func (r *run) observation(guest, kind, address string, args []string) (x observation, err error) {
	var senderErr, peerErr error
	x.options = parseOptions(args)
	x.sender, senderErr = r.station(guest)
	x.frame = probe.Frame{Kind: kind, EthDst: x.mac("eth.dst"), DstPort: x.port("dport"), TTL: x.ttl()}
	x.frame.To, err = netip.ParseAddr(address)
	if name := x.text("to"); name != "" {
		if x.peer, peerErr = r.station(name); peerErr == nil {
			x.frame.EthDst = x.peer.MAC
		}
	}
	x.at = x.text("at")
	return x, errors.Join(senderErr, err, peerErr, x.finish())
}

// burst counts at the guest that at= names, or else at the one that to= does.
func (r *run) burst(args []string) error {
	x, err := r.observation(args[0], args[1], args[2], args[3:])
	if err == nil && (x.at != "" || x.peer == nil) {
		x.peer, err = r.station(x.at)
	}
	if err != nil {
		return err
	}
	return r.expect(x.words, "lost", func(ctx context.Context) (string, error) {
		var settleErr error
		outcome, err := x.sender.Burst(ctx, x.frame, x.peer, slices.Contains(x.words, "all"), func() { settleErr = r.settle() })
		return outcome, errors.Join(err, settleErr)
	})
}

func (r *run) class(args []string) error {
	x, err := r.observation(args[0], "udp", args[1], args[2:])
	if err == nil && x.peer == nil {
		err = errors.New("to= is missing")
	}
	if err != nil {
		return err
	}
	return r.expect(x.words, "lost", func(ctx context.Context) (string, error) { return x.sender.Class(ctx, x.frame, x.peer) })
}

func (r *run) initiate(args []string) error {
	x, err := r.observation(args[0], "sctp", args[1], args[2:])
	if err != nil {
		return err
	}
	return r.expect(x.words, "lost", func(ctx context.Context) (string, error) { return x.sender.Initiate(ctx, x.frame) })
}

func (r *run) mirrored(args []string) error {
	if at := slices.Index(args, "ipv6"); at >= 2 {
		return r.reported(probe.MirrorSink6, slices.Delete(slices.Clone(args), at, at+1))
	}
	return r.reported(probe.MirrorSink4, args)
}

func (r *run) sampled(args []string) error { return r.reported(probe.IPFIXCollector, args) }

func (r *run) reported(c probe.Collector, args []string) error {
	x, err := r.observation(args[0], "udp", args[1], args[2:])
	if err != nil {
		return err
	}
	place, err := r.bed.Place(x.at)
	if err != nil {
		return err
	}
	return r.expect(x.words, "unseen", func(ctx context.Context) (string, error) { return x.sender.Report(ctx, x.frame, c, place) })
}
