package script

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"strconv"

	"ovngo/e2e/internal/probe"
)

func init() {
	define(map[string]command{
		"fits":     {"GUEST ADDRESS BYTES OUTCOME...", (*run).fits},
		"bfd":      {"GUEST ROUTER OUTCOME...", (*run).bfd},
		"bfdpeer":  {"GUEST ROUTER", (*run).bfdPeer},
		"discards": {"GUEST PREFIX [eth.dst=MAC]", (*run).discards},
	})
}

func (r *run) fits(args []string) error {
	station, stationErr := r.station(args[0])
	to, addressErr := netip.ParseAddr(args[1])
	size, err := strconv.Atoi(args[2])
	if err := errors.Join(stationErr, addressErr, err); err != nil {
		return err
	}
	return r.expect(args[3:], "lost", func(ctx context.Context) (string, error) { return station.PingWhole(ctx, to, size) })
}

// discards sends a datagram to each address of a small prefix. None may reach a guest.
func (r *run) discards(args []string) error {
	station, stationErr := r.station(args[0])
	prefix, err := netip.ParsePrefix(args[1])
	o := parseOptions(args[2:])
	ethDst := o.mac("eth.dst")
	if err := errors.Join(stationErr, err, o.finish()); err != nil {
		return err
	}
	if prefix.Addr().BitLen()-prefix.Bits() > 8 {
		return fmt.Errorf("%v has more than 256 addresses", prefix)
	}
	var frames []probe.Frame
	for ip := prefix.Masked().Addr(); prefix.Contains(ip); ip = ip.Next() {
		frames = append(frames, probe.Frame{Kind: "udp", To: ip, EthDst: ethDst})
	}
	return r.expect([]string{"lost"}, "lost", func(ctx context.Context) (string, error) { return station.SendAll(ctx, frames, r.stations) })
}

func (r *run) bfd(args []string) error {
	station, stationErr := r.station(args[0])
	router, err := netip.ParseAddr(args[1])
	if err := errors.Join(stationErr, err); err != nil {
		return err
	}
	return r.expect(args[2:], "unheard", func(ctx context.Context) (string, error) { return station.HearBFD(ctx, router) })
}

func (r *run) bfdPeer(args []string) error {
	station, stationErr := r.station(args[0])
	router, err := netip.ParseAddr(args[1])
	if err := errors.Join(stationErr, err); err != nil {
		return err
	}
	return station.ServeBFD(router)
}
