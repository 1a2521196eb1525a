package script

import (
	"context"
	"fmt"
)

func init() {
	define(map[string]command{
		"swap":   {"northd", (*run).swap},
		"pushes": {"STREAM...", (*run).pushes},
	})
}

// swap returns once every chassis has the new northd's flows.
func (r *run) swap(args []string) error {
	if args[0] != "northd" {
		return fmt.Errorf("only northd can be swapped, not %q", args[0])
	}
	if err := r.bed.SwapNorthd(); err != nil {
		return err
	}
	return r.bed.Sync()
}

// pushes has each stream's server send before its client does. A packet from the
// client could make lost translation state anew, and so hide the loss.
func (r *run) pushes(names []string) error {
	for _, name := range names {
		stream := r.streams[name]
		if stream == nil {
			return fmt.Errorf("no stream %q: make one with connect and keep=", name)
		}
		server, err := r.station(stream.Server())
		if err != nil {
			return err
		}
		for _, fromServer := range []bool{true, false} {
			carry := func(ctx context.Context) (string, error) { return stream.Carry(ctx, server, fromServer) }
			if err := r.expect([]string{"alive"}, "cut", carry); err != nil {
				return fmt.Errorf("stream %s: %w", name, err)
			}
		}
	}
	return nil
}
