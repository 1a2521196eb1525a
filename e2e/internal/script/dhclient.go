package script

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"ovngo/e2e/internal/bed"
)

func init() {
	define(map[string]command{
		"dhclient": {"GUEST [ARG...]", (*run).dhclient},
		"dhcpd":    {"GUEST FILE", (*run).dhcpd},
	})
}

// dhclientScript stands in for the system's, which would configure the machine.
// It prints what a lease has, and then an empty line.
const dhclientScript = `#!/bin/sh
case $reason in BOUND* | RENEW* | REBIND* | REBOOT)
  env | grep -e ^new_ -e ^reason= | sort
  echo
esac
`

// dhclientConfig names the options that dhclient does not know.
const dhclientConfig = `
option classless-routes code 121 = array of unsigned integer 8;
option ms-routes code 249 = array of unsigned integer 8;
option tftp-servers code 150 = array of ip-address;
option path-prefix code 210 = text;
option wpad code 252 = text;
initial-interval 1;
`

// dhclient runs the real client until it has a lease, which it prints. A guest's
// lease file stays, so that its next run starts as after a reboot.
func (r *run) dhclient(args []string) error {
	g, err := r.bed.Guest(args[0])
	if err != nil {
		return err
	}
	script, config, leases := r.ts.MkAbs("dhclient-script"), r.ts.MkAbs("dhclient.conf"), r.ts.MkAbs(g.Name+".leases")
	if err := errors.Join(os.WriteFile(config, []byte(dhclientConfig), 0o644), writeProgram(g, script, dhclientScript)); err != nil {
		return err
	}
	cmd := exec.Command("dhclient", slices.Concat([]string{"-d", "-v", "--no-pid", "-sf", script, "-cf", config, "-lf", leases}, args[1:], []string{bed.GuestLink})...)
	var stdout, stderr strings.Builder
	cmd.Stderr, cmd.WaitDelay = &stderr, time.Second
	pipe, err := cmd.StdoutPipe()
	if err != nil {
		return err
	}
	if err := g.Do(cmd.Start); err != nil {
		return err
	}
	timer := time.AfterFunc(max(r.patience, minDHCPPatience), func() { _ = cmd.Process.Kill() })
	defer timer.Stop()
	for lines := bufio.NewScanner(pipe); lines.Scan() && lines.Text() != ""; {
		stdout.WriteString(lines.Text() + "\n")
	}
	if stdout.Len() > 0 && !slices.Contains(args, "-S") {
		err = r.bed.Await(r.patience, func() error { return hasLease(leases, stdout.String()) })
	}
	_ = cmd.Process.Kill()
	_ = cmd.Wait() // it has been killed, or has said why it ended
	if r.output = (&bed.Output{Stdout: stdout.String(), Stderr: stderr.String()}); stdout.Len() == 0 {
		return fmt.Errorf("dhclient %w to get a lease: %s", bed.ErrFailed, stderr.String())
	}
	return err
}

// minDHCPPatience covers the second or two that a DHCPv6 client waits of its own accord.
const minDHCPPatience = 4 * time.Second

// writeProgram leaves the writing to a child: a file that this process held open
// while another scenario forked could not be executed.
func writeProgram(g *bed.Guest, path, text string) error {
	if _, err := os.Stat(path); err == nil {
		return nil
	}
	_, err := g.Run("sh", "-c", `printf %s "$1" >"$0" && chmod +x "$0"`, path, text)
	return err
}

// hasLease checks that the lease file ends with the address that the script was given.
func hasLease(path, printed string) error {
	text, err := os.ReadFile(path)
	for line := range strings.Lines(printed) {
		if key, ip, _ := strings.Cut(strings.TrimSpace(line), "="); key == "new_ip_address" || key == "new_ip6_address" {
			if !strings.Contains(string(text), " "+ip) || !strings.HasSuffix(string(text), "\n}\n") {
				return fmt.Errorf("dhclient has not stored the lease of %s", ip)
			}
		}
	}
	return err
}

// dhcpd runs the real DHCPv6 server in a guest until the scenario ends.
func (r *run) dhcpd(args []string) error {
	g, err := r.bed.Guest(args[0])
	if err != nil {
		return err
	}
	leases := r.ts.MkAbs(g.Name + ".server-leases")
	if err := os.WriteFile(leases, nil, 0o644); err != nil {
		return err
	}
	var log strings.Builder
	cmd := exec.Command("dhcpd", "-6", "-d", "--no-pid", "-cf", r.ts.MkAbs(args[1]), "-lf", leases, bed.GuestLink)
	cmd.Stderr = &log
	if err := g.Do(cmd.Start); err != nil {
		return err
	}
	ts := r.ts
	ts.Defer(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait() // it has been killed
		ts.Logf("dhcpd:\n%s", log.String())
	})
	return nil
}
