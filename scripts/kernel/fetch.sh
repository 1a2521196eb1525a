#!/usr/bin/env bash
# fetch.sh DIR makes DIR/vmlinuz and DIR/initramfs from the distribution's kernel
# and busybox. Their packages are downloaded and unpacked, never installed.
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin
here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "$1"
out=$(cd "$1" && pwd)

modules=(
  virtio_pci 9pnet_virtio 9p
  veth tun bridge 8021q sctp
  openvswitch vport-geneve vport-vxlan nf_conntrack_netlink
  sch_htb sch_ingress cls_basic cls_matchall act_police
)

if [[ $(dpkg --print-architecture 2>&1) != amd64 ]]; then
  echo "The kernel datapath's tests need Debian or Ubuntu on amd64." >&2
  exit 1
fi

work=$(mktemp -d "$out/work.XXXXXX")
trap 'rm -rf "$work"' EXIT
cd "$work"

# parts lists the versioned kernel packages that its arguments depend on.
parts() {
  apt-cache depends --important "$@" 2>/dev/null | grep -oP 'Depends: \Klinux-(image|modules|binary|base)-\d\S+' || true
}

download() {
  local image
  image=$(parts linux-image-amd64 linux-image-virtual) # Debian's name, and Ubuntu's
  [[ $image ]] || return
  # shellcheck disable=SC2046,SC2086
  apt-get download -qq -o APT::Sandbox::User="$(id -un)" busybox-static $image $(parts $image)
}

echo "Downloading a kernel and busybox with apt-get, to unpack in $out"
if ! download; then # apt's lists are missing or old
  $( ((EUID == 0)) || echo sudo) apt-get update -qq
  download || { echo "Could not download busybox-static and the kernel of linux-image-amd64 or linux-image-virtual." >&2 && exit 1; }
fi

mkdir -p tree/usr/lib root/{busybox,modules}
ln -s usr/lib tree/lib
for package in *.deb; do
  dpkg-deb --fsys-tarfile "$package" | tar -x -C tree --keep-directory-symlink \
    --exclude={sound,gpu,media,wireless,ethernet,scsi,usb,infiniband,iio,staging,comedi}
done
release=$(ls tree/lib/modules)
depmod -b tree "$release"

modprobe -C /dev/null -d tree -S "$release" --show-depends -a "${modules[@]}" |
  awk '$1 == "insmod" && !seen[$2]++ { print $2 }' |
  while read -r file; do
    name=$(basename "${file%.ko*}")
    case $file in
      *.xz) xz -dc "$file" ;;
      *.zst) zstd -qdc "$file" ;;
      *) cat "$file" ;;
    esac >"root/modules/$name.ko"
    echo "$name"
  done >root/modules/order

cp "$(find tree -type f -path '*/bin/busybox')" root/busybox/busybox
cp "$here/init" root/init
cp "$(find tree -type f -name 'vmlinuz*' -print -quit)" "$out/vmlinuz"
(cd root && find . | busybox/busybox cpio -o -H newc -R 0:0 2>/dev/null) >initramfs
mv initramfs "$out/initramfs"
