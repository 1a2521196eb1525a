package main

import (
	"fmt"
	"net"
	"os"
	"strings"
	"syscall"
	"testing"
)

// memberFlags name a member, and give it two free ports in a row on IPv6.
func (s *sandbox) memberFlags(name string) string {
	for {
		first, err := net.Listen("tcp", "[::1]:0")
		s.check(err)
		second, err := net.Listen("tcp", fmt.Sprint("[::1]:", first.Addr().(*net.TCPAddr).Port+1))
		s.check(first.Close())
		if err == nil {
			s.check(second.Close())
			return fmt.Sprintf(" --name %s --cluster-addr %s", name, first.Addr())
		}
	}
}

func (s *sandbox) awaitStatus(text string) {
	s.Helper()
	s.await(text, func() bool { return strings.Contains(s.run("ovngo cluster status"), text) })
}

const detachedMember = "ovngo central --no-northd --detach --pidfile"

func TestFiveVotersInTheBackgroundOnIPv6(t *testing.T) {
	var m [5]*sandbox
	for i := range m {
		m[i] = newSite(t)
	}
	join := func(i int, token string) {
		m[i].detach("ovngo.pid", detachedMember+m[i].memberFlags(fmt.Sprint("m", i)), "--join", token)
	}
	m[0].detach("ovngo.pid", detachedMember+m[0].memberFlags("m0")+" --voters 5")
	token := m[0].run("ovngo cluster token")
	for i := 1; i < 4; i++ {
		join(i, token)
	}
	m[0].await("the voters' keys", func() bool {
		return m[1].exists("ovngo/cluster/ca-key.pem") && m[2].exists("ovngo/cluster/ca-key.pem") && m[3].exists("ovngo/cluster/ca-key.pem")
	})

	// The first member that the token names is down.
	token = m[1].run("ovngo cluster token")
	m[1].end("ovngo.pid", syscall.SIGKILL)
	join(4, token)
	m[1].run(detachedMember)
	m[4].awaitStatus("can lose 2 more")
	m[0].end("ovngo.pid", syscall.SIGKILL)
	m[2].end("ovngo.pid", syscall.SIGKILL)
	m[4].run("ovn-nbctl ls-add blue")
	m[1].contains(m[1].run("ovn-nbctl ls-list"), "blue")

	m[4].run("ovngo cluster cert --role client cms")
	_, rest, _ := strings.Cut(m[4].run("ovngo cluster status"), "Northbound:")
	m[4].contains(m[4].run("ovn-nbctl -p cms-privkey.pem -c cms-cert.pem -C cacert.pem --db", strings.Fields(rest)[0], "ls-list"), "blue")
}

func TestRecoveryFromAReplica(t *testing.T) {
	voter, replica, chassis := newSite(t), newSite(t), newSite(t)
	first := voter.start("ovngo central --no-northd --voters 1" + voter.memberFlags("m1"))
	second := replica.start("ovngo central --no-northd"+replica.memberFlags("m2"), "--join", voter.run("ovngo cluster token"))
	replica.run("ovn-nbctl ls-add blue")
	chassis.start("ovngo chassis --system-id hv1 --join", replica.run("ovngo cluster token --role chassis")).stop()
	second.stop()
	first.kill()

	replica.contains(replica.run("ovngo cluster recover --yes"), "a new authority")
	replica.start("ovngo central --no-northd")
	replica.contains(replica.run("ovn-nbctl ls-add red -- ls-list"), "blue")
	token := replica.run("ovngo cluster token")
	chassis.refuses("from another cluster", "ovngo chassis -vconsole:warn --join", token)
	chassis.check(os.RemoveAll(chassis.path("ovngo")))
	chassis.start("ovngo chassis --system-id hv1 --join", token)
	chassis.awaitStatus("as m2 sees it")
}

func TestANewcomerThatWaitsCanBeStopped(t *testing.T) {
	member, s := newSite(t), newSite(t)
	founder := member.start("ovngo central --no-northd" + member.memberFlags("m1"))
	token := member.run("ovngo cluster token")
	founder.kill()
	cmd := s.command(t.Context(), "ovngo chassis --system-id hv1 --log-file=my.log --join", token)
	s.check(cmd.Start())
	s.await("a try", func() bool { return s.exists("my.log") && strings.Contains(s.read("my.log"), "cannot join yet") })
	s.check(cmd.Process.Signal(syscall.SIGTERM))
	s.check(cmd.Wait())
}

func TestANodeOfAClusterDoesNotStartAsSomethingElse(t *testing.T) {
	member, s := newSite(t), newSite(t)
	flags := member.memberFlags("m1")
	founder := member.start("ovngo central --no-northd" + flags)
	token := member.run("ovngo cluster token")
	const join = "ovngo chassis -vconsole:warn --join-file token"
	s.refuses("no such file", join)
	s.check(os.WriteFile(s.path("token"), []byte(token), 0o600))
	s.refuses("start Open vSwitch first, or give --system-id", join)
	s.start("ovngo chassis --join-file token --system-id hv1").stop()
	s.check(os.Remove(s.path("token")))
	s.start("ovngo chassis --join-file token").stop()

	s.refuses("data directory of a cluster's chassis", "ovngo all-in-one -vconsole:warn")
	s.refuses("data directory of a cluster's chassis", "ovngo all-in-one -vconsole:warn"+s.memberFlags("hv1"))
	s.check(os.WriteFile(s.path("system-id-override"), []byte("hv2\n"), 0o600))
	s.refuses("cannot become hv2", join)
	s.check(os.Truncate(s.path("ovngo/cluster/node.pem"), 10))
	s.refuses("node.pem is damaged", "ovngo chassis")

	founder.kill()
	member.refuses("no node of a cluster is running", "ovngo cluster status")
	member.refuses("names no member but this one", "ovngo central -vconsole:warn --data-dir wiped"+flags, "--join", token)
	member.refuses("must be a regular file", "ovngo central --detach --join-file /dev/stdin")
	member.run("mkdir bare")
	member.run("cp -r ovngo/cluster bare")
	member.refuses("but not its databases", "ovngo central -vconsole:warn --data-dir bare")
}
