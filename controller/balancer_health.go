package controller

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gopacket/gopacket/layers"

	"ovngo/controller/internal/packet"
	"ovngo/internal/engine"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// The chassis that has a backend's port probes it, and keeps the status of its Service_Monitor row.
var (
	monitorColumns = &sb.ServiceMonitorColumns
	healthChecks   = engine.NewOutput[packet.Backend, packet.HealthCheck](program, "health checks")
	backendsOnline = engine.NewInput[packet.Backend, bool](program, "backends online")
)

func init() {
	engine.Rows(program, sb.ServiceMonitorTable).Each(checkHealth)
	addService(func(w *wiring) packet.Service {
		return packet.NewHealthChecker(feedOnceInstalled(w, healthChecks), findings(w, backendsOnline))
	})
}

func checkHealth(r *engine.Run, row sb.ServiceMonitor) {
	port, ok := portsByName.Only(r, row.LogicalPort(r))
	if !ok || !isResident(r, port) || port.Chassis(r) != thisChassis(r) {
		return
	}
	d, ok := activeDatapath(r, port.Datapath(r))
	if up, _ := port.Up(r); !ok || !up { // northd calls the backend offline until then
		return
	}
	backend, check, err := readMonitor(r, row, port)
	if err != nil {
		problems.Report(r, monitorColumns.IP.Column, row.UUID(), "backend %q is not checked: %v", row.IP(r), err)
		return
	}
	backend.Datapath, backend.Port = d.key, keyOf(r, port)
	healthChecks.Put(r, backend, check)
	online, known := backendsOnline.Get(r, backend)
	verdict := setHealth{row, "offline"}
	if online {
		verdict.status = "online"
	}
	if stored, _ := row.Status(r); known && stored != verdict.status {
		sbWrites.Add(r, verdict)
	}
}

func readMonitor(r *engine.Run, row sb.ServiceMonitor, port sb.PortBinding) (b packet.Backend, c packet.HealthCheck, err error) {
	ip, ipErr := netip.ParseAddr(row.IP(r))
	source, sourceErr := netip.ParseAddr(row.SrcIP(r))
	sourceMAC, macErr := net.ParseMAC(row.SrcMAC(r))
	if errors.Join(ipErr, sourceErr, macErr) != nil || len(sourceMAC) != 6 || ip.BitLen() != source.BitLen() {
		return b, c, fmt.Errorf("it cannot be probed from %q and %q", row.SrcMAC(r), row.SrcIP(r))
	}
	b = packet.Backend{Address: netip.AddrPortFrom(ip, uint16(row.Port(r))), Protocol: layers.IPProtocolTCP}
	switch protocol, _ := row.Protocol(r); protocol {
	case "", "tcp":
	case "udp":
		b.Protocol = layers.IPProtocolUDP
	default:
		return b, c, fmt.Errorf("checks by %s are not implemented", protocol)
	}
	c = packet.HealthCheck{
		SourceMAC: [6]byte(sourceMAC), Source: source,
		Interval:  time.Duration(monitorOption(r, row, "interval", 5)) * time.Second,
		Timeout:   time.Duration(monitorOption(r, row, "timeout", 3)) * time.Second,
		Successes: monitorOption(r, row, "success_count", 1),
		Failures:  monitorOption(r, row, "failure_count", 1),
	}
	c.MAC, err = backendMAC(r, port, ip)
	return b, c, err
}

func monitorOption(r *engine.Run, row sb.ServiceMonitor, key string, unset int) int {
	text := row.Options(r).Get(key)
	if n, err := strconv.ParseInt(text, 10, 32); err == nil && n > 0 {
		return int(n)
	}
	if text != "" {
		problems.Report(r, monitorColumns.Options.Column, row.UUID(), "%s is %q, not a positive number, so it is taken as %d", key, text, unset)
	}
	return unset
}

// backendMAC returns the port's Ethernet address that is listed with ip, or else its first.
func backendMAC(r *engine.Run, port sb.PortBinding, ip netip.Addr) (found [6]byte, err error) {
	isBackend := func(word string) bool {
		host, _, _ := strings.Cut(word, "/")
		listed, _ := netip.ParseAddr(host) // what is no address is not this one
		return listed == ip
	}
	err = fmt.Errorf("port %q has no Ethernet address", port.LogicalPort(r))
	for entry := range port.MAC(r).All() {
		first, rest, _ := strings.Cut(strings.TrimSpace(entry), " ")
		if mac, bad := net.ParseMAC(first); bad == nil && len(mac) == 6 && (err != nil || slices.ContainsFunc(strings.Fields(rest), isBackend)) {
			found, err = [6]byte(mac), nil
		}
	}
	return found, err
}

type setHealth struct {
	row    sb.ServiceMonitor
	status string
}

func (w setHealth) addTo(t *ovsdb.Transaction, _ int64) {
	t.Update(sb.ServiceMonitorTable.Table, w.row.UUID(), monitorColumns.Status.To(w.status))
}
