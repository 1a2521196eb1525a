package node

import (
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"sync/atomic"

	"ovngo/internal/daemon"
	"ovngo/ovsdb"
	"ovngo/ovsdb/remote"
)

func listen(server *remote.Server, tls remote.TLSOptions, remotes []string) error {
	if err := server.SetTLS(tls); err != nil {
		return err
	}
	for _, target := range remotes {
		if err := server.Listen(target); err != nil {
			return err
		}
	}
	return nil
}

// serverCommands are the commands of ovsdb-server(1) that every database server
// has. storeOf gives the store of a database that the server serves.
func serverCommands(server *remote.Server, storeOf func(database string) *ovsdb.Store) []daemon.Command {
	admin := &serverAdmin{server: server, storeOf: storeOf}
	return []daemon.Command{
		report("ovsdb-server/list-dbs", server.Databases),
		report("ovsdb-server/list-remotes", server.Remotes),
		report("ovsdb-server/sync-status", func() []string { return []string{"state: active"} }), // never a backup
		action("ovsdb-server/add-remote", "REMOTE", server.Listen),
		action("ovsdb-server/remove-remote", "REMOTE", server.RemoveRemote),
		{Name: "ovsdb-server/reconnect", Run: func([]string) (string, error) { server.Reconnect(); return "", nil }},
		{Name: "ovsdb-server/compact", Usage: "[DB]", MaxArgs: 1, Run: admin.compact},
		action("ovsdb-server/memory-trim-on-compaction", "on|off", admin.setTrim),
		{Name: "ovsdb-server/get-db-storage-status", Usage: "DB", MinArgs: 1, MaxArgs: 1, Run: admin.storageStatus},
		{Name: "memory/show", Run: admin.memory},
	}
}

// report makes a command that takes no argument and prints sorted lines.
func report(name string, lines func() []string) daemon.Command {
	return daemon.Command{Name: name, Run: func([]string) (string, error) {
		return strings.Join(slices.Sorted(slices.Values(lines())), "\n"), nil
	}}
}

// action makes a command that takes one argument and prints nothing.
func action(name, usage string, do func(string) error) daemon.Command {
	return daemon.Command{Name: name, Usage: usage, MinArgs: 1, MaxArgs: 1, Run: func(args []string) (string, error) {
		return "", do(args[0])
	}}
}

type serverAdmin struct {
	server  *remote.Server
	storeOf func(database string) *ovsdb.Store
	trim    atomic.Bool
}

// serverDatabase is the server's description of itself, which is not stored.
const serverDatabase = "_Server"

func (a *serverAdmin) store(database string) (*ovsdb.Store, error) {
	if store := a.storeOf(database); store != nil && database != serverDatabase && a.server.Database(database) != nil {
		return store, nil
	}
	return nil, fmt.Errorf("there is no stored database named %q", database)
}

func (a *serverAdmin) compact(databases []string) (string, error) {
	if len(databases) == 0 {
		databases = slices.DeleteFunc(a.server.Databases(), func(name string) bool { return name == serverDatabase })
	}
	for _, database := range databases {
		store, err := a.store(database)
		if err == nil {
			err = store.Compact()
		}
		if err != nil {
			return "", err
		}
	}
	if a.trim.Load() {
		debug.FreeOSMemory()
	}
	return "", nil
}

// setTrim decides whether "compact" also returns free memory at once. The runtime does so in time anyway.
func (a *serverAdmin) setTrim(setting string) error {
	if setting != "on" && setting != "off" {
		return fmt.Errorf("%q is neither on nor off", setting)
	}
	a.trim.Store(setting == "on")
	return nil
}

func (a *serverAdmin) storageStatus(args []string) (string, error) {
	store, err := a.store(args[0])
	if err != nil {
		return "", err
	}
	if err := store.Err(); err != nil {
		return "status: " + err.Error(), nil
	}
	return "status: ok", nil
}

func (a *serverAdmin) memory([]string) (string, error) {
	stats := a.server.Stats()
	return fmt.Sprintf("monitors:%d sessions:%d %s", stats.Monitors, stats.Sessions, daemon.Memory()), nil
}
