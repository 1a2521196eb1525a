package remote

import (
	"testing"

	"github.com/go-logr/logr"
	"github.com/ovn-kubernetes/libovsdb/client"
	"github.com/ovn-kubernetes/libovsdb/model"
	libovsdb "github.com/ovn-kubernetes/libovsdb/ovsdb"

	"ovngo/schema/nb"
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
}

func TestLibovsdb(t *testing.T) {
	s := serveDatabase(t, openDatabase(t, "", nb.Schema), ServerOptions{})
	models := must(model.NewClientDBModel("OVN_Northbound",
		map[string]model.Model{"Logical_Switch": &logicalSwitch{}, "Logical_Switch_Port": &switchPort{}}))
	c := must(client.NewOVSDBClient(models, client.WithEndpoint(s.remote), client.WithLeaderOnly(true), client.WithLogger(new(logr.Discard()))))
	ctx := t.Context()
	check(t, c.Connect(ctx))
	defer c.Close()
	must(c.MonitorAll(ctx))
	check(t, c.Echo(ctx))
	commit := func(operations []libovsdb.Operation, err error) error {
		check(t, err)
		_, err = libovsdb.CheckOperationResults(must(c.Transact(ctx, operations...)), operations)
		return err
	}

	create := must(c.Create(&switchPort{UUID: "p", Name: "p1"}))
	check(t, commit(append(create, must(c.Create(&logicalSwitch{Name: "blue", Ports: []string{"p"}}))...), nil))
	port := &switchPort{Name: "p1"}
	check(t, c.Get(ctx, port))
	port.Up = new(true)
	check(t, commit(c.Where(port).Update(port, &port.Up)))
	var switches []logicalSwitch
	check(t, c.List(ctx, &switches))
	blue := &switches[0]
	check(t, commit(c.Where(blue).Mutate(blue, model.Mutation{Field: &blue.ExternalIDs, Mutator: "insert", Value: map[string]string{"k": "v"}})))
	port, blue = &switchPort{UUID: port.UUID}, &logicalSwitch{UUID: blue.UUID}
	check(t, c.Get(ctx, port))
	check(t, c.Get(ctx, blue))
	if port.Up == nil || !*port.Up || blue.ExternalIDs["k"] != "v" || len(blue.Ports) != 1 {
		t.Errorf("the cache has %+v and %+v", port, blue)
	}
	if err := commit(c.Where(port).Delete()); err == nil {
		t.Error("a port in use was deleted")
	}
	check(t, commit(c.Where(blue).Delete()))
	if err := c.Get(ctx, port); err == nil {
		t.Error("the port outlived its switch")
	}
}
