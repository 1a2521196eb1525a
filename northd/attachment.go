package northd

import (
	"cmp"

	"ovngo/internal/engine"
)

// attachment is the link between a switch and a router.
type attachment struct {
	switchPort switchPort
	routerPort routerPort
}

var (
	// suitors gives the switch ports that name a router port.
	suitors     = engine.NewIndex[string, switchPort](program, "switch ports by router port")
	attachments = engine.NewIndex[logicalSwitch, attachment](program, "attachments")
	attachedTo  = engine.NewIndex[routerPort, switchPort](program, "switch ports by attached router port")
)

func init() {
	switchPorts.Each(nameRouterPort)
	suitors.Each(attach)
	routerPorts.Each(checkPeer)
}

func nameRouterPort(r *engine.Run, p switchPort) {
	if !p.isRouter(r) {
		return
	}
	name := p.row.Options(r).Get("router-port")
	if name == "" {
		problems.Report(r, switchPortColumns.Options.Column, p.row.UUID(), "port %q has type router but no router-port option", p.name)
		return
	}
	suitors.Add(r, name, p)
}

// peerName is the port at the other end of a router port: a switch port that
// names it, or else the router port that it names.
func (p routerPort) peerName(r *engine.Run) string {
	if first, count := suitors.Least(r, p.name, func(a, b switchPort) int { return cmp.Compare(a.name, b.name) }); count > 0 {
		return first.name
	}
	peer, _ := p.row.Peer(r)
	return peer
}

func attach(r *engine.Run, name string, p switchPort) {
	column := switchPortColumns.Options.Column
	switch peer, placed := routerPortNamed(r, name); {
	case !routerPortsByName.Any(r, name):
		problems.Report(r, column, p.row.UUID(), "router-port of port %q: there is no router port %q", p.name, name)
	case !placed: // its router is disabled, or it has a problem of its own
	case peer.peerName(r) != p.name:
		problems.Report(r, column, p.row.UUID(), "router-port of port %q: %q is attached to %q already", p.name, name, peer.peerName(r))
	default:
		attachments.Add(r, p.on, attachment{p, peer})
		attachedTo.Add(r, peer, p)
	}
}

// attachment returns the port's link to a switch, if it has one.
func (p routerPort) attachment(r *engine.Run) (attachment, bool) {
	other, ok := attachedTo.Only(r, p)
	return attachment{other, p}, ok
}

// peerRouterPort returns the other end of a direct link between two routers.
func (p routerPort) peerRouterPort(r *engine.Run) (routerPort, bool) {
	if name, set := p.row.Peer(r); set && p.peerName(r) == name {
		return routerPortNamed(r, name)
	}
	return routerPort{}, false
}

func checkPeer(r *engine.Run, p routerPort) {
	name, set := p.row.Peer(r)
	if !set {
		return
	}
	column := routerPortColumns.Peer.Column
	switch peer, placed := routerPortNamed(r, name); {
	case suitors.Any(r, p.name):
		problems.Report(r, column, p.row.UUID(), "the peer of port %q is ignored: switch port %q is attached to it", p.name, p.peerName(r))
	case !routerPortsByName.Any(r, name):
		problems.Report(r, column, p.row.UUID(), "the peer of port %q: there is no router port %q", p.name, name)
	case placed && peer.peerName(r) != p.name:
		problems.Report(r, column, p.row.UUID(), "the peer of port %q: %q does not have it as its own peer", p.name, name)
	}
}
