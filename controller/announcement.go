package controller

import (
	"encoding/json"
	"net/netip"
	"slices"
	"strings"

	"ovngo/controller/internal/packet"
	"ovngo/internal/engine"
	"ovngo/schema/sb"
)

// A physical network learns where an address is from gratuitous ARP or a
// neighbor advertisement, or from RARP if there is no IP address to announce.
var (
	announcements = engine.NewOutput[packet.Announcement, struct{}](program, "announcements")
	natAddresses  = engine.Elements(program, sb.PortBindingColumns.NATAddresses)
)

func init() {
	hosted.Keys().Each(announceGuest)
	natAddresses.Each(announceNATAddresses)
	addService(func(w *wiring) packet.Service {
		begun := packet.NewFeed[packet.Announcement, struct{}](w.found)
		w.receivers = append(w.receivers, func() {
			for a := range begun.Take() {
				overhear(w.engine.Peek(), a, w.offer)
			}
		})
		return packet.NewAnnouncer(feedOnceInstalled(w, announcements), begun)
	})
}

// announcerAt returns what all announcements from a port have in common, if it is to make any.
func announcerAt(r *engine.Run, port sb.PortBinding) (packet.Announcement, bool) {
	localnet := bridgedBy.Get(r, port.Datapath(r))
	if localnet.IsZero() {
		return packet.Announcement{}, false
	}
	d, isActive := activeDatapath(r, port.Datapath(r))
	uplink, isAttached := attachments.Only(r, localnet)
	a := packet.Announcement{Datapath: d.key, Port: keyOf(r, port), Occasion: packet.Occasion{Uplink: uplink.ofport, VLAN: uplink.vlan}}
	return a, isActive && isAttached && port.Options(r).Get("disable_garp_rarp") != "true"
}

func announce(r *engine.Run, a packet.Announcement, mac [6]byte, ips []netip.Addr) {
	if len(ips) == 0 {
		ips = []netip.Addr{{}}
	}
	for _, ip := range ips {
		a.MAC, a.IP = mac, ip
		announcements.Put(r, a, struct{}{})
	}
}

// announceGuest leaves IPv6 to the guest, which alone knows whether it is a router.
func announceGuest(r *engine.Run, port sb.PortBinding) {
	if a, ok := announcerAt(r, port); ok && port.Type(r) == typePlain && isResident(r, port) {
		for entry := range port.MAC(r).All() {
			if mac, ips, ok := parseStation(entry); ok {
				announce(r, a, mac, slices.DeleteFunc(ips, netip.Addr.Is6))
			}
		}
	}
}

// announceNATAddresses reads "MAC IP... is_chassis_resident("PORT")". Only a
// gateway router, which is on one chassis, can do without the condition.
func announceNATAddresses(r *engine.Run, port sb.PortBinding, entry string) {
	a, ok := announcerAt(r, port)
	if !ok {
		return
	}
	addresses, name, isCondition := cutResidence(entry)
	mac, ips, isStation := parseStation(addresses)
	if !isCondition || !isStation {
		reportPort(r, port, sb.PortBindingColumns.NATAddresses.Column, "%q is not a MAC, IP addresses and an optional is_chassis_resident", entry)
		return
	}
	host := port
	if name != "" {
		host, _ = portsByName.Only(r, name)
	}
	if !isResident(r, host) || !isPresent(r, port) {
		return
	}
	// A member that could not be heard may have announced the addresses meanwhile.
	for _, member := range rankings.Get(r, host.HAChassisGroup(r)) {
		if isLive(r, member) {
			a.Occasion.Rivals++
		}
	}
	announce(r, a, mac, ips)
}

// cutResidence takes the condition off an entry of nat_addresses, and returns its port.
func cutResidence(entry string) (addresses, port string, ok bool) {
	addresses, argument, found := strings.Cut(entry, "is_chassis_resident(")
	if !found {
		return addresses, "", true
	}
	quoted, closed := strings.CutSuffix(strings.TrimSpace(argument), ")")
	err := json.Unmarshal([]byte(quoted), &port)
	return addresses, port, closed && err == nil && port != ""
}

// overhear tells the other routers of a switch about an announcement. The switch
// keeps a router's own broadcasts from them, and this chassis does not hear what
// it sends to the physical network.
func overhear(r *engine.Run, a packet.Announcement, offer func(sighting)) {
	d, ok := datapathWithKey(r, a.Datapath)
	if !ok || !a.IP.IsValid() {
		return
	}
	for port := range bridgedPeers.All(r, bridgedBy.Get(r, d.row)) {
		routerPort, ok := peerOf(r, port)
		if !ok || keyOf(r, port) == a.Port {
			continue
		}
		router := routerPort.Datapath(r)
		// An unsolicited advertisement makes no new entry (RFC 4861, 7.2.5).
		learnsAll := a.IP.Is4() && router.ExternalIDs(r).Get("always_learn_from_arp_request") != "false"
		if learnsAll || macBindingsByName.Any(r, neighborName{routerPort.LogicalPort(r), a.IP}) {
			offer(seenNeighbor{Datapath: uint32(router.TunnelKey(r)), Port: keyOf(r, routerPort), IP: a.IP, MAC: a.MAC})
		}
	}
}
