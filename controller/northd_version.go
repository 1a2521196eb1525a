package controller

import (
	"strings"

	"ovngo/internal/engine"
	"ovngo/schema/sb"
)

const keyMatchVersion = "ovn-match-northd-version"

// held is set while the controller must leave the switch and both databases as they are.
var held = engine.NewSet[only](program, "held")

func init() { system.each(matchNorthdVersion) }

// matchNorthdVersion accepts the two northds whose every flow this controller runs.
func matchNorthdVersion(r *engine.Run, _ only) {
	if !boolSetting(r, keyMatchVersion, false) {
		return
	}
	row, ok := global.Only(r, only{})
	if version := row.Options(r).Get("northd_internal_version"); ok && version != "ovngo" && !strings.HasPrefix(version, "23.03.") {
		problems.Report(r, sb.SBGlobalColumns.Options.Column, row.UUID(),
			"northd's version %q is neither ovngo nor 23.03, and %s is true: this chassis changes nothing while the versions mismatch", version, keyMatchVersion)
		held.Add(r, only{})
	}
}
