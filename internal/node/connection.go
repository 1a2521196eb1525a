package node

import (
	"ovngo/internal/appctl"
	"ovngo/internal/daemon"
	"ovngo/ovsdb"
	"ovngo/ovsdb/remote"
)

// connectionCommands show and reset the way to a database. The source is nil while there is none.
func connectionCommands(status, reset string, source func() ovsdb.Source) []daemon.Command {
	return []daemon.Command{
		appctl.Says(status, func() string {
			s := source()
			if link, canBeAway := s.(interface{ Connected() bool }); s == nil || canBeAway && !link.Connected() {
				return "not connected"
			}
			return "connected"
		}),
		appctl.Says(reset, func() string {
			if client, isRemote := source().(*remote.Client); isRemote {
				client.ForgetCluster()
			}
			return ""
		}),
	}
}
