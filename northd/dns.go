package northd

import (
	"net/netip"
	"slices"
	"strings"

	"ovngo/internal/domain"
	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

const dnsPort = 53

// dnsName is a name in a row, in the lower case in which controllers look it up.
type dnsName struct {
	row  nb.DNS
	name string
}

var (
	dnsEntries = engine.Entries(program, nb.DNSColumns.Records)
	// dnsValues has a name's value once for each of its spellings.
	dnsValues   = engine.NewIndex[dnsName, string](program, "DNS values")
	dnsInUse    = engine.NewSet[nb.DNS](program, "DNS rows in use")
	dnsNonEmpty = engine.NewSet[nb.DNS](program, "DNS rows with records")
	dnsSwitches = groupFor(ovsdb.UUID{}, "DNS switches")

	dnsRows      = reconcile.Own(southbound, sb.DNSTable, sb.DNSColumns.ExternalIDs.Column, sb.DNSColumns.Options.Column)
	dnsDatapaths = reconcile.OwnRefs(dnsRows, sb.DNSColumns.Datapaths)
	dnsRecords   = reconcile.OwnMap(dnsRows, sb.DNSColumns.Records)
	dnsPairing   = reconcile.Pair(dnsRows, storedDNS)
)

func init() {
	engine.Members(program, nb.LogicalSwitchColumns.DNSRecords).Each(useDNS)
	dnsInUse.Each(keepDNS)
	dnsEntries.Each(readDNSRecord)
	dnsValues.Keys().Each(writeDNSRecord)
	once.Each(answerDNS)
}

func storedDNS(r *engine.Run, row sb.DNS) reconcile.Key {
	id, _ := ovsdb.ParseUUID(row.ExternalIDs(r).Get("dns_id")) // the zero UUID pairs with nothing
	return reconcile.Key{Scope: id}
}

func dnsRowOf(r *engine.Run, row nb.DNS) sb.DNS {
	return dnsPairing.Row(r, reconcile.Key{Scope: row.UUID()})
}

// useDNS sends a switch's queries to the controller only while it has a record.
func useDNS(r *engine.Run, s nb.LogicalSwitch, row nb.DNS) {
	d, ok := datapathOf(r, s.UUID())
	if !ok {
		return
	}
	dnsInUse.Add(r, row)
	dnsDatapaths.Add(r, dnsRowOf(r, row), d.binding)
	if dnsNonEmpty.Has(r, row) {
		dnsSwitches.include(r, d)
	}
}

func keepDNS(r *engine.Run, row nb.DNS) {
	options := ovsdb.Value{Column: sb.DNSColumns.Options.Column}
	if boolOption(r, nb.DNSColumns.Options, row, "ovn-owned", false) {
		options = withKey(options, "ovn-owned", "true")
		if chassis, lacks := chassisLacking(r, newerController); lacks {
			problems.Report(r, nb.DNSColumns.Options.Column, row.UUID(), "ovn-owned has no effect on chassis %q: its controller is too old for it", chassis)
		}
	}
	dnsRows.Want(r, dnsRowOf(r, row), options, sb.DNSColumns.ExternalIDs.To(map[string]string{"dns_id": row.UUID().String()}))
}

func readDNSRecord(r *engine.Run, e engine.Entry[nb.DNS]) {
	value, _ := dnsEntries.Get(r, e)
	record, err := domain.ParseRecord(e.Key, value)
	if err != nil {
		problems.Report(r, nb.DNSColumns.Records.Column, e.Row.UUID(), "record %q: %v", e.Key, err)
	}
	if record.Name == "" {
		return
	}
	dnsNonEmpty.Add(r, e.Row)
	if value = record.Target; value == "" {
		value = joinAddresses(record.Addresses)
	}
	dnsValues.Add(r, dnsName{e.Row, record.Name}, value)
}

func joinAddresses(ips []netip.Addr) string {
	texts := make([]string, len(ips))
	for i, ip := range ips {
		texts[i] = ip.String()
	}
	return strings.Join(texts, " ")
}

// writeDNSRecord joins the addresses of names that differ only in case. A reverse name can have one target.
func writeDNSRecord(r *engine.Run, n dnsName) {
	if !dnsInUse.Has(r, n.row) {
		return
	}
	values := slices.DeleteFunc(dnsValues.Sorted(r, n, strings.Compare), func(v string) bool { return v == "" })
	if len(values) > 1 && domain.IsReverse(n.name) {
		problems.Report(r, nb.DNSColumns.Records.Column, n.row.UUID(), "record %q is there in several spellings, and points to %q alone", n.name, values[0])
		values = values[:1]
	}
	dnsRecords.Put(r, dnsRowOf(r, n.row), n.name, strings.Join(values, " "))
}

// answerDNS answers in the name of whichever server the query was for.
func answerDNS(r *engine.Run, _ struct{}) {
	flows, query := dnsSwitches.flows(r), field.UDPDst.Is(dnsPort)
	flows.punt("dns", stage.ServiceLookup, 90, query.And(match.Not(match.Multicast)), action.AnswerDNS(register.DNSAnswered), action.Next)
	for _, f := range families {
		flows.add(stage.ServiceReply, 90, match.And(register.DNSAnswered.On, f.packets, query),
			field.EthDst.Swap(field.EthSrc), f.dst.Swap(f.src), field.UDPDst.Copy(field.UDPSrc), field.UDPSrc.Set(dnsPort), sendBack)
	}
	flows.letAnswersPass(field.UDPSrc.Is(dnsPort))
}
