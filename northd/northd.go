// Package northd turns the Northbound database, which says what the network
// should be, into the Southbound database, which tells chassis how to carry it.
//
// Each feature is a file of rules. A rule runs for one key, such as a port or
// an ACL, and runs again only when something that it read has changed.
package northd

import (
	"context"
	"errors"
	"log/slog"

	"ovngo/ovsdb"
)

// Config says which databases northd joins.
type Config struct {
	NB, SB ovsdb.Source
	// Logger may be nil.
	Logger *slog.Logger
	// SharedStore says that NB and SB are databases of one ovsdb.Store. northd
	// then works ahead of the disk, and its commits share a sync with others.
	SharedStore bool
}

// lockName is the Southbound lock that every northd, stock or not, takes before it writes.
const lockName = "ovn_northd"

// Run keeps SB up to date until ctx ends, and then returns nil. It stands by
// while a database is away or another northd holds the lock.
func Run(ctx context.Context, config Config) error {
	if config.NB == nil || config.SB == nil {
		return errors.New("northd needs both a Northbound and a Southbound database")
	}
	if config.Logger == nil {
		config.Logger = slog.New(slog.DiscardHandler)
	}
	return run(ctx, config)
}

func subscribe(schema *ovsdb.Schema, lock string, ahead bool) ovsdb.Subscription {
	s := ovsdb.Subscription{Name: "northd", Lock: lock, Ahead: ahead}
	for _, table := range program.Tables(schema) {
		s.Tables = append(s.Tables, ovsdb.TableSubscription{Table: table})
	}
	return s
}
