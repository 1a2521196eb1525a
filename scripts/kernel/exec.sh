#!/usr/bin/env bash
# exec.sh IMAGE PROGRAM ARG... runs a static program as root in a virtual machine
# booted from what fetch.sh made, and exits with its status. It suits go test -exec.
#
# The machine has no network device. It can read /usr, the present directory and
# the binary that OVNGO names, and can write only to a temporary directory.
set -euo pipefail
image=$1 program=$2
shift 2

job=$(mktemp -d)
trap 'rm -rf "$job"' EXIT
cp "$program" "$job/program"
cp "${OVNGO:?must name the ovngo binary}" "$job/ovngo"
mkdir "$job/etc"
echo root:x:0:0::/:/bin/sh >"$job/etc/passwd"
echo root:x:0: >"$job/etc/group"
for file in alternatives iproute2 ld.so.cache protocols services ssl/openssl.cnf; do
  if [[ -e /etc/$file ]]; then cp -dR --parents "/etc/$file" "$job"; fi
done
{
  printf 'PATH=/usr/sbin:/usr/bin OVNGO=/job/ovngo exec /job/program'
  for word in "$@"; do printf " '%s'" "${word//\'/\'\\\'\'}"; done
  echo
} >"$job/run"

share() { echo "local,mount_tag=$1,path=${2//,/,,},security_model=none,multidevs=remap"; }

# With -icount, the machine's clock advances a nanosecond for each instruction, so
# its rates and timers do not depend on how slow or busy the real machine is.
timeout --foreground 1h qemu-system-x86_64 -accel tcg -icount shift=0 -smp 1 -m 2G \
  -nodefaults -nic none -display none -serial stdio -no-reboot \
  -kernel "$image/vmlinuz" -initrd "$image/initramfs" \
  -append 'console=ttyS0 quiet panic=-1 mitigations=off tsc=reliable cryptomgr.notests init_on_alloc=0' \
  -virtfs "$(share usr /usr),readonly=on" \
  -virtfs "$(share package "$PWD"),readonly=on" \
  -virtfs "$(share job "$job")" </dev/null

if [[ ! -s $job/status ]]; then
  echo "The virtual machine stopped before $program ended." >&2
  exit 1
fi
exit "$(<"$job/status")"
