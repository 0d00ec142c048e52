#!/usr/bin/env bash
# Runs C tests on the AVX-512 kernels without such a processor, which qemu cannot emulate: boots
# Linux on the Skylake-X of Bochs. Too slow for CI. Usage: avx512_in_bochs.sh test_NAME...
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"

(($# > 0)) || fail "name the tests to run, such as test_instruction_sets"
need_apt bochs bochsbios bochs-term vgabios isolinux syslinux-common xorriso cpio busybox-static \
  libcmocka-dev
build_library_with -DBUILD_TESTING=ON

kernel=$SCRATCH/vmlinuz
if [[ ! -f $kernel ]]; then
  cd "$(fresh_directory kernel)"
  apt-get -qq download "$(apt-cache depends linux-image-cloud-amd64 | awk '/Depends/ { print $2 }')"
  dpkg-deb --fsys-tarfile linux-image-*.deb | tar -xO --wildcards './boot/vmlinuz-*' >vmlinuz
  mv vmlinuz "$kernel"
fi

cd "$(fresh_directory bochs)"
mkdir -p root/{bin,proc,tmp,dev} disc/isolinux "root/$ROOT/tests"
cp "$(command -v busybox)" root/bin
cp -r "$ROOT/tests/c" "root/$ROOT/tests"
for name in "$@"; do
  cp "$BUILD/tests/$name" root/bin
  ldd "$BUILD/tests/$name" | grep -o '/[^ ]*' | xargs cp -L --parents -t root
done
cat >root/init <<INIT
#!/bin/busybox sh
/bin/busybox --install -s /bin
mount -t proc proc /proc
mount -t devtmpfs dev /dev
export LD_LIBRARY_PATH=$BUILD
cd $ROOT/tests/c
outcome=passed
grep -q avx512vl /proc/cpuinfo || outcome=failed
for name in $*; do \$name || outcome=failed; done
echo "guest: \$outcome"
sleep 1
poweroff -f
INIT
chmod +x root/init

(cd root && find . | cpio --quiet -o -H newc) >disc/initrd
cp "$kernel" disc
cp /usr/lib/ISOLINUX/isolinux.bin /usr/lib/syslinux/modules/bios/ldlinux.c32 disc/isolinux
# Bochs misreports the size of the compacted XSAVE area, for which Linux would turn AVX off.
echo "default /vmlinuz initrd=/initrd console=ttyS0,115200 quiet mitigations=off cryptomgr.notests" \
  "clearcpuid=xsaves,xsavec" >disc/isolinux/isolinux.cfg
quietly xorriso -as mkisofs -o disc.iso -b isolinux/isolinux.bin -no-emul-boot -boot-load-size 4 \
  -boot-info-table disc

cat >bochsrc <<'SETTINGS'
cpu: model=corei7_skylake_x, ips=200000000
megs: 1024
ata0-master: type=cdrom, path=disc.iso, status=inserted
boot: cdrom
com1: enabled=1, mode=file, dev=serial.log
display_library: term
sound: driver=dummy
speaker: enabled=0
panic: action=fatal
log: bochs.log
SETTINGS
echo continue >debugger.rc
TERM=vt100 bochs -q -f bochsrc -rc debugger.rc >console.log 2>&1 </dev/null || true
cat serial.log
grep -q 'guest: passed' serial.log || fail "the tests did not pass; see $PWD"
