#!/usr/bin/env bash
# Installs the Debian or Ubuntu packages that the demo, the tests and the
# benchmark need. No service is started, and none that it installs is enabled.
# With the argument "kernel", it adds those of the virtual machine.
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin

# Each program that is needed, and its package.
declare -A packages=(
  [ovs-vswitchd]=openvswitch-switch
  [ovn-nbctl]=ovn-common
  [ovn-northd]=ovn-central
  [ovn-controller]=ovn-host
  [ovn-ic]=ovn-ic
  [ovn-controller-vtep]=ovn-controller-vtep
  [vtep-ctl]=openvswitch-vtep
  [ethtool]=ethtool
  [ip]=iproute2
  [ping]=iputils-ping
  [setpriv]=util-linux
  [openssl]=openssl
  [dhclient]=isc-dhcp-client
  [dhcpd]=isc-dhcp-server
  [dig]=bind9-dnsutils
  [rdisc6]=ndisc6
  [nft]=nftables
)
if [[ ${1-} == kernel ]]; then
  packages+=([qemu-system-x86_64]=qemu-system-x86 [depmod]=kmod [xz]=xz-utils [zstd]=zstd)
fi

missing=()
for program in "${!packages[@]}"; do
  command -v "$program" >/dev/null || missing+=("${packages[$program]}")
done
/usr/bin/python3 -c 'import ovsdbapp' 2>/dev/null || missing+=(python3-ovsdbapp)
[[ -e /usr/share/ovn/ovn-ic-sb.ovsschema ]] || missing+=(ovn-ic-db)
((${#missing[@]})) || exit 0

if ! command -v apt-get >/dev/null; then
  echo "Install your system's equivalents of these Debian packages: ${missing[*]}" >&2
  exit 1
fi
if ((EUID != 0)); then
  echo "These packages are missing, and installing them needs sudo: ${missing[*]}"
  exec sudo "$0" "$@"
fi
echo "Installing with apt-get, starting no service: ${missing[*]}"

# A package's scripts ask policy-rc.d before they start a service; 101 forbids it.
policy=/usr/sbin/policy-rc.d
saved=$policy.before-ovngo

finish() {
  rm -f "$policy"
  if [[ -e $saved || -L $saved ]]; then mv "$saved" "$policy"; fi
  # Only what this run brought: services that were there before are the user's.
  for file in $(dpkg-query --listfiles "${missing[@]}" 2>/dev/null); do
    case $file in
      */systemd/system/ov[sn]*.service | */systemd/system/openvswitch*.service)
        rm -f /etc/systemd/system/*.target.wants/"${file##*/}"
        ;;
      /etc/init.d/ov[sn]* | /etc/init.d/openvswitch* | /etc/init.d/isc-dhcp-server)
        update-rc.d "${file##*/}" disable
        ;;
    esac
  done
}

if [[ ! -e $saved && (-e $policy || -L $policy) ]]; then mv "$policy" "$saved"; fi
trap finish EXIT
printf '#!/bin/sh\nexit 101\n' >"$policy"
chmod 755 "$policy"

export DEBIAN_FRONTEND=noninteractive NEEDRESTART_SUSPEND=1
apt-get update -qq
apt-get install -qq --no-install-recommends "${missing[@]}"
