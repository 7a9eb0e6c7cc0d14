# Builds and boots the emulated board. Source it after lib.sh and debian.sh.
# shellcheck shell=bash

# build_module DEBIAN FOLDER: leaves FOLDER/ncc_board.ko.
build_module() {
  mkdir -p "$2"
  cp -p "${root:?}"/tests/board/module/* "$2"
  make -s -j"$(nproc)" -C "$1"/usr/src/linux-headers-*-arm64 M="$2" CROSS_COMPILE=aarch64-linux-gnu- CONFIG_DEBUG_INFO_BTF_MODULES= modules
}

# pack_initramfs DEBIAN MODULE EXECUTABLE FOLDER: leaves FOLDER.cpio.
pack_initramfs() {
  local debian=$1 tree=$4
  rm -rf "$tree"
  mkdir -p "$tree"/{bin,dev,etc,lib,proc,sys,tmp}
  cp "$debian/bin/busybox" "$tree/bin"
  cp "$3" "$tree/bin/ncc-node"
  cp -L "$debian"/lib/aarch64-linux-gnu/{ld-linux-aarch64.so.1,libc.so.6,libm.so.6} \
    "$debian"/usr/lib/aarch64-linux-gnu/libgpiod.so.2 "$tree/lib"
  cp "$2" "$tree"
  cp -r "${root:?}"/tests/board/guest/* "$root/boards" "$tree"
  (cd "$tree" && find . | cpio --quiet -o -H newc -R 0:0) >"$tree.cpio"
}

# add_radios DEBIAN FOLDER: adds ALSA's loopback card and tools to FOLDER.cpio, and SoapySDR over the stand-in for librtlsdr.
add_radios() {
  local debian=$1 tree=$2.radios libraries=usr/lib/aarch64-linux-gnu
  need_packages g++-aarch64-linux-gnu librtlsdr-dev
  rm -rf "$tree"
  mkdir -p "$tree"/{bin,lib,sound,usr/share,"$libraries"}
  cp -L "$debian"/usr/bin/{aplay,arecord} "$tree/bin"
  cp -L "$debian/$libraries"/{libasound.so.2,libSoapySDR.so.0.8,libstdc++.so.6} \
    "$debian/lib/aarch64-linux-gnu/libgcc_s.so.1" "$tree/lib"
  cp -r "$debian/$libraries/SoapySDR" "$tree/$libraries"
  cp -r "$debian/usr/share/alsa" "$tree/usr/share"
  cp "$debian"/lib/modules/*/kernel/sound/{soundcore,core/snd,core/snd-timer,core/snd-pcm,drivers/snd-aloop}.ko "$tree/sound"
  aarch64-linux-gnu-g++ -std=c++17 -O2 -shared -fPIC -idirafter /usr/include -o "$tree/lib/librtlsdr.so.0" \
    "${root:?}/tests/radio/librtlsdr.cpp"
  (cd "$tree" && find . | cpio --quiet -o -H newc -R 0:0) >>"$2.cpio"
}

# boot DEBIAN INITRAMFS SCENARIO LOG: the console goes to LOG.console, and the node's UART to LOG.uart.
# The board's clock counts instructions, 1 ns each, and skips idle time. So a busy host makes a run longer, not different.
# It has one CPU, because in that mode several would take turns and hold each other up.
boot() {
  timeout --kill-after=10 900 qemu-system-aarch64 -M virt -cpu cortex-a53 -m "${memory_mb:-256}" -icount shift=0,sleep=off \
    -nodefaults -display none -nic none -no-reboot -serial "file:$4.uart" \
    -chardev "file,id=console,path=$4.console" -device pci-serial,chardev=console \
    -kernel "$1"/boot/vmlinuz-* -initrd "$2" \
    -append "console=ttyS0 quiet panic=-1 oops=panic nokaslr mitigations=off cryptomgr.notests scenario=$3" </dev/null
}
