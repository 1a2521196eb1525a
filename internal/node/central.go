package node

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"ovngo/internal/daemon"
	"ovngo/internal/site"
	"ovngo/ovsdb"
	"ovngo/ovsdb/remote"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// Central configures the two databases and northd.
type Central struct {
	DataDir              string
	NBRemotes, SBRemotes []string // besides the sockets in the run directory
	NoNorthd             bool
}

// A side is one of OVN's two databases.
type side struct {
	short  string // as in "nb"
	schema *ovsdb.Schema
	global *ovsdb.Table
}

var (
	northbound = side{"nb", nb.Schema, nb.NBGlobalTable.Table}
	southbound = side{"sb", sb.Schema, sb.SBGlobalTable.Table}
)

// file gives the stock name of one of the database's files, as in ovnnb_db.sock.
func (s side) file(extension string) string { return "ovn" + s.short + "_db." + extension }

// tls takes from the database's SSL table whatever the flags left unset.
func (s side) tls(flags remote.TLSOptions) remote.TLSOptions {
	column := func(name string) string { return "db:" + s.schema.Name() + ",SSL," + name }
	flags.PrivateKey = cmp.Or(flags.PrivateKey, column("private_key"))
	flags.Certificate = cmp.Or(flags.Certificate, column("certificate"))
	flags.CACert = cmp.Or(flags.CACert, column("ca_cert"))
	flags.Protocols = cmp.Or(flags.Protocols, column("ssl_protocols"))
	flags.Ciphers = cmp.Or(flags.Ciphers, column("ssl_ciphers"))
	return flags
}

type central struct {
	config  Central
	store   *ovsdb.Store
	nb, sb  *ovsdb.Database
	servers []*remote.Server
	member  *site.Member    // nil if the node stands alone
	control *daemon.Control // of the member
}

func dataDir(path string) daemon.Dir {
	return daemon.Dir{Path: daemon.Absolute(path), Purpose: "data directory", Setting: "--data-dir"}
}

func openCentral(ctx context.Context, d *daemon.Daemon, config Config) (*central, error) {
	options := clusterOptions(d, config, config.Central.DataDir)
	if options.Token != nil {
		if err := checkNothingToLose(d, config.Central.DataDir); err != nil {
			return nil, err
		}
	}
	store, err := openStore(dataDir(config.Central.DataDir), d.Log)
	if err != nil {
		return nil, err
	}
	c := &central{config: *config.Central, store: store}
	if c.member, err = site.OpenMember(ctx, store, options); err == nil {
		c.nb, err = c.serve(d, northbound, c.config.NBRemotes, config.TLS)
	}
	if err == nil {
		c.sb, err = c.serve(d, southbound, c.config.SBRemotes, config.TLS)
	}
	if err == nil && c.member != nil {
		err = c.startMember(ctx, d)
	}
	if err != nil {
		return nil, errors.Join(err, c.close())
	}
	return c, nil
}

// serve opens one database, with a server of its own so that each socket
// offers only that database.
func (c *central) serve(d *daemon.Daemon, s side, remotes []string, tls remote.TLSOptions) (*ovsdb.Database, error) {
	db, err := c.store.Database(s.schema)
	if err != nil {
		return nil, fmt.Errorf("%s in %s: %w", s.schema.Name(), c.config.DataDir, err)
	}
	runDir := daemon.OVNRunDir()
	server := remote.NewServer(remote.ServerOptions{Logger: d.Log.With("module", "ovn"+s.short+"_db"), RunDir: runDir.Path}, db)
	c.servers = append(c.servers, server)
	commands := serverCommands(server, c.storeOf)
	if c.member != nil {
		commands = append(commands, c.member.StockCommands(s.schema.Name())...)
	}
	// The pid file comes first: it shows whether the socket's name is free.
	if err := d.StandIn("ovsdb-server", s.file("pid"), s.file("ctl"), commands...); err != nil {
		return nil, err
	}
	standard := []string{"punix:" + runDir.File(s.file("sock")), "db:" + s.schema.Name() + "," + s.global.Name() + ",connections"}
	if err := listen(server, s.tls(tls), append(standard, remotes...)); err != nil {
		return nil, err
	}
	c.mentionStockFile(d, s, db)
	return db, nil
}

func (c *central) storeOf(string) *ovsdb.Store { return c.store }

// mentionStockFile tells someone who has swapped the daemons where their
// network went.
func (c *central) mentionStockFile(d *daemon.Daemon, s side, db *ovsdb.Database) {
	path := daemon.OVNDBDir().File(s.file("db"))
	if _, err := os.Stat(path); err == nil && c.member == nil && db.Snapshot().Count(s.global) == 0 {
		d.Log.Warn(`starting with an empty database although a stock one exists; to use that, stop and run "ovngo db import" into a new data directory`,
			"database", s.schema.Name(), "file", path)
	}
}

func (c *central) parts() []part {
	parts := []part{{"the store in " + c.config.DataDir, func(ctx context.Context) error { return awaitFailure(ctx, c.store) }}}
	if c.member != nil {
		parts = append(parts, part{"cluster", c.member.Wait})
	}
	return parts
}

func (c *central) footing() footing {
	if c.member == nil {
		return footing{sb: c.sb}
	}
	return footing{sb: c.sb, status: replica{c.sb, c.member}, address: c.member.Address().Addr()}
}

func (c *central) close() (err error) {
	if c.control != nil {
		err = c.control.Close()
	}
	for _, server := range c.servers {
		err = errors.Join(err, server.Close())
	}
	if c.member != nil {
		err = errors.Join(err, c.member.Close())
	}
	return errors.Join(err, closeStore(c.store))
}
