#!/usr/bin/env bash
# Builds two subnets and a router in a lab, shows a ping pass and an ACL block
# it, and removes the lab. Usage: demo.sh [OVNGO], by default bin/ovngo.
set -euo pipefail

binary=$(realpath -m "${1:-$(dirname "$0")/../bin/ovngo}")
fail() { echo "demo: $*" >&2; exit 1; }

[ -x "$binary" ] || fail "$binary is not built: run \"make demo\""
if [ "$(id -u)" != 0 ]; then
	command -v sudo >/dev/null || fail "a lab needs root, and sudo is not installed: run this as root"
	echo "A lab is made of network namespaces, which need root: continuing with sudo."
	exec sudo -- "$BASH" "$0" "$binary"
fi
command -v ovn-nbctl >/dev/null || fail "ovn-nbctl is missing: install ovn-common"
command -v ping >/dev/null || fail "ping is missing: install iputils-ping"

dir=$(mktemp -d -t ovngo-demo.XXXXXX)
unset OVN_NB_DB OVN_NB_DAEMON OVN_NBCTL_OPTIONS
export OVN_RUNDIR=$dir/ovn

heading() { printf '\n# %s\n' "$*"; }

# show prints a command as it could be typed, and runs it.
show() {
	local word line='$'
	for word; do
		case $word in *[!-[:alnum:]_./:=]*) line+=" '$word'" ;; *) line+=" $word" ;; esac
	done
	echo "$line"
	"$@"
}

ovngo() { "$binary" "$1" "$2" --dir "$dir" "${@:3}"; }
ovn-nbctl() { command ovn-nbctl --timeout=30 "$@"; }

# subnet NAME N PORT makes switch NAME for 10.0.N.0/24, with a guest on PORT.
subnet() {
	show ovn-nbctl ls-add "$1"
	show ovn-nbctl lrp-add router "router-$1" "02:00:00:00:0$2:01" "10.0.$2.1/24"
	show ovn-nbctl lsp-add "$1" "$1-router" -- set Logical_Switch_Port "$1-router" \
		type=router addresses=router "options:router-port=router-$1"
	show ovn-nbctl lsp-add "$1" "$3" -- lsp-set-addresses "$3" "02:00:00:00:0$2:10 10.0.$2.10"
	show ovngo lab plug "$3"
}

heading "Start a private Open vSwitch and ovngo, apart from this machine's network."
echo '$ ovngo lab &'
coproc lab { exec "$binary" lab --dir "$dir"; }
# shellcheck disable=SC2154 # coproc sets it
pid=$lab_PID
stop_lab() {
	kill "$pid" 2>/dev/null || true
	wait "$pid" || true
	rmdir "$dir" 2>/dev/null || true
}
trap stop_lab EXIT
read -r _ <&"${lab[0]}" || fail "the lab did not start"

heading "Make a router and two subnets, with a guest on each."
show ovn-nbctl lr-add router
subnet blue 1 alice
subnet green 2 bob
show ovn-nbctl --wait=hv sync

heading "alice pings bob through the router."
show ovngo lab exec alice -- ping -c 3 -i 0.2 -w 10 10.0.2.10 || fail "the ping did not pass"

heading "An ACL drops ICMP to bob."
show ovn-nbctl --wait=hv acl-add green to-lport 1000 'outport == "bob" && icmp4' drop
# The switch has the new flows. Its datapath may still cache the old verdict.
ovs-appctl -t "$dir/ovs/ovs-vswitchd.ctl" revalidator/purge
output=$(LC_ALL=C show ovngo lab exec alice -- ping -c 3 -i 0.2 -W 1 10.0.2.10) || true
echo "$output"
[[ $output == *' 0 received'* ]] || fail "the ACL did not block the ping"

heading "The ping passed, and then the ACL blocked it. Removing the lab."
