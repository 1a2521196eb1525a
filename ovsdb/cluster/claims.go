package cluster

import (
	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/core"
	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/disk"
)

// A claim in the roster is one session's place in the queue for a lock. The lowest rank holds it.
var (
	claimTable     = rosterSchema.Table("Claim")
	lockColumn     = claimTable.Column("lock")
	claimantColumn = claimTable.Column("member")
	rankColumn     = claimTable.Column("rank")
	thiefColumn    = claimTable.Column("thief")
	theftsColumn   = claimTable.Column("thefts") // suffered, for a member that sees a theft and the lock's return at once
)

type claimRow struct{ *ovsdb.Row }

func (r claimRow) lock() string       { return r.Get(lockColumn).First().Text() }
func (r claimRow) member() ovsdb.UUID { return r.Get(claimantColumn).First().UUID() }
func (r claimRow) rank() int64        { return r.Get(rankColumn).First().Integer() }
func (r claimRow) thief() bool        { return r.Get(thiefColumn).First().Boolean() }
func (r claimRow) thefts() int64      { return r.Get(theftsColumn).First().Integer() }

func lockKey(database, name string) string { return database + "/" + name }

// lockOwners remembers who holds each lock in one snapshot of the roster.
type lockOwners struct {
	roster *core.Snapshot
	byLock map[string]claimRow
}

func (o *lockOwners) holds(roster *core.Snapshot, lock string, claim ovsdb.UUID) bool {
	if o.roster != roster {
		o.roster, o.byLock = roster, map[string]claimRow{}
		for row := range roster.Rows(claimTable) {
			if c, owner := (claimRow{row}), o.byLock[claimRow{row}.lock()]; owner.Row == nil || c.rank() < owner.rank() {
				o.byLock[c.lock()] = c
			}
		}
	}
	owner, ok := o.byLock[lock]
	return ok && owner.UUID() == claim
}

func encodeClaim(c *claim, member ovsdb.UUID) []byte {
	body := append(append([]byte{claimRequest}, c.id[:]...), member[:]...)
	return appendFlag(disk.AppendBytes(body, c.lock), c.thief)
}

// placeClaim is the leader's part: only it knows the end of the queue. A claim that is already there stays as it is.
func placeClaim(roster *core.Snapshot, in *disk.Reader) (*ovsdb.Transaction, *ovsdb.Error) {
	id, member, lock, thief := in.UUID(), in.UUID(), in.Text(), in.Number() != 0
	txn := new(ovsdb.Transaction)
	if roster.Row(claimTable, id) != nil {
		return txn, nil
	} else if roster.Count(claimTable) >= maxClaims {
		return nil, data.Errorf(data.TagResources, "the sessions of a cluster may request at most %d locks", maxClaims)
	}
	var owner claimRow
	var rank int64
	for row := range roster.Rows(claimTable) {
		if c := (claimRow{row}); c.lock() == lock {
			if rank = max(rank, c.rank()+1); owner.Row == nil || c.rank() < owner.rank() {
				owner = c
			}
		}
	}
	if thief && owner.Row != nil {
		// An owner that had queued is next in line, but a thief is not (RFC 7047, section 4.1.8).
		if rank = owner.rank() - 1; owner.thief() {
			txn.Delete(claimTable, owner.UUID())
		} else {
			txn.Update(claimTable, owner.UUID(), value(theftsColumn, ovsdb.Integer(owner.thefts()+1)))
		}
	}
	txn.Insert(ovsdb.NewRow(claimTable, id, value(lockColumn, ovsdb.String(lock)), value(claimantColumn, ovsdb.Reference(member)),
		value(rankColumn, ovsdb.Integer(rank)), value(thiefColumn, ovsdb.Boolean(thief))))
	return txn, nil
}

// appendClaims sends a session's claims along with its transaction.
func appendClaims(dst []byte, owner core.Owner) []byte {
	h, ok := owner.(*holder)
	if !ok {
		return appendNumbers(dst, 0)
	}
	h.locks.mu.Lock()
	defer h.locks.mu.Unlock()
	dst = appendNumbers(dst, uint64(len(h.claims)))
	for name, c := range h.claims {
		dst = append(disk.AppendBytes(dst, name), c.id[:]...)
	}
	return dst
}

// asserter checks a transaction's claims on the leader, at the transaction's own place in the log.
type asserter struct {
	m      *machine
	claims map[string]ovsdb.UUID
}

func (m *machine) readClaims(in *disk.Reader) core.Owner {
	n := in.Number()
	if n == 0 {
		return nil
	}
	a := asserter{m, map[string]ovsdb.UUID{}}
	for ; n > 0 && in.Err() == nil; n-- {
		name := in.Text()
		a.claims[name] = in.UUID()
	}
	return a
}

func (a asserter) Holds(name string) bool {
	roster := a.m.n.roster().Head()
	row := roster.Row(claimTable, a.claims[name])
	return row != nil && a.m.owners.holds(roster, claimRow{row}.lock(), row.UUID())
}
