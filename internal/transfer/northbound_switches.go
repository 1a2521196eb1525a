package transfer

import (
	"strings"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

// The old forms of switch ports, and of the services that attach to switches.

func (u *upgrade) hasLogicalPorts() bool {
	return u.had("Logical_Port") && !u.had("Logical_Switch_Port")
}

// tagRequests keeps a tag that a client chose, now that the tag column is northd's.
func (u *upgrade) tagRequests() int {
	if u.oldColumn("Logical_Switch_Port", "tag_request") != nil {
		return 0
	}
	return u.edit(nb.LogicalSwitchPortTable.Table, func(r *ovsdb.Row) []ovsdb.Value {
		if tag, ok := nb.LogicalSwitchPort(r.UUID()).Tag(r); ok {
			return []ovsdb.Value{nb.LogicalSwitchPortColumns.TagRequest.To(tag)}
		}
		return nil
	})
}

// backends closes up "10.0.0.1, 10.0.0.2", which was the early manuals' own example.
func (u *upgrade) backends() int {
	if u.oldColumn("Load_Balancer", "health_check") != nil {
		return 0
	}
	column := nb.LoadBalancerColumns.VIPs.Column
	return u.edit(column.Table(), func(r *ovsdb.Row) []ovsdb.Value {
		vips := r.Get(column)
		for vip, list := range r.Get(column).All() {
			backends := strings.Split(list.Text(), ",")
			for i := range backends {
				backends[i] = strings.TrimSpace(backends[i])
			}
			vips = vips.WithPair(vip, ovsdb.String(strings.Join(backends, ",")))
		}
		if vips.Equal(r.Get(column)) {
			return nil
		}
		return []ovsdb.Value{{Column: column, Datum: vips}}
	})
}

func (u *upgrade) coppNames() int {
	if u.oldColumn("Copp", "name") != nil {
		return 0
	}
	return u.edit(nb.CoppTable.Table, func(r *ovsdb.Row) []ovsdb.Value {
		return []ovsdb.Value{nb.CoppColumns.Name.To(r.UUID().String())}
	})
}

// functionIDs leaves a row without an id when they run out, and so it is listed as lost.
func (u *upgrade) functionIDs() int {
	column := nb.NetworkFunctionColumns.ID
	taken := map[int64]bool{}
	for _, r := range u.new.Rows(column.Table()) {
		taken[r.Get(column.Column).First().Integer()] = true
	}
	low, high := column.Type().Key().Range()
	return u.edit(column.Table(), func(r *ovsdb.Row) []ovsdb.Value {
		if !r.Get(column.Column).Equal(column.Default()) {
			return nil
		}
		for id := low.Integer(); id <= high.Integer(); id++ {
			if !taken[id] {
				taken[id] = true
				return []ovsdb.Value{column.To(id)}
			}
		}
		return nil
	})
}

// loggingACLs counts the ACLs that asked for a log before there was one. The severity column came with it.
func (u *upgrade) loggingACLs() int {
	return u.earlyACLs(func(id nb.ACL, r *ovsdb.Row) bool { return id.Log(r) })
}

func (u *upgrade) rejectingACLs() int {
	return u.earlyACLs(func(id nb.ACL, r *ovsdb.Row) bool { return id.Action(r) == "reject" })
}

func (u *upgrade) earlyACLs(match func(nb.ACL, *ovsdb.Row) bool) (n int) {
	if u.oldColumn("ACL", "severity") != nil {
		return 0
	}
	for _, r := range u.new.Rows(nb.ACLTable.Table) {
		if match(nb.ACL(r.UUID()), r) {
			n++
		}
	}
	return n
}
