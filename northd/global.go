package northd

import (
	"cmp"
	"strconv"

	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// internalVersion is what a controller with ovn-match-northd-version compares with
// its own. A stock one takes only its own release's, which versionOption can give.
const internalVersion, versionOption = "ovngo", "advertised_northd_version"

// dialectOptions would make a newer stock controller expect registers and
// outputs that these flows do not have, so they never reach SB.
var dialectOptions = []string{"register_consolidation", "arp_ns_explicit_output"}

var (
	northGlobals = reconcile.Share(northbound, nb.NBGlobalTable)
	southGlobals = reconcile.Share(southbound, sb.SBGlobalTable)
	northGlobal  = soleRow(nb.NBGlobalTable)
	southGlobal  = soleRow(sb.SBGlobalTable)
)

func init() {
	once.Each(keepNorthGlobal)
	once.Each(keepSouthGlobal)
}

// soleRow declares a reader for the one row of a table. While there is none, it
// gives the UUID for making it.
func soleRow[R ovsdb.RowID](table ovsdb.TableOf[R]) func(*engine.Run) R {
	rows := engine.NewIndex[struct{}, R](program, table.Name())
	engine.Rows(program, table).Each(func(r *engine.Run, row R) { rows.Add(r, struct{}{}, row) })
	return func(r *engine.Run) R {
		if row, ok := rows.Only(r, struct{}{}); ok {
			return row
		}
		return R(reconcile.Derive(ovsdb.UUID{}, table.Name()))
	}
}

// globalOptions is the user's options, with those by which northd tells of itself.
func globalOptions(r *engine.Run) ovsdb.Value {
	options := nb.NBGlobalColumns.Options.From(northGlobal(r).Options(r))
	for _, key := range []string{macPrefixKey, monitorMACKey} {
		if northGlobal(r).Options(r).Get(key) == "" {
			options = withSiteAddress(r, options, key)
		}
	}
	options = withKey(options, "max_tunid", strconv.Itoa(keySpaceOf(r).datapaths))
	return withKey(options, "northd_internal_version", cmp.Or(northGlobal(r).Options(r).Get(versionOption), internalVersion))
}

func withSiteAddress(r *engine.Run, options ovsdb.Value, key string) ovsdb.Value {
	return withKey(options, key, formatSiteAddress(key, siteAddresses.Get(r, key)))
}

func keepNorthGlobal(r *engine.Run, _ struct{}) {
	northGlobals.Require(r, northGlobal(r), globalOptions(r))
	northGlobals.Set(r, northGlobal(r), globalOptions(r))
}

// keepSouthGlobal copies nb_cfg in the same transaction as the changes that it numbers.
func keepSouthGlobal(r *engine.Run, _ struct{}) {
	options := withSiteAddress(r, withSiteAddress(r, globalOptions(r), macPrefixKey), monitorMACKey).Datum
	for _, key := range dialectOptions {
		options = options.Without(ovsdb.String(key))
	}
	values := []ovsdb.Value{
		sb.SBGlobalColumns.NBCfg.To(northGlobal(r).NBCfg(r)),
		sb.SBGlobalColumns.IPsec.To(northGlobal(r).IPsec(r)),
		{Column: sb.SBGlobalColumns.Options.Column, Datum: options},
	}
	southGlobals.Require(r, southGlobal(r), values...)
	southGlobals.Set(r, southGlobal(r), values...)
}
