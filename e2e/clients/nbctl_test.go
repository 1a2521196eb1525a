package clients

import (
	"strings"
	"testing"
)

// The daemon answers from its replica, so it shows whether updates come complete and before their replies.
func TestNbctlDaemon(t *testing.T) {
	c := startCentral(t)
	control, err := c.output("ovn-nbctl --detach --pidfile -vconsole:off")
	c.must(err)
	daemon := "env OVN_NB_DAEMON=" + control + " ovn-nbctl "

	c.prints(daemon+"--wait=sb ls-add blue -- lsp-add blue a -- lsp-set-addresses a 02:00:00:00:00:01", "")
	c.prints(daemon+"lsp-get-addresses a", "02:00:00:00:00:01")
	c.prints("ovn-sbctl --bare --columns=mac list Port_Binding a", "02:00:00:00:00:01")
	if got, err := c.output(daemon + "create Address_Set name=twice -- create Address_Set name=twice"); err == nil || !strings.Contains(got, "constraint violation") {
		t.Errorf("a duplicate name: got %q and %v", got, err)
	}

	c.prints("ovn-nbctl lsp-add blue b -- set Logical_Switch blue external_ids:by=another", "")
	c.prints(daemon+"wait-until Logical_Switch blue external_ids:by=another -- lsp-del b", "")

	c.restart()
	c.prints("ovn-nbctl lsp-del a -- lsp-add blue c", "")
	c.prints(daemon+"wait-until Logical_Switch_Port c", "")
	c.prints(daemon+"--wait=sb lsp-add blue d -- lsp-del c", "")
	c.prints(daemon+"--bare --columns=name list Logical_Switch_Port", "d")
	c.prints("ovn-sbctl --bare --columns=logical_port list Port_Binding", "d")
	c.prints("ovn-appctl -t "+control+" exit", "")
}
