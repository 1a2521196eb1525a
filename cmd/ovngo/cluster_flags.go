package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/pflag"

	"ovngo/internal/site"
	"ovngo/internal/trust"
	"ovngo/ovsdb/remote"
)

// clusterFlags say how a node enters a cluster.
type clusterFlags struct {
	address, token, tokenFile, name string
	voters                          int
}

func (c *clusterFlags) declare(set *pflag.FlagSet) {
	set.StringVar(&c.address, "cluster-addr", "", fmt.Sprintf("be a cluster's member at `IP[:PORT]`, using port %d and the next by default; without --join, found the cluster", site.DefaultPort))
	set.StringVar(&c.token, "join", "", "join the cluster that has issued `TOKEN`; a restart needs none")
	set.StringVar(&c.tokenFile, "join-file", "", "as --join, with the token in `FILE`, where other users cannot see it")
	set.StringVar(&c.name, "name", "", "the member's `NAME` (default: the system-id unless that is a UUID, or else the host's name)")
	set.IntVar(&c.voters, "voters", 0, "let `N` members vote: 1, 3, 5 or 7 (a new cluster has 3)")
}

// clusterOptions returns nil for a chassis that is in no cluster.
func (f *nodeFlags) clusterOptions(tls remote.TLSOptions) (_ *site.Options, err error) {
	c := &f.cluster
	o := &site.Options{DataDir: f.central.DataDir, Name: c.name, Voters: c.voters}
	if f.set.Changed("cluster-addr") {
		if o.Address, err = site.ParseAddress(c.address); err != nil {
			return nil, fmt.Errorf("--cluster-addr: %w", err)
		}
	}
	if f.set.Changed("voters") && (c.voters%2 != 1 || c.voters > 7) {
		return nil, fmt.Errorf("--voters is 1, 3, 5 or 7, not %d: an even number survives no more failures than the odd one below it", c.voters)
	}
	if f.set.Changed("name") {
		if err := trust.CheckName(c.name); err != nil {
			return nil, fmt.Errorf("--name: %w", err)
		}
	}
	role, err := site.RoleIn(o.DataDir)
	if err != nil {
		return nil, err
	}
	if f.role == roleChassis && role == trust.Member {
		role = "" // another process's
	}
	// A token's file may be deleted once it has served.
	if o.Token, err = c.readToken(f.set); err != nil && (role == "" || !errors.Is(err, os.ErrNotExist)) {
		return nil, err
	}
	switch joined := o.Token != nil || role != ""; {
	case f.role != roleChassis:
	case !joined && f.set.Changed("data-dir"):
		return nil, fmt.Errorf("--data-dir does not apply to role chassis unless it is in a cluster, and no chassis has joined one in %s: start with --join", o.DataDir)
	case !joined:
		return nil, nil
	case f.set.Changed("ovn-remote") || tls != remote.TLSOptions{}:
		return nil, fmt.Errorf("--ovn-remote and the TLS flags do not apply to a chassis that joins a cluster, or has joined one in %s", o.DataDir)
	}
	return o, nil
}

func (c *clusterFlags) readToken(set *pflag.FlagSet) (*trust.Token, error) {
	flag, text := "--join", c.token
	switch byValue, byFile := set.Changed("join"), set.Changed("join-file"); {
	case byValue && byFile:
		return nil, errors.New("give --join or --join-file, not both")
	case byFile:
		// The process in the background is a new one, which reads the file again.
		if info, err := os.Stat(c.tokenFile); err == nil && !info.Mode().IsRegular() && (set.Changed("detach") || set.Changed("monitor")) {
			return nil, fmt.Errorf("--join-file: with --detach or --monitor, %s must be a regular file", c.tokenFile)
		}
		content, err := readStart(c.tokenFile, trust.MaxTokenBytes+1)
		if err != nil {
			return nil, fmt.Errorf("--join-file: %w", err)
		}
		flag, text = "--join-file "+c.tokenFile, string(content)
	case !byValue:
		return nil, nil
	}
	token, err := trust.ParseToken(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", flag, err)
	}
	return &token, nil
}

func readStart(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(io.LimitReader(file, limit))
	return content, errors.Join(err, file.Close())
}
