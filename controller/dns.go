package controller

import (
	"ovngo/controller/internal/packet"
	"ovngo/internal/domain"
	"ovngo/internal/engine"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// Records and their switches reach the server apart, so a row that is on many switches is held once.
var (
	dnsEntries = engine.Entries(program, sb.DNSColumns.Records)
	dnsRecords = engine.NewOutput[packet.DNSEntry, domain.Record](program, "DNS records")
	dnsScopes  = engine.NewOutput[packet.DNSScope, bool](program, "DNS scopes")
)

func init() {
	conditionalTables = append(conditionalTables, sb.DNSTable.Table)
	localDatapaths.Each(monitorDNS)
	dnsEntries.Each(readDNSRecord)
	engine.Members(program, sb.DNSColumns.Datapaths).Each(scopeDNS)
	addService(func(w *wiring) packet.Service { return packet.NewDNSServer(feed(w, dnsRecords), feed(w, dnsScopes)) })
}

func monitorDNS(r *engine.Run, row sb.DatapathBinding) {
	if d := row.ExternalIDs(r); d.Get("logical-router") == "" {
		member := sb.DNSColumns.Datapaths.To(row)
		conditions.Add(r, sb.DNSTable.Table, ovsdb.Includes(member.Column, member.Datum))
	}
}

func readDNSRecord(r *engine.Run, e engine.Entry[sb.DNS]) {
	value, _ := dnsEntries.Get(r, e)
	record, err := domain.ParseRecord(e.Key, value)
	if err != nil {
		problems.Report(r, sb.DNSColumns.Records.Column, e.Row.UUID(), "record %q: %v", e.Key, err)
	}
	if record.Name != "" {
		dnsRecords.Put(r, packet.DNSEntry{Zone: packet.DNSZone(e.Row), Key: e.Key}, record)
	}
}

func scopeDNS(r *engine.Run, row sb.DNS, on sb.DatapathBinding) {
	if d, ok := activeDatapath(r, on); ok {
		dnsScopes.Put(r, packet.DNSScope{Zone: packet.DNSZone(row), Datapath: d.key}, saysTrue(row.Options(r), "ovn-owned"))
	}
}
