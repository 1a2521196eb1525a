package northd

import (
	"cmp"

	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

var (
	switchPortStatus = reconcile.Share(northbound, nb.LogicalSwitchPortTable)
	// chassisProgress is the distinct values of nb_cfg that chassis have reached.
	chassisProgress = engine.NewIndex[struct{}, int64](program, "progress of chassis")
	arrivalTimes    = engine.NewIndex[int64, int64](program, "times of progress")
)

func init() {
	program.Follow(sb.ChassisTable.Table)
	once.Each(reportSouthboundProgress)
	once.Each(reportChassisProgress)
	engine.Rows(program, sb.ChassisPrivateTable).Each(listProgress)
	switchPorts.Each(reportPortUp)
}

// awaited reports whether the next write to SB will be followed by one to sb_cfg.
func awaited(r *engine.Run) bool { return northGlobal(r).NBCfg(r) != northGlobal(r).SBCfg(r) }

// reportSouthboundProgress is what "ovn-nbctl --wait=sb" waits for.
func reportSouthboundProgress(r *engine.Run, _ struct{}) {
	global, columns, reached := northGlobal(r), &nb.NBGlobalColumns, southGlobal(r).NBCfg(r)
	if global.SBCfg(r) == reached {
		return
	}
	started, _ := clock.Get(r, stepStarted)
	written, _ := clock.Get(r, southboundWritten)
	northGlobals.Set(r, global, columns.SBCfg.To(reached), columns.NBCfgTimestamp.To(started), columns.SBCfgTimestamp.To(written))
}

// listProgress leaves out a chassis of another zone, which runs no controller here.
func listProgress(r *engine.Run, c sb.ChassisPrivate) {
	if !boolOption(r, sb.ChassisColumns.OtherConfig, c.Chassis(r), remoteFlag, false) {
		chassisProgress.Add(r, struct{}{}, c.NBCfg(r))
		arrivalTimes.Add(r, c.NBCfg(r), c.NBCfgTimestamp(r))
	}
}

// reportChassisProgress is what "ovn-nbctl --wait=hv" waits for: the slowest chassis.
func reportChassisProgress(r *engine.Run, _ struct{}) {
	global, reached := northGlobal(r), southGlobal(r).NBCfg(r)
	if slowest, count := chassisProgress.Least(r, struct{}{}, cmp.Compare); count > 0 {
		reached = min(reached, slowest)
	}
	if global.HVCfg(r) == reached {
		return
	}
	last, _ := arrivalTimes.Least(r, reached, func(a, b int64) int { return cmp.Compare(b, a) })
	northGlobals.Set(r, global, nb.NBGlobalColumns.HVCfg.To(reached), nb.NBGlobalColumns.HVCfgTimestamp.To(last))
}

// up holds once a port's chassis has installed its flows. Another zone's does not tell.
func (p switchPort) up(r *engine.Run) bool {
	installed, _ := p.binding.Up(r)
	return p.isRouter(r) || (installed || p.is(r, remotePort)) && !p.binding.Chassis(r).IsZero()
}

func reportPortUp(r *engine.Run, p switchPort) {
	switchPortStatus.Set(r, p.row, switchPortColumns.Up.To(p.up(r)))
}
