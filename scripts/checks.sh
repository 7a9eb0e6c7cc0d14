# Shared by the scripts that test the published node: source it after lib.sh.
# shellcheck shell=bash

# Sets $node to the executable for this machine, and publishes it if it is not there.
find_node() {
  local architecture=x64
  [ "$(uname -m)" != aarch64 ] || architecture=arm64
  node=${NODE:-$artifacts/linux-$architecture/ncc-node}
  [ -x "$node" ] || publish $architecture
}

# Sets $scratch to a new folder. At the end it goes, and so does every job that the script left running.
make_scratch() {
  scratch=$(mktemp -d)
  trap clean_up EXIT
}

clean_up() {
  local job
  for job in $(jobs -p); do
    kill -KILL "$job" 2>/dev/null || true
    wait "$job" 2>/dev/null || true
  done
  rm -rf "$scratch"
}

# end SIGNAL PID: ends a job of this script.
end() {
  kill "-$1" "$2"
  wait "$2" 2>/dev/null || true
}

# check CLAIM COMMAND…: the command must succeed. Its output is shown only if it does not.
check() {
  local claim=$1 output
  shift
  output=$("$@" 2>&1) || fail "not so: $claim${output:+$'\n'$output}"
  echo "ok: $claim"
}

# eventually CLAIM COMMAND…: the same, for a command that may take a minute to come true.
eventually() {
  local deadline=$((SECONDS + 60))
  while ! "${@:2}" >/dev/null 2>&1; do
    [ $SECONDS -lt $deadline ] || { check "$@" && return; }
    sleep 0.1
  done
  echo "ok: $1"
}

# unpack PACKAGE PROGRAM…: puts programs of a Debian package into $unpacked. Installing it would start a server.
unpacked=$artifacts/unpacked/usr/bin
unpack() {
  local folder=$artifacts/unpacked programs=("${@:2}")
  [ ! -x "$unpacked/${programs[-1]}" ] || return 0
  mkdir -p "$folder"
  apt-cache show "$1" >/dev/null 2>&1 || as_root apt-get update -qq
  (cd "$folder" && apt-get download -qq -o APT::Sandbox::User="$(id -un)" "$1")
  dpkg-deb --fsys-tarfile "$folder/$1"_*.deb | tar -x -C "$folder" "${programs[@]/#/./usr/bin/}"
  rm "$folder/$1"_*.deb
}
