# Shared by the scripts: source it, do not run it.
# shellcheck shell=bash

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
artifacts=$root/artifacts
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1

fail() {
  echo "${0##*/}: $*" >&2
  exit 1
}

as_root() {
  if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs whichever of the named Debian packages are missing.
need_packages() {
  local package missing=()
  for package in "$@"; do
    [ "$(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    -o DPkg::Lock::Timeout=300 "${missing[@]}" >/dev/null
}

# publish x64|x64-v2|x64-v4|arm64: builds artifacts/linux-BUILD/ncc-node. Warnings, those of the trimmer too, are errors.
# Plain x64 is x86-64-v3, which has AVX2. The level below it has no AVX, and the one above has AVX-512.
publish() {
  local options=()
  [[ $1 != x64-* ]] || options=("-p:IlcInstructionSet=x86-64-${1#x64-}")
  need_packages clang zlib1g-dev
  if [ "$1" = arm64 ] && [ "$(uname -m)" != aarch64 ]; then
    need_packages lld gcc-aarch64-linux-gnu libc6-dev-arm64-cross binutils-aarch64-linux-gnu
    options=(-p:LinkerFlavor=lld -p:ObjCopyName=aarch64-linux-gnu-objcopy)
  fi
  dotnet publish "$root/src/Ncc.Embedded" -c Release -r "linux-${1%-*}" -o "$artifacts/linux-$1" -v quiet "${options[@]}"
}

# Runs an ARM64 executable as the oldest CPU that is supported.
on_cortex_a53() {
  qemu-aarch64 -cpu cortex-a53 -L /usr/aarch64-linux-gnu "$@"
}

# publish_for_this_cpu PROJECT: builds into artifacts/native with every instruction set of this machine, AVX-512 included.
publish_for_this_cpu() {
  need_packages clang zlib1g-dev
  dotnet publish "$root/$1" -c Release --use-current-runtime -p:IlcInstructionSet=native -o "$artifacts/native" -v quiet
}
