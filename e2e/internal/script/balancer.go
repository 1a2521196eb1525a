package script

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"ovngo/e2e/internal/probe"
)

// spreadCalls would all miss one of two equal backends once in eight million runs.
const spreadCalls = 24

func init() {
	define(map[string]command{
		"spread": {"GUEST ADDRESS:PORT [udp] [calls=N] [from=ADDRESS,...] one|GUEST...", (*run).spread},
	})
}

// spread makes many calls, each of which must be answered, and checks which guests answer between them.
func (r *run) spread(args []string) error {
	station, stationErr := r.station(args[0])
	to, err := netip.ParseAddrPort(args[1])
	o := parseOptions(args[2:])
	call, sources := probe.Call{Network: "tcp", To: to}, option(o, "from", parseAddresses)
	calls := cmp.Or(option(o, "calls", strconv.Atoi), spreadCalls)
	if o.flag("udp") {
		call.Network = "udp"
	}
	if err := errors.Join(stationErr, err, o.finish()); err != nil {
		return err
	}
	servers := map[string]bool{}
	for i := range calls {
		if sources != nil {
			call.From = netip.AddrPortFrom(sources[i%len(sources)], 0)
		}
		server, err := r.serverOf(station, call)
		if err != nil {
			return err
		}
		servers[server] = true
	}
	got, want := strings.Join(slices.Sorted(maps.Keys(servers)), " "), strings.Join(slices.Sorted(slices.Values(o.words)), " ")
	if got != want && (want != "one" || len(servers) != 1) {
		return fmt.Errorf("%w: answered by %s, want %s", errMismatch, got, want)
	}
	return nil
}

// serverOf calls the servers that listen has started, as a backend's port need not be the VIP's.
func (r *run) serverOf(client *probe.Station, call probe.Call) (server string, err error) {
	err = r.expect([]string{"answered-by"}, "timeout", func(ctx context.Context) (string, error) {
		outcome, stream, err := client.Dial(ctx, call)
		if stream != nil {
			server = stream.Server()
		}
		return outcome, err
	})
	return server, err
}
