package site

import (
	"context"
	"errors"
	"fmt"
	"time"

	"ovngo/internal/trust"
	"ovngo/ovsdb"
)

// The registry has a cluster's tokens, and the holders of its certificates other than members.
// A holder's row is never deleted: it is what keeps a removed one out.
var registrySchema = func() *ovsdb.Schema {
	schema, err := ovsdb.ParseSchema([]byte(`{"name": "Cluster_Registry", "version": "1.0.0", "tables": {
		"Token": {"isRoot": true, "columns": {"digest": {"type": "string"}, "role": {"type": "string"}, "expires": {"type": "integer"}}},
		"Holder": {"isRoot": true, "indexes": [["name", "removal"]], "columns": {
			"name": {"type": "string"}, "role": {"type": "string"}, "joined": {"type": "boolean"}, "removal": {"type": "uuid"}}}}}`))
	if err != nil {
		panic(err)
	}
	return schema
}()

var (
	tokenTable   = registrySchema.Table("Token")
	tokenDigest  = tokenTable.Column("digest")
	tokenRole    = tokenTable.Column("role")
	tokenExpires = tokenTable.Column("expires")

	holderTable   = registrySchema.Table("Holder")
	holderName    = holderTable.Column("name")
	holderRole    = holderTable.Column("role")
	holderJoined  = holderTable.Column("joined")  // with a token, and so may renew its certificate
	holderRemoval = holderTable.Column("removal") // zero, or else the row's own UUID, which frees the name
)

const (
	maxTokens  = 1000
	maxHolders = 100_000 // removed ones included
)

type registry struct{ db *ovsdb.Database }

func value(c *ovsdb.Column, a ovsdb.Atom) ovsdb.Value {
	return ovsdb.Value{Column: c, Datum: ovsdb.NewSet(a)}
}

func (r registry) change(ctx context.Context, build func(*ovsdb.Transaction)) error {
	var txn ovsdb.Transaction
	build(&txn)
	return r.db.Transact(ctx, &txn)
}

func expiryOf(token *ovsdb.Row) time.Time {
	return time.Unix(token.Get(tokenExpires).First().Integer(), 0)
}

func (r registry) dropTokens(txn *ovsdb.Transaction, which func(expires time.Time) bool) {
	for row := range r.db.Snapshot().Rows(tokenTable) {
		if which(expiryOf(row)) {
			txn.Delete(tokenTable, row.UUID())
		}
	}
}

func (r registry) addToken(ctx context.Context, t trust.Token, role trust.Role) error {
	var txn ovsdb.Transaction
	if r.dropTokens(&txn, time.Now().After); r.db.Snapshot().Count(tokenTable)-txn.Len() >= maxTokens {
		return fmt.Errorf("a cluster has at most %d tokens that have not expired; one serves any number of nodes", maxTokens)
	}
	txn.Insert(ovsdb.NewRow(tokenTable, ovsdb.NewUUID(), value(tokenDigest, ovsdb.String(t.Digest())),
		value(tokenRole, ovsdb.String(string(role))), value(tokenExpires, ovsdb.Integer(t.Expires.Unix()))))
	return r.db.Transact(ctx, &txn)
}

func (r registry) findToken(text string) (trust.Token, *ovsdb.Row, error) {
	t, err := trust.ParseToken(text)
	for row := range r.db.Snapshot().Rows(tokenTable) {
		if err == nil && row.Get(tokenDigest).First().Text() == t.Digest() {
			t.Expires = expiryOf(row) // the bearer could have changed its own copy
			return t, row, nil
		}
	}
	return t, nil, err
}

func (r registry) roleOf(token string) trust.Role {
	_, row, _ := r.findToken(token)
	return trust.Role(row.Get(tokenRole).First().Text())
}

func (r registry) checkToken(text string, wanted trust.Role) error {
	const wayOut = `get a new one with "ovngo cluster token"`
	switch t, row, err := r.findToken(text); {
	case err != nil:
		return err
	case time.Now().After(t.Expires):
		return fmt.Errorf("the token expired at %s: %s", stamp(t.Expires), wayOut)
	case row == nil:
		return errors.New("the cluster does not know the token, or has revoked it, as it does whenever a node is removed: " + wayOut)
	case wanted != trust.Member && wanted != trust.Chassis:
		return fmt.Errorf("a node joins as a member or a chassis, not as %.20q", wanted)
	case wanted == trust.Member && r.roleOf(text) != trust.Member:
		return errors.New(`the token is for a chassis only: run "ovngo chassis" with it, or ` + wayOut)
	}
	return nil
}

func isRetired(holder *ovsdb.Row) bool { return !holder.Get(holderRemoval).First().UUID().IsZero() }

// isRemoved is false of a holder that is not known here, which may just have joined.
func (r registry) isRemoved(id ovsdb.UUID) bool {
	return isRetired(r.db.Snapshot().Row(holderTable, id))
}

func (r registry) hasJoined(id ovsdb.UUID) bool {
	return r.db.Snapshot().Row(holderTable, id).Get(holderJoined).First() == ovsdb.Boolean(true)
}

func (r registry) holders() (all []trust.Subject) {
	for row := range r.db.Snapshot().Rows(holderTable) {
		if !isRetired(row) {
			all = append(all, trust.Subject{ID: row.UUID(), Name: row.Get(holderName).First().Text(), Role: trust.Role(row.Get(holderRole).First().Text())})
		}
	}
	return all
}

func (r registry) holderNamed(name string) (trust.Subject, bool) {
	for _, s := range r.holders() {
		if s.Name == name {
			return s, true
		}
	}
	return trust.Subject{}, false
}

func retire(txn *ovsdb.Transaction, id ovsdb.UUID) {
	txn.Update(holderTable, id, value(holderRemoval, ovsdb.Reference(id)))
}

// enrol records a holder, in the place of a former one unless that is zero.
func (r registry) enrol(ctx context.Context, s, former trust.Subject, joined bool) error {
	if r.db.Snapshot().Count(holderTable) >= maxHolders {
		return fmt.Errorf("a cluster issues certificates to at most %d chassis and clients", maxHolders)
	}
	return r.change(ctx, func(txn *ovsdb.Transaction) {
		retire(txn, former.ID)
		txn.Insert(ovsdb.NewRow(holderTable, s.ID, value(holderName, ovsdb.String(s.Name)),
			value(holderRole, ovsdb.String(string(s.Role))), value(holderJoined, ovsdb.Boolean(joined))))
	})
}
