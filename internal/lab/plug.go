package lab

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

const plugLimit = 30 * time.Second

// Plug gives a logical switch port a guest and waits until the port is up. For
// a port that has one, it applies the port's present addresses.
func Plug(ctx context.Context, dir Dir, port string, out io.Writer) error {
	lab, err := find(dir)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeoutCause(ctx, plugLimit,
		fmt.Errorf("gave up after %v; see %s", plugLimit, dir.path(ovnFolder, "ovngo.log")))
	defer cancel()
	config, err := awaitAddressing(ctx, dir, port)
	if err != nil {
		return fmt.Errorf("port %q: %w", port, err)
	}
	if err := lab.attach(ctx, port, config); err != nil {
		return fmt.Errorf("cannot plug port %q: %w", port, err)
	}
	err = watchPort(ctx, dir, port, func(v view, row nb.LogicalSwitchPort) (bool, error) {
		up, _ := row.Up(v)
		return up, nil
	})
	if err != nil {
		return fmt.Errorf("port %q is plugged but not up: %w", port, err)
	}
	fmt.Fprintf(out, "%s is up: %s\n", shellWord(port), config)
	return nil
}

func watchPort(ctx context.Context, dir Dir, name string, done func(view, nb.LogicalSwitchPort) (bool, error)) error {
	tables := []*ovsdb.Table{nb.LogicalSwitchTable.Table, nb.LogicalSwitchPortTable.Table, nb.LogicalRouterPortTable.Table}
	return watch(ctx, dir.nbRemote(), tables, func(v view) (bool, error) {
		for _, port := range rowsOf(v, nb.LogicalSwitchPortTable) {
			if port.Name(v) == name {
				return done(v, port)
			}
		}
		return false, errors.New(`there is no such logical switch port: add it with "ovn-nbctl lsp-add"`)
	})
}

func awaitAddressing(ctx context.Context, dir Dir, name string) (config addressing, err error) {
	var pending error
	err = watchPort(ctx, dir, name, func(v view, port nb.LogicalSwitchPort) (bool, error) {
		if kind := port.Type(v); kind != "" {
			return false, fmt.Errorf("its type is %q, and only a port with no type takes a guest", kind)
		}
		if config, pending = addressingOf(v, port); errors.Is(pending, errUnassigned) {
			return false, nil
		}
		return true, pending
	})
	if err != nil && errors.Is(pending, errUnassigned) {
		err = fmt.Errorf("%w: %w", pending, err)
	}
	return config, err
}

func (r running) attach(ctx context.Context, port string, config addressing) error {
	guest, err := r.guest(ctx, createGuest, port)
	if err != nil {
		return err
	}
	if err := inNetwork(r.namespace("net"), guest.createLink); err != nil {
		return fmt.Errorf("veth %s: %w", guest.device, err)
	}
	if err := inNetwork(guest.namespace, config.apply); err != nil {
		return err
	}
	quoted, err := json.Marshal(port) // as ovs-vsctl reads a quoted string
	if err != nil {
		return err
	}
	return r.dir.runTool(ctx, "ovs-vsctl", "--may-exist", "add-port", "br-int", guest.device,
		"--", "set", "Interface", guest.device, "external_ids:iface-id="+string(quoted))
}
