package clients

import (
	"bufio"
	"fmt"
	"strings"
	"testing"
)

func TestOvsdbapp(t *testing.T) {
	c := startCentral(t, "--nb-remote=ptcp:6641:127.0.0.1", "--sb-remote=ptcp:6642:127.0.0.1")
	c.prints("ovsdb-client -vconsole:off wait tcp:127.0.0.1:6642 OVN_Southbound connected", "")
	script := c.command("/usr/bin/python3", "-u", "testdata/cloud.py", "tcp:127.0.0.1:6641", "tcp:127.0.0.1:6642")
	var log strings.Builder
	script.Stderr = &log
	input, err := script.StdinPipe()
	c.must(err)
	output, err := script.StdoutPipe()
	c.must(err)
	c.must(script.Start())
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if lines.Text() == "restart the server" {
			c.restart()
			c.prints("ovn-nbctl ls-add meanwhile", "")
			fmt.Fprintln(input, "done")
		}
	}
	if err := script.Wait(); err != nil {
		t.Fatalf("%v:\n%s", err, &log)
	}
	c.prints("ovn-nbctl --wait=sb sync", "")
	c.prints("ovn-sbctl --bare --columns=logical_port list Port_Binding", "afterwards")
}
