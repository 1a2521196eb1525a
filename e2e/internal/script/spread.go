package script

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"ovngo/e2e/internal/probe"
)

func init() {
	define(map[string]command{"spreads": {"GUEST ADDRESS [eth.dst=MAC] over GUEST...", (*run).spreads}})
}

// A fair choice between two guests goes one way 16 times by a chance of 1 in 32,768, and 64 times never.
const leastFlows, mostFlows = 16, 64

// spreads sends TCP segments from different ports. Each must reach one of the guests, and each guest must get some.
// UDP would not do: the symmetric hash that stock controllers ask for leaves out its ports.
func (r *run) spreads(args []string) error {
	station, stationErr := r.station(args[0])
	to, err := netip.ParseAddr(args[1])
	o := parseOptions(args[2:])
	frame := probe.Frame{Kind: "tcp", To: to, EthDst: o.mac("eth.dst")}
	if !o.flag("over") {
		return errors.New(`the guests need the word "over" before them`)
	}
	if err := errors.Join(stationErr, err, o.finish()); err != nil {
		return err
	}
	unseen := slices.Clone(o.words)
	for flow := 0; flow < leastFlows || flow < mostFlows && len(unseen) > 0; flow++ {
		frame.SrcPort = uint16(20000 + 97*flow)
		var guest string
		err := r.expect([]string{"reaches"}, "lost", func(ctx context.Context) (string, error) {
			outcome, err := station.Send(ctx, frame, r.stations, 1, func() {})
			guest = strings.TrimPrefix(outcome, "reaches ")
			return outcome, err
		})
		if err != nil {
			return err
		}
		if !slices.Contains(o.words, guest) {
			return fmt.Errorf("%w: a segment reaches %s", errMismatch, guest)
		}
		unseen = slices.DeleteFunc(unseen, func(name string) bool { return name == guest })
	}
	if len(unseen) > 0 {
		return fmt.Errorf("%w: none of %d segments reaches %s", errMismatch, mostFlows, unseen[0])
	}
	return nil
}
