package schema

import (
	"bytes"
	"os"
	"testing"

	"ovngo/ovsdb"
	"ovngo/schema/internal/declare"
	"ovngo/schema/sb"
)

func TestGeneratedFilesAreCurrent(t *testing.T) {
	for _, dir := range []string{"nb", "sb"} {
		files, err := declare.Generate(dir)
		if err != nil {
			t.Fatal(err)
		}
		for path, want := range files {
			if got, err := os.ReadFile(path); err != nil || !bytes.Equal(got, want) {
				t.Errorf(`%s is out of date (%v): run "go generate ./schema"`, path, err)
			}
		}
	}
}

func TestTypedRowsReadWhatTypedColumnsWrite(t *testing.T) {
	port, datapath := sb.PortBinding(ovsdb.NewUUID()), sb.DatapathBinding(ovsdb.NewUUID())
	columns := &sb.PortBindingColumns
	row := ovsdb.NewRow(sb.PortBindingTable.Table, port.UUID(),
		columns.LogicalPort.To("vm1"), columns.Datapath.To(datapath), columns.Tag.To(7),
		columns.MAC.To("unknown"), columns.Options.To(map[string]string{"peer": "vm2"}))

	tag, tagged := port.Tag(row)
	if port.LogicalPort(row) != "vm1" || port.Datapath(row) != datapath || tag != 7 || !tagged ||
		!port.MAC(row).Has("unknown") || port.Options(row).Get("peer") != "vm2" {
		t.Errorf("row %v does not read back", row)
	}
	if _, set := port.Up(row); set || !port.Chassis(row).IsZero() || port.AdditionalChassis(row).Len() != 0 {
		t.Errorf("unset columns of %v are not empty", row)
	}
}
