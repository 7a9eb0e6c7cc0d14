# Fetches and unpacks Debian's ARM64 kernel and the few packages that the emulated board needs. Source it after lib.sh.
# shellcheck shell=bash

# private_apt STATE ARCHITECTURE PROGRAM …: apt with lists of its own, so that the host's stay as they are.
private_apt() {
  local state=$1/$2 architecture=$2 program=$3
  shift 3
  mkdir -p "$state/lists/partial" "$state/cache/archives/partial"
  touch "$state/status"
  "$program" -qq -o APT::Architecture="$architecture" -o APT::Architectures="$architecture" -o APT::Sandbox::User="$(id -un)" \
    -o Acquire::Retries=3 -o Dir::State::lists="$state/lists" -o Dir::State::status="$state/status" \
    -o Dir::Cache="$state/cache" "$@"
}

# dependency STATE PACKAGE PATTERN: the first dependency of an ARM64 package whose name matches.
dependency() {
  private_apt "$1" arm64 apt-cache show --no-all-versions "$2" | sed -n 's/^Depends: //p' | grep -oE "$3" | sed -n 1p
}

# fetch_debian FOLDER: leaves the unpacked packages in FOLDER, and does nothing if they are there.
fetch_debian() {
  local folder=$1 state=$1.apt host architecture image headers kbuild package
  local packages=(busybox-static libc6 libgpiod2 alsa-utils libasound2 libasound2-data
    libsoapysdr0.8 soapysdr0.8-module-rtlsdr libstdc++6 libgcc-s1)
  [ "$(cat "$folder/complete" 2>/dev/null)" != "${packages[*]}" ] || return 0
  echo "Fetching Debian's ARM64 kernel"
  rm -rf "$folder" "$state"
  mkdir -p "$folder" "$state/debs"
  host=$(dpkg --print-architecture)
  for architecture in arm64 "$host"; do
    private_apt "$state" "$architecture" apt-get update || echo "Some package lists are missing; trying with the rest." >&2
  done
  image=$(dependency "$state" linux-image-arm64 'linux-image-[0-9][^ ,]*') || fail "apt offers no linux-image-arm64."
  headers=${image/image/headers}
  kbuild=$(dependency "$state" "$headers" 'linux-kbuild-[^ ,]*')
  (
    cd "$state/debs" || exit
    private_apt "$state" arm64 apt-get download "$image" "$headers" "${headers%-arm64}-common" "${packages[@]}"
    private_apt "$state" "$host" apt-get download "$kbuild"
  )
  for package in "$state"/debs/*.deb; do
    dpkg-deb --fsys-tarfile "$package" | tar -x -C "$folder" --exclude='*.dtb' --exclude=./usr/share/{doc,locale,man,sounds} \
      --exclude=./lib/modules/\*/kernel/{arch,crypto,drivers,fs,lib,net}
  done
  sed -i "s|/usr/src/|$folder/usr/src/|" "$folder/usr/src/$headers/Makefile"
  rm -rf "$state"
  echo "${packages[*]}" >"$folder/complete"
}
