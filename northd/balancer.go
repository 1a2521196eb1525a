package northd

import (
	"ovngo/internal/reconcile"
	"ovngo/schema/sb"
)

// Balancers refer to datapath groups, which are all replaced by this northd's own.
func init() { reconcile.Own(southbound, sb.LoadBalancerTable) }
