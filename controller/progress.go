package controller

import (
	"strconv"

	"ovngo/controller/internal/vswitch"
	"ovngo/internal/engine"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

var (
	globalRows = engine.Rows(program, sb.SBGlobalTable)
	global     = engine.NewIndex[only, sb.SBGlobal](program, "SB_Global")

	// unfinished is set while the flows fall short of the Southbound database
	// for want of something that Open vSwitch has yet to make.
	unfinished = engine.NewSet[only](program, "unfinished")

	// installedCfg is the last nb_cfg whose flows the switch has confirmed.
	installedCfg = newSingle[int64]("installed nb_cfg")
	// reportAfter, unless zero, is the moment until which the operator has that report held back.
	reportAfter = newSingle[int64]("delay of nb_cfg")
)

func init() {
	globalRows.Each(readGlobal)
	installedCfg.each(reportProgress)
	thisHost.each(reportStart)
}

func readGlobal(r *engine.Run, row sb.SBGlobal) { global.Add(r, only{}, row) }

// requestedCfg returns the nb_cfg that the wanted flows fulfil, if they fulfil it.
func requestedCfg(r *engine.Run) (int64, bool) {
	row, ok := global.Only(r, only{})
	return row.NBCfg(r), ok && !unfinished.Has(r, only{})
}

// reportProgress is what ovn-nbctl --wait=hv waits for.
func reportProgress(r *engine.Run, _ only) {
	if moment := reportAfter.get(r); moment != 0 && !hasPassed(r, moment) {
		return
	}
	cfg := installedCfg.get(r)
	if row, ok := privateByName.Only(r, setting(r, keySystemID)); ok && row.NBCfg(r) != cfg {
		sbWrites.Add(r, reportCfg{row, cfg})
		return // the bridge's copy can wait until the one that others wait for is written
	}
	setBridgeID(r, vswitch.SetBridgeID{Key: "ovn-nb-cfg", Value: strconv.FormatInt(cfg, 10), Stamp: true})
}

func reportStart(r *engine.Run, _ only) {
	if moment := thisHost.get(r).startedAt; moment != 0 {
		setBridgeID(r, vswitch.SetBridgeID{Key: "ovn-startup-ts", Value: strconv.FormatInt(moment, 10)})
	}
}

type reportCfg struct {
	row sb.ChassisPrivate
	cfg int64
}

func (w reportCfg) addTo(t *ovsdb.Transaction, nowMillis int64) {
	c := &sb.ChassisPrivateColumns
	t.Update(sb.ChassisPrivateTable.Table, w.row.UUID(), c.NBCfg.To(w.cfg), c.NBCfgTimestamp.To(nowMillis))
}
