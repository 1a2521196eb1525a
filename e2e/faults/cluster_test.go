package faults

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ovngo/e2e/internal/bed"
)

// size is three voters and a replica.
const size = 4

type cluster struct {
	*testing.T
	bed     *bed.Bed
	members []*member
}

// A member is a host, on which each life has a daemon and a data directory of its own.
type member struct {
	*bed.Host
	address string
	lives   int
	daemon  *bed.Daemon
}

func (m *member) String() string { return m.Name }

type status struct {
	Connected bool
	Leader    string
	Tolerates int
	Members   []struct{ Name, State string }
}

func startCluster(t *testing.T) *cluster {
	b, err := bed.New(bed.Mix{}, bed.Scratch)
	c := &cluster{T: t, bed: b}
	c.must(err)
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(b.Logs(60))
		}
		b.Close()
	})
	for i := range size {
		host, err := b.AddHost(fmt.Sprint("m", i+1))
		c.must(err)
		c.members = append(c.members, &member{Host: host, address: fmt.Sprint("172.16.0.", i+1)})
	}
	c.beginLife(c.members[0])
	for _, m := range c.members[1:] {
		c.join(m, c.members[0])
	}
	c.awaitHealth()
	return c
}

func (c *cluster) must(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

func (c *cluster) await(condition func() error) {
	c.Helper()
	c.must(c.bed.Await(bed.Patience, condition))
}

func (c *cluster) beginLife(m *member, flags ...string) {
	m.lives++
	name := fmt.Sprint("life", m.lives)
	argv := []string{"ovngo", "central", "--no-northd", "--name", m.Name, "--cluster-addr", m.address, "--data-dir", filepath.Join(m.Dir, name)}
	c.must(m.Spawn(name, append(argv, flags...)...))
	daemons, err := c.bed.Part(m.Name + "/" + name)
	c.must(err)
	m.daemon = daemons[0]
	c.await(func() error {
		_, err := m.status()
		return err
	})
}

func (c *cluster) join(m, through *member) {
	var token bed.Output
	c.await(func() (err error) {
		token, err = through.Run("ovngo", "cluster", "token")
		return err
	})
	path := filepath.Join(m.Dir, "token")
	c.must(os.WriteFile(path, []byte(token.Stdout), 0o600))
	c.beginLife(m, "--join-file", path)
}

func (m *member) status() (s status, err error) {
	output, err := m.Run("ovngo", "cluster", "status", "--json")
	if err == nil {
		err = json.Unmarshal([]byte(output.Stdout), &s)
	}
	if err == nil && !s.Connected {
		err = fmt.Errorf("%s is not connected", m)
	}
	return s, err
}

// awaitHealth returns the leader, once all members are up and one may fail.
func (c *cluster) awaitHealth() (leader *member) {
	c.Helper()
	c.await(func() error {
		s, err := c.members[0].status()
		if err != nil {
			return err
		}
		at := slices.IndexFunc(c.members, func(m *member) bool { return m.Name == s.Leader })
		if at < 0 || s.Tolerates != 1 || len(s.Members) != size || strings.Count(fmt.Sprint(s.Members), " up}") != size {
			return fmt.Errorf("the cluster is not whole: %+v", s)
		}
		leader = c.members[at]
		return nil
	})
	return leader
}
