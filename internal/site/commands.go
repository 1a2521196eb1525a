package site

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net/netip"
	"time"

	"ovngo/internal/appctl"
	"ovngo/internal/trust"
)

// Socket is the control socket, in the run directory, behind "ovngo cluster".
const Socket = "ovngo-cluster.ctl"

// maxTokenAddresses keeps a token short. A newcomer needs only one member that answers.
const maxTokenAddresses = 5

func command(name, usage string, args int, run func(ctx context.Context, args []string) (string, error)) appctl.Command {
	return appctl.Command{Name: name, Usage: usage, MinArgs: args, MaxArgs: args, Run: func(args []string) (string, error) {
		ctx, cancel := context.WithTimeout(context.Background(), callLimit)
		defer cancel()
		text, err := run(ctx, args)
		return text, explain(err)
	}}
}

func encodeStatus(s *Status) (string, error) {
	text, err := json.MarshalIndent(s, "", "  ")
	return string(text), err
}

// Commands are those of a member's Socket.
func (m *Member) Commands() []appctl.Command {
	return []appctl.Command{
		command("status", "", 0, m.statusCommand),
		command("token", "ROLE DURATION", 2, m.tokenCommand),
		command("cert", "NAME ROLE DURATION PUBLIC-KEY", 4, m.certCommand),
		command("remove", "NAME", 1, m.removeCommand),
		command("leave", "", 0, func(ctx context.Context, _ []string) (string, error) { return "", m.leave(ctx) }),
	}
}

// StockCommands are those of ovsdb-server for a clustered database that have a meaning here.
func (m *Member) StockCommands(database string) []appctl.Command {
	about := func(name string, text func() string) appctl.Command {
		return command(name, "DB", 1, func(_ context.Context, args []string) (string, error) {
			if args[0] != database {
				return "", fmt.Errorf("this socket serves %s, not %q", database, args[0])
			}
			return text(), nil
		})
	}
	return []appctl.Command{
		about("cluster/status", func() string { return stockStatus(m.node.Status(), database, m.address) }),
		about("cluster/cid", func() string { return m.node.Status().Cluster.String() }),
		about("cluster/sid", func() string { return m.node.Status().Self.String() }),
	}
}

// statusCommand is patient with a member that has just started, which serves a moment before it counts as connected.
func (m *Member) statusCommand(ctx context.Context, _ []string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, connectLimit)
	defer cancel()
	for !m.Connected() && m.node.CatchUp(ctx) == nil && pause(ctx, 10*time.Millisecond) {
	}
	return encodeStatus(new(m.Status()))
}

func (m *Member) tokenCommand(ctx context.Context, args []string) (string, error) {
	role := trust.Role(args[0])
	lifetime, err := time.ParseDuration(args[1])
	switch {
	case role != trust.Member && role != trust.Chassis:
		return "", fmt.Errorf("a token is for a member or a chassis, not %q", role)
	case err != nil || lifetime < time.Second || lifetime > maxLifetime:
		return "", fmt.Errorf("a token is valid for at least a second and at most %v, not %q", maxLifetime, args[1])
	}
	if err := m.node.CatchUp(ctx); err != nil {
		return "", err
	}
	addresses := append([]netip.AddrPort{m.address}, m.others()...)
	token := trust.NewToken(m.self().CA, lifetime, addresses[:min(len(addresses), maxTokenAddresses)])
	return token.Text(), m.registry.addToken(ctx, token, role)
}

// certCommand takes a key in base64, and gives the certificate and then the CA's in PEM.
func (m *Member) certCommand(ctx context.Context, args []string) (string, error) {
	lifetime, err := time.ParseDuration(args[2])
	key, keyErr := base64.StdEncoding.DecodeString(args[3])
	if err := errors.Join(err, keyErr); err != nil {
		return "", err
	}
	answer, err := m.ask(ctx, request{Verb: issueVerb, Name: args[0], Role: trust.Role(args[1]), Lifetime: int64(lifetime.Seconds()), PublicKey: key})
	return string(trust.CertificatePEM(answer.Certificate)) + string(trust.CertificatePEM(answer.CA)), err
}

func (m *Member) removeCommand(ctx context.Context, args []string) (string, error) {
	if err := m.node.CatchUp(ctx); err != nil {
		return "", err
	}
	switch s, ok := m.lookUp(args[0]); {
	case !ok:
		return "", fmt.Errorf(`the cluster has no node named %q; "ovngo cluster status" lists them`, args[0])
	case s.ID == m.self().ID:
		return "", m.leave(ctx)
	default:
		return "", m.remove(ctx, s)
	}
}

// leave has another member do the removal, since some of it comes after this one is locked out.
func (m *Member) leave(ctx context.Context) error {
	others := m.others()
	if len(others) == 0 {
		return fmt.Errorf("%s is the only member, so there is no cluster to leave", m.self().Name)
	}
	return m.departure.leave(func() error {
		_, err := caller{self: m.self()}.callAny(ctx, others, request{Verb: leaveVerb})
		if saysRemoved(err) {
			return nil
		}
		return err
	})
}

// Commands are those of a chassis's Socket.
func (c *Chassis) Commands() []appctl.Command {
	commands := []appctl.Command{
		command("status", "", 0, func(ctx context.Context, _ []string) (string, error) {
			answer, err := c.ask(ctx, request{Verb: statusVerb})
			if err != nil {
				return "", err
			}
			return encodeStatus(answer.Status)
		}),
		command("leave", "", 0, func(ctx context.Context, _ []string) (string, error) {
			return "", c.departure.leave(func() error {
				if _, err := c.ask(ctx, request{Verb: leaveVerb}); !saysRemoved(err) {
					return err
				}
				return nil
			})
		}),
	}
	for _, name := range []string{"token", "cert", "remove"} {
		commands = append(commands, appctl.Command{Name: name, MaxArgs: 4, Run: func([]string) (string, error) {
			return "", fmt.Errorf(`this node is a chassis: run "ovngo cluster %s" on a member`, name)
		}})
	}
	return commands
}
