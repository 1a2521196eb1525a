package openflow_test

import (
	"context"
	"fmt"
	"log"
	"net/netip"

	"ovngo/openflow"
)

func ExampleFlow() {
	web := openflow.Match{}.
		WithUint(openflow.EthType, 0x0800).
		WithPrefix(openflow.IPv4Dst, netip.MustParsePrefix("10.0.0.0/8")).
		WithUint(openflow.IPProto, 6).
		WithUint(openflow.TCPDst, 80)
	mark := openflow.Load(openflow.Reg(0).Bit(3), openflow.Uint(1))
	fmt.Println(openflow.Flow{Table: 1, Priority: 100, Match: web, Actions: mark.Then(openflow.Resubmit(2))})
	// Output:
	// cookie=0,table=1,priority=100,eth_type=0x800,ip_dst=10.0.0.0/255.0.0.0,nw_proto=6,tcp_dst=80 actions=set_field:0x8/0x8->reg0,resubmit(,2)
}

func ExampleSwitch() {
	sw, err := openflow.NewSwitch(openflow.SwitchConfig{Target: "unix:br0.mgmt"})
	if err != nil {
		log.Fatal(err)
	}
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	go sw.Run(ctx)

	sw.SetFlow(openflow.Flow{Actions: openflow.Output(openflow.PortNormal)})
	sw.Commit(1)
	for status := range sw.Updates() {
		if status.Confirmed >= 1 {
			fmt.Println("installed, except for", status.Refused)
			return
		}
	}
}
