package controller

import (
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/schema/sb"
)

var switchMeters = engine.NewIndex[uint32, openflow.Meter](program, "OpenFlow meters")

// controllerMeter returns the meter for the packets that a flow sends to the controller, or zero.
func controllerMeter(r *engine.Run, row sb.LogicalFlow) uint32 {
	if meter, _ := row.ControllerMeter(r); meter != "" {
		problems.Report(r, sb.LogicalFlowColumns.ControllerMeter.Column, row.UUID(), "meters are not implemented, so %q limits nothing", meter)
	}
	return 0
}
