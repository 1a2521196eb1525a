package packet

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/miekg/dns"

	"ovngo/controller/internal/layout"
	"ovngo/internal/domain"
)

const (
	dnsTTL = 3600
	// maxDNSMessage crosses any IPv6 link whole. It bounds queries and answers.
	maxDNSMessage = 1232
)

// A DNSZone is a row of the DNS table.
type DNSZone [16]byte

// A DNSEntry is one of a zone's records, by its key as it is stored.
type DNSEntry struct {
	Zone DNSZone
	Key  string
}

// A DNSScope says that a zone applies on a switch.
type DNSScope struct {
	Zone     DNSZone
	Datapath uint32
}

// DNSServer answers the queries for the names that a switch knows, and lets the others go on.
type DNSServer struct {
	records *Feed[DNSEntry, domain.Record]
	scopes  *Feed[DNSScope, bool]

	names  map[DNSEntry]string
	byName map[string]map[DNSEntry]domain.Record
	owned  map[DNSScope]bool // has every scope
}

// NewDNSServer takes the records, and for each scope whether OVN is the authority for its names.
func NewDNSServer(records *Feed[DNSEntry, domain.Record], scopes *Feed[DNSScope, bool]) *DNSServer {
	return &DNSServer{
		records: records, scopes: scopes,
		names: map[DNSEntry]string{}, byName: map[string]map[DNSEntry]domain.Record{}, owned: map[DNSScope]bool{},
	}
}

func (s *DNSServer) attach(h *Handlers) { h.handlers[layout.OpcodeDNSLookup] = h.answer(s.answer) }

func (s *DNSServer) tick(time.Time) time.Time {
	s.scopes.TakeInto(s.owned)
	for entry, record := range s.records.Take() {
		if old, ok := s.names[entry]; ok {
			delete(s.names, entry)
			if delete(s.byName[old], entry); len(s.byName[old]) == 0 {
				delete(s.byName, old)
			}
		}
		if record != nil {
			if s.byName[record.Name] == nil {
				s.byName[record.Name] = map[DNSEntry]domain.Record{}
			}
			s.names[entry], s.byName[record.Name][entry] = record.Name, *record
		}
	}
	return time.Time{}
}

// knowledge is what all the zones of a switch say of one name.
type knowledge struct {
	addresses []netip.Addr
	targets   []string
	owned     bool
}

func (s *DNSServer) lookUp(datapath uint32, name string) (k knowledge) {
	for entry, record := range s.byName[strings.ToLower(strings.TrimSuffix(name, "."))] {
		if owned, applies := s.owned[DNSScope{entry.Zone, datapath}]; applies {
			k.addresses, k.owned = append(k.addresses, record.Addresses...), k.owned || owned
			if record.Target != "" {
				k.targets = append(k.targets, record.Target)
			}
		}
	}
	slices.SortFunc(k.addresses, netip.Addr.Compare)
	slices.Sort(k.targets)
	k.addresses, k.targets = slices.Compact(k.addresses), slices.Compact(k.targets)
	return k
}

// answers keeps the letter case of the question, which some clients check.
func (k knowledge) answers(q dns.Question) (records []dns.RR) {
	wants := func(kind uint16) bool { return q.Qtype == kind || q.Qtype == dns.TypeANY }
	header := func(kind uint16) dns.RR_Header {
		return dns.RR_Header{Name: q.Name, Rrtype: kind, Class: dns.ClassINET, Ttl: dnsTTL}
	}
	for _, ip := range k.addresses {
		switch {
		case ip.Is4() && wants(dns.TypeA):
			records = append(records, &dns.A{Hdr: header(dns.TypeA), A: ip.AsSlice()})
		case ip.Is6() && wants(dns.TypeAAAA):
			records = append(records, &dns.AAAA{Hdr: header(dns.TypeAAAA), AAAA: ip.AsSlice()})
		}
	}
	for _, target := range k.targets {
		if wants(dns.TypePTR) {
			records = append(records, &dns.PTR{Hdr: header(dns.TypePTR), Ptr: target + "."})
		}
	}
	return records
}

func (s *DNSServer) answer(r request, f frame) ([]byte, error) {
	ports, payload, err := f.udpPayload()
	if err != nil || len(payload) > maxDNSMessage || !f.betweenHosts() {
		return nil, err
	}
	var in dns.Msg
	if err := in.Unpack(payload); err != nil {
		return nil, fmt.Errorf("DNS: %w", err)
	}
	out := s.reply(r.datapath(), &in)
	if out == nil {
		return nil, nil
	}
	message, err := out.Pack()
	if err != nil {
		return nil, err
	}
	return f.withUDP(ports, message)
}

// reply returns nil for a query that is another server's business.
func (s *DNSServer) reply(datapath uint32, in *dns.Msg) *dns.Msg {
	if in.Response || in.Opcode != dns.OpcodeQuery || len(in.Question) != 1 || in.IsTsig() != nil {
		return nil
	}
	q := in.Question[0]
	if q.Qclass != dns.ClassINET && q.Qclass != dns.ClassANY {
		return nil
	}
	known := s.lookUp(datapath, q.Name)
	out := new(dns.Msg).SetReply(in)
	out.Answer, out.Authoritative, out.RecursionAvailable = known.answers(q), true, in.RecursionDesired
	if len(out.Answer) == 0 {
		if !known.owned || q.Qtype != dns.TypeA && q.Qtype != dns.TypeAAAA {
			return nil
		}
		out.Rcode, out.Authoritative = dns.RcodeRefused, false
	}
	room := dns.MinMsgSize
	if edns := in.IsEdns0(); edns != nil { // RFC 6891, 6.1; unknown options, cookies among them, are ignored
		room = min(int(edns.UDPSize()), maxDNSMessage)
		if out.SetEdns0(maxDNSMessage, edns.Do()); edns.Version() != 0 {
			out.Rcode, out.Answer = dns.RcodeBadVers, nil
		}
	}
	// A client that is told of truncation asks again by TCP, which reaches a
	// server that does not know the name. The addresses that fit serve it better.
	out.Truncate(room)
	out.Truncated, out.Compress = false, true
	return out
}
