package northd

import (
	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// chassisRole is the role to give a Southbound remote that chassis connect to.
const chassisRole = "ovn-controller"

// anyChassis, as an authorization, admits every client that has a certificate.
const anyChassis = ""

// chassisPermissions is what a chassis may write (ovn-sb(5), RBAC_Permission).
// A 23.03 chassis does not put its name in IGMP_Group, BFD or Service_Monitor
// rows, so those cannot be tied to one.
var chassisPermissions = []struct {
	table, authorization string
	insertDelete         bool
	update               []string
}{
	{"Chassis", "name", true, []string{"encaps", "external_ids", "hostname", "nb_cfg", "other_config", "transport_zones", "vtep_logical_switches"}},
	{"Chassis_Private", "name", true, []string{"chassis", "external_ids", "nb_cfg", "nb_cfg_timestamp"}},
	{"Encap", "chassis_name", true, []string{"ip", "options", "type"}},
	{"Port_Binding", anyChassis, false, []string{"additional_chassis", "additional_encap", "chassis", "encap", "options", "up", "virtual_parent"}},
	{"MAC_Binding", anyChassis, true, []string{"datapath", "ip", "logical_port", "mac", "timestamp"}},
	{"FDB", anyChassis, true, []string{"dp_key", "mac", "port_key", "timestamp"}},
	{"IGMP_Group", anyChassis, true, []string{"address", "chassis", "chassis_name", "datapath", "ports", "protocol"}},
	{"Controller_Event", anyChassis, true, []string{"chassis", "event_info", "event_type", "seq_num"}},
	{"Service_Monitor", anyChassis, false, []string{"status"}},
	{"BFD", anyChassis, false, []string{"status"}},
}

// An operator may add roles of their own, so northd owns only its role and the
// permissions that it derives.
var (
	roles       = reconcile.Share(southbound, sb.RBACRoleTable)
	permissions = reconcile.Share(southbound, sb.RBACPermissionTable)
	rolesByName = engine.By(program, sb.RBACRoleColumns.Name)
)

func init() { once.Each(keepChassisRole) }

func keepChassisRole(r *engine.Run, _ struct{}) {
	role, count := rolesByName.Least(r, chassisRole, compareRows)
	if count == 0 {
		role = sb.RBACRole(reconcile.Derive(ovsdb.UUID{}, "role", chassisRole))
	}
	stored, columns := r.Read(sb.RBACRoleColumns.Permissions.Column, role.UUID()), &sb.RBACPermissionColumns
	granted := ovsdb.Value{Column: sb.RBACRoleColumns.Permissions.Column}
	for _, p := range chassisPermissions {
		row := sb.RBACPermission(reconcile.Derive(ovsdb.UUID{}, "permission", p.table))
		if id, ok := stored.Get(ovsdb.String(p.table)); ok && sb.RBACPermission(id.UUID()).Table(r) == p.table {
			row = sb.RBACPermission(id.UUID())
		}
		values := []ovsdb.Value{
			columns.Table.To(p.table), columns.Authorization.To(p.authorization),
			columns.InsertDelete.To(p.insertDelete), columns.Update.To(p.update...),
		}
		permissions.Require(r, row, values...)
		permissions.Set(r, row, values...)
		granted.Datum = granted.Datum.WithPair(ovsdb.String(p.table), ovsdb.Reference(row.UUID()))
	}
	name := sb.RBACRoleColumns.Name.To(chassisRole)
	roles.Require(r, role, name, granted)
	roles.Set(r, role, name, granted)
}
