package script

import (
	"context"
	"errors"
	"fmt"
	"net"
	"strings"

	"ovngo/e2e/internal/bed"
)

func init() {
	define(map[string]command{
		"provider":  {"NAME HOST...", (*run).provider},
		"announced": {"GUEST ADDRESS|MAC OUTCOME...", (*run).announced},
		"forget":    {"GUEST", (*run).forget},
	})
}

func (r *run) provider(args []string) error {
	p, err := r.bed.AddProvider(args[0])
	if err != nil {
		return err
	}
	for _, name := range args[1:] {
		h, err := r.bed.Host(name)
		if err != nil {
			return err
		}
		if err := p.Connect(h); err != nil {
			return err
		}
	}
	return nil
}

// physicalGuest makes a machine that OVN need not know: given addresses, it has a MAC of its own.
func (r *run) physicalGuest(g *bed.Guest, p *bed.Provider, o *options) error {
	tag, bare := o.tag(), o.flag("bare")
	if g.MAC == nil && len(o.words) > 0 {
		g.MAC = net.HardwareAddr{2, 0xff, 0, 0, 0, byte(len(r.stations) + 1)}
	}
	if err := errors.Join(o.finish(), r.address(g, o.words, bare)); err != nil {
		return err
	}
	if err := r.bed.AddPhysicalGuest(g, p, tag); err != nil {
		return err
	}
	return r.equip(g)
}

// nestedGuest makes a container. With no vlan= it takes its port's tag, and waits for the port to be up.
func (r *run) nestedGuest(g, parent *bed.Guest, o *options) (err error) {
	tag, bare := o.tag(), o.flag("bare")
	if tag == (bed.Tag{}) {
		if tag, err = r.awaitContainer(g.Port); err != nil {
			return err
		}
	}
	if err := errors.Join(o.finish(), r.address(g, o.words, bare)); err != nil {
		return err
	}
	if err := r.bed.AddNestedGuest(g, parent, tag); err != nil {
		return err
	}
	return errors.Join(r.equip(g), r.bed.Sync())
}

func (r *run) awaitContainer(port string) (bed.Tag, error) {
	central, err := r.bed.Central()
	if err != nil {
		return bed.Tag{}, err
	}
	output, err := central.Run("ovn-sbctl", "wait-until", "Port_Binding", port, "up=true", "--", "get", "Port_Binding", port, "tag")
	if err != nil {
		return bed.Tag{}, err
	}
	vlan, err := parsePort(strings.TrimSpace(output.Stdout))
	if err != nil {
		return bed.Tag{}, fmt.Errorf("the tag of port %s: %w", port, err)
	}
	return bed.Tag{Kind: bed.CustomerTag, VLAN: vlan}, nil
}

func (r *run) announced(args []string) error {
	station, err := r.station(args[0])
	if err != nil {
		return err
	}
	return r.expect(args[2:], "nothing", func(ctx context.Context) (string, error) { return station.Announced(ctx, args[1]), nil })
}

// forget first lets the frames that are under way arrive.
func (r *run) forget(args []string) error {
	station, err := r.station(args[0])
	if err != nil {
		return err
	}
	defer station.Forget()
	return r.settle()
}
