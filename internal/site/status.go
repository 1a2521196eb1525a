package site

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"text/tabwriter"

	"ovngo/internal/trust"
	"ovngo/ovsdb"
	"ovngo/ovsdb/cluster"
)

// Status is what "ovngo cluster status --json" prints.
type Status struct {
	Cluster string `json:"cluster"`
	// SeenBy names the member whose view this is. If it is not Connected, the rest may be out of date.
	SeenBy    string `json:"seen_by"`
	Connected bool   `json:"connected"`
	Leader    string `json:"leader"`
	Term      uint64 `json:"term"`
	Index     uint64 `json:"index"`
	// Voters is how many members should vote. Tolerates is how many more of those that do can fail.
	Voters    int            `json:"voters"`
	Tolerates int            `json:"tolerates"`
	Members   []MemberStatus `json:"members"`
	Chassis   []string       `json:"chassis"`
	Clients   []string       `json:"clients"`
	// Northbound and Southbound are lists of remotes, for the holders of certificates.
	Northbound string `json:"northbound"`
	Southbound string `json:"southbound"`
}

// MemberStatus is one member in a Status.
type MemberStatus struct {
	Name    string `json:"name"`
	ID      string `json:"id"`
	Address string `json:"address"`
	Role    string `json:"role"`  // leader, voter or replica
	State   string `json:"state"` // up, down, leaving or unknown
}

// Status returns the cluster as this member sees it.
func (m *Member) Status() Status {
	raw := m.node.Status()
	s := Status{
		Cluster: raw.Cluster.String(), SeenBy: m.self().Name, Connected: raw.Connected, Term: raw.Term, Index: raw.Applied, Voters: raw.Voters,
		Members: []MemberStatus{}, Chassis: []string{}, Clients: []string{},
	}
	voters, up := 0, 0
	for _, member := range raw.Members {
		if member.Leader = member.Leader && raw.Connected; member.Leader {
			s.Leader = member.Name
		}
		if member.Voter {
			if voters++; member.Present {
				up++
			}
		}
		s.Members = append(s.Members, describe(member, raw.Connected))
	}
	s.Tolerates = max(up-voters/2-1, 0)
	for _, holder := range m.registry.holders() {
		if holder.Role == trust.Chassis {
			s.Chassis = append(s.Chassis, holder.Name)
		} else {
			s.Clients = append(s.Clients, holder.Name)
		}
	}
	slices.Sort(s.Chassis)
	slices.Sort(s.Clients)
	var north []netip.AddrPort
	for _, address := range addressesOf(raw) {
		north = append(north, northboundAddress(address))
	}
	s.Northbound, s.Southbound = remotesOf(north), remotesOf(addressesOf(raw))
	return s
}

func describe(member cluster.Member, connected bool) MemberStatus {
	s := MemberStatus{Name: member.Name, ID: member.ID.String(), Address: member.Address, Role: "replica", State: "down"}
	if member.Leader {
		s.Role = "leader"
	} else if member.Voter {
		s.Role = "voter"
	}
	switch {
	case !connected:
		s.State = "unknown"
	case member.Leaving:
		s.State = "leaving"
	case member.Present:
		s.State = "up"
	}
	return s
}

// maxNamesShown keeps the text of a large site on one screen. The JSON has all.
const maxNamesShown = 20

// String is the text of "ovngo cluster status".
func (s Status) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "Cluster %s, as %s sees it\n", s.Cluster, s.SeenBy)
	switch {
	case !s.Connected:
		b.WriteString("Out of touch with a quorum: this member takes no requests, and what follows may be out of date.\n")
	case s.Tolerates == 0:
		b.WriteString("Serving, but the loss of one more voter would stop it.\n")
	default:
		fmt.Fprintf(&b, "Serving, and can lose %d more of its voters.\n", s.Tolerates)
	}
	table := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	fmt.Fprint(table, "\nNAME\tADDRESS\tROLE\tSTATE\n")
	for _, m := range s.Members {
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", m.Name, m.Address, m.Role, m.State)
	}
	fmt.Fprintf(table, "\nChassis:\t%s\nClients:\t%s\nNorthbound:\t%s\nSouthbound:\t%s\n", someOf(s.Chassis), someOf(s.Clients), s.Northbound, s.Southbound)
	_ = table.Flush() // into memory
	return b.String()
}

func someOf(names []string) string {
	if len(names) > maxNamesShown {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:maxNamesShown], " "), len(names)-maxNamesShown)
	}
	return cmp.Or(strings.Join(names, " "), "none")
}

// stockStatus has the lines of ovsdb-server's "cluster/status" that scripts read.
func stockStatus(s cluster.Status, database string, address netip.AddrPort) string {
	short := func(id ovsdb.UUID) string { return id.String()[:4] }
	state, role, leader := "cluster member", "follower", "unknown"
	var servers strings.Builder
	for _, member := range s.Members {
		fmt.Fprintf(&servers, "    %s (%[1]s at ssl:%s)", short(member.ID), member.Address)
		if member.Leader && s.Connected {
			leader = short(member.ID)
		}
		if member.ID == s.Self {
			if servers.WriteString(" (self)"); member.Leader && s.Connected {
				role, leader = "leader", "self"
			}
		}
		servers.WriteByte('\n')
	}
	if len(s.Members) == 0 {
		state = "joining cluster"
	} else if !s.Connected {
		state = "disconnected from the cluster (election timeout)"
	}
	return fmt.Sprintf("%s\nName: %s\nCluster ID: %s (%s)\nServer ID: %[1]s (%[5]s)\nAddress: ssl:%s\nStatus: %s\nRole: %s\nTerm: %d\nLeader: %s\n\n"+
		"Log: [%d, %d]\nEntries not yet applied: %d\nServers:\n%s",
		short(s.Self), database, short(s.Cluster), s.Cluster, s.Self, address, state, role, s.Term, leader,
		s.FirstIndex, s.LastIndex+1, s.LastIndex-min(s.Applied, s.LastIndex), servers.String())
}
