package clients

import (
	"errors"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/cenkalti/backoff/v4"
	"github.com/go-logr/logr"
	"github.com/ovn-kubernetes/libovsdb/client"
	"github.com/ovn-kubernetes/libovsdb/model"
	"github.com/ovn-kubernetes/libovsdb/ovsdb"
)

type logicalSwitch struct {
	UUID        string            `ovsdb:"_uuid"`
	Name        string            `ovsdb:"name"`
	Ports       []string          `ovsdb:"ports"`
	ExternalIDs map[string]string `ovsdb:"external_ids"`
}

type switchPort struct {
	UUID string `ovsdb:"_uuid"`
	Name string `ovsdb:"name"`
	Up   *bool  `ovsdb:"up"`
	// libovsdb refuses a server that lacks any column of its model, and this one is new in 26.03.
	HealthChecks []string `ovsdb:"health_checks"`
}

// A goClient is set up as ovn-kubernetes sets up its own.
type goClient struct {
	*central
	db client.Client
}

func connectLibovsdb(c *central) goClient {
	tables, err := model.NewClientDBModel("OVN_Northbound", map[string]model.Model{
		"Logical_Switch": &logicalSwitch{}, "Logical_Switch_Port": &switchPort{},
	})
	c.must(err)
	db, err := client.NewOVSDBClient(tables, client.WithEndpoint("unix:"+c.socket("nb")), client.WithLeaderOnly(true),
		client.WithReconnect(time.Minute, backoff.NewConstantBackOff(20*time.Millisecond)), client.WithLogger(new(logr.Discard())))
	c.must(err)
	c.must(db.Connect(c.ctx))
	c.Cleanup(db.Close)
	c.must(db.Echo(c.ctx))
	_, err = db.MonitorAll(c.ctx)
	c.must(err)
	return goClient{c, db}
}

func (g goClient) built(operations []ovsdb.Operation, err error) []ovsdb.Operation {
	g.Helper()
	g.must(err)
	return operations
}

// transact returns the server's refusal, as libovsdb's own type for it.
func (g goClient) transact(parts ...[]ovsdb.Operation) error {
	g.Helper()
	operations := slices.Concat(parts...)
	results, err := g.db.Transact(g.ctx, operations...)
	g.must(err)
	refusals, err := ovsdb.CheckOperationResults(results, operations)
	if len(refusals) > 0 {
		return refusals[0]
	}
	return err
}

// cachedSwitch returns the only switch.
func (g goClient) cachedSwitch() *logicalSwitch {
	g.Helper()
	var all []*logicalSwitch
	if g.must(g.db.List(g.ctx, &all)); len(all) != 1 {
		g.Fatalf("the cache has %d switches", len(all))
	}
	return all[0]
}

func (g goClient) cachedPort(name string) *switchPort {
	port := &switchPort{Name: name}
	if g.db.Get(g.ctx, port) != nil {
		return nil
	}
	return port
}

func (g goClient) addPort(name string) error {
	g.Helper()
	blue := g.cachedSwitch()
	return g.transact(g.built(g.db.Create(&switchPort{UUID: "port", Name: name})),
		g.built(g.db.Where(blue).Mutate(blue, model.Mutation{Field: &blue.Ports, Mutator: ovsdb.MutateOperationInsert, Value: []string{"port"}})))
}

// addSwitch guards with a wait, because the schema lets switches share a name.
func (g goClient) addSwitch(name string) error {
	g.Helper()
	s := &logicalSwitch{Name: name, ExternalIDs: map[string]string{"a": "1", "b": "2"}}
	named := g.db.WhereAll(s, model.Condition{Field: &s.Name, Function: ovsdb.ConditionEqual, Value: name})
	return g.transact(g.built(named.Wait(ovsdb.WaitConditionNotEqual, new(0), s, &s.Name)), g.built(g.db.Create(s)))
}

func TestLibovsdb(t *testing.T) {
	g := connectLibovsdb(startCentral(t))
	g.must(g.addSwitch("blue"))
	g.must(g.addPort("a"))
	if err := g.addSwitch("blue"); !errors.As(err, new(*ovsdb.TimedOut)) {
		t.Errorf("a second switch of one name: %v", err)
	}
	if err := g.addPort("a"); !errors.As(err, new(*ovsdb.ConstraintViolation)) {
		t.Errorf("a second port of one name: %v", err)
	}
	g.await("northd to mark the port down", func() bool {
		port := g.cachedPort("a")
		return port != nil && port.Up != nil && !*port.Up
	})

	g.prints("ovn-nbctl remove Logical_Switch blue external_ids a -- set Logical_Switch blue external_ids:b=3 external_ids:c=4", "")
	g.await("the map to change", func() bool { return maps.Equal(g.cachedSwitch().ExternalIDs, map[string]string{"b": "3", "c": "4"}) })

	g.restart()
	g.prints("ovn-nbctl lsp-del a -- lsp-add blue b", "")
	g.await("a reconnection", func() bool { return g.db.Connected() && g.cachedPort("a") == nil && g.cachedPort("b") != nil })
	g.must(g.addPort("c"))
	want := []string{g.cachedPort("b").UUID, g.cachedPort("c").UUID}
	if got := g.cachedSwitch().Ports; !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
		t.Errorf("the switch has ports %v, want %v", got, want)
	}

	blue := g.cachedSwitch()
	blue.Name = "green"
	g.must(g.transact(g.built(g.db.Where(blue).Update(blue, &blue.Name))))
	if got := g.cachedSwitch().Name; got != "green" {
		t.Errorf("right after an update the cache has the name %q", got)
	}
	if err := g.transact(g.built(g.db.Where(g.cachedPort("c")).Delete())); !errors.As(err, new(*ovsdb.ReferentialIntegrityViolation)) {
		t.Errorf("deleting a port in use: %v", err)
	}
	g.must(g.transact(g.built(g.db.Where(g.cachedSwitch()).Delete())))
	if port := g.cachedPort("c"); port != nil {
		t.Errorf("a port outlived its switch: %+v", port)
	}
}
