#!/bin/sh
# Installs and enables ncc-node at a card's first boot, with no network. It runs from a folder on the boot partition that
# also holds the package and node.json, started by the kernel's command line or by cloud-init: see docs/getting-started.md.
set -eu
folder=$(cd "$(dirname "$0")" && pwd)
exec >"$folder/first-boot.log" 2>&1

# First, so that the next boot is an ordinary one even if this fails. Imager's own script may have taken half of our word.
sed -i -E 's/ systemd\.(run[a-z_]*=[^ \r]*|unit=kernel-command-line\.target)//g; s/ [^ ]*first-boot\.sh"//' \
  "$folder/../cmdline.txt"

dpkg --force-confdef --force-confold --install "$folder"/*.deb
install -m 644 -t /etc/ncc-node "$folder"/*.json
units=ncc-node.service
if [ -e "$folder/mosquitto_pub" ]; then
  # Everyone can read the boot partition, so the password does not stay there. A line from Windows ends in a stray return.
  tr -d '\r' <"$folder/mosquitto_pub" >/etc/ncc-node/mosquitto_pub
  sync
  rm "$folder/mosquitto_pub"
  units="$units ncc-node-mqtt.service"
fi
ncc-node doctor --config /etc/ncc-node/node.json || true
# No reboot follows cloud-init, so the units are started too.
# shellcheck disable=SC2086 # A list of words.
systemctl enable --now --no-block $units
