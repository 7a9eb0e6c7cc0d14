#!/bin/bash
# Runs on the emulated board once first-boot.sh has, and powers it off.
set -eu
exec >/dev/console 2>&1
# shellcheck source=tests/board/guest/steps.sh
. /steps.sh
unset "${!NCC_@}"
profile=/etc/ncc-node/node.json
metrics=/run/ncc-node/ncc-node.prom

finish() {
  if [ $? = 0 ]; then
    echo "scenario passed"
  else
    tail -n 8 /boot/firmware/ncc-node/first-boot.log
    journalctl -q -n 30 --no-pager -u 'ncc-node*'
  fi
  systemctl --force --force poweroff
}
trap finish EXIT

property() { systemctl show --value --property "$1" "${2:-ncc-node}"; }
is() { [ "$(property "$1")" = "$2" ]; }
logged() { journalctl -q -u ncc-node | grep -q "$1"; }
status_line() { grep "^$1:" "/proc/$(property MainPID)/status" | cut -f2; }
report_is_readable() { [ "$(stat -c %a /run/ncc-node/report.html 2>&1)" = 644 ]; }
retains() { [ "$(mosquitto_sub -h 127.0.0.1 -u sensor -P 'open sesame' -t 'ncc/roof%201/state' -C 1 -W 1 2>&1)" = "$1" ]; }

# says STATE REASON SECONDS: on the lines, in the metrics and on the broker.
says() {
  check "the lines say $1 $2" within "$3" leds_show "$1"
  check "so do the metrics" within 2 grep -qs "^ncc_sensing.* $([ "$1" = fault ] && echo 0 || echo 1)\$" $metrics
  check "and the broker" within 3 retains "$1"
}

start_broker() {
  echo 'sensor:open sesame' >/run/passwords
  mosquitto_passwd -U /run/passwords
  printf 'listener 1883 127.0.0.1\nuser root\npassword_file /run/passwords\n' >/run/mosquitto.conf
  mosquitto -c /run/mosquitto.conf >/dev/null 2>&1 &
}

check "first boot takes itself off the command line" [ "$(cat /boot/firmware/cmdline.txt)" = "console=tty1 rootwait" ]
check "and the password off the boot partition" [ ! -e /boot/firmware/ncc-node/mosquitto_pub ]
check "which only root can then read" [ "$(stat -c %U:%a /etc/ncc-node/mosquitto_pub)" = root:600 ]
check "doctor found nothing wrong" grep -q ' 0 failed' /boot/firmware/ncc-node/first-boot.log
check "the service starts with no reboot, as it must under cloud-init" within 30 leds_show idle
systemctl stop ncc-node ncc-node-mqtt

start_broker
mount -o remount,ro /
set_board powered 0
systemctl start multi-user.target
check "on a read-only root, and with a dead converter, the service starts" is ActiveState active
check "as its own user, with no capability" [ "$(status_line Uid):$(status_line CapEff)" = "$(id -u ncc-node):0000000000000000" ]
sleep 12
check "a fault does not starve the watchdog" is NRestarts 0
says fault "while the converter is dead" 1
set_board powered 1
says idle "when it works" 3
check "the unit denies the node nothing that it asks for" [ "$(journalctl -q -u ncc-node | grep -c warning)" = 0 ]
check "its report is there for a web server to read" within 5 report_is_readable
check "the UART is open" grep -q ttyAMA0 <(ls -l "/proc/$(property MainPID)/fd")
set_board transmitting 1
says occupied "for a transmitter" 3
set_board transmitting 0
says idle "after it" 3

systemctl stop ncc-node
set_board unplugged bus
systemctl start ncc-node || true
check "a device that is missing at the start is named" within 2 logged 'spidev0.0 does not exist'
set_board unplugged none
says idle "when it comes late" 10

cp $profile /run/good.json
cp $profile /run/node.json
mount --bind /run/node.json $profile
systemctl restart ncc-node
says idle "after a restart" 5
kill -KILL "$(property MainPID)"
says fault "after SIGKILL" 2
says idle "when systemd has started the node again" 10

kill -STOP "$(property MainPID)"
check "the broker says fault for a hung node" within 4 retains fault
says fault "once the watchdog has killed it" 12
check "which is logged" logged 'Watchdog timeout'
says idle "when systemd has started the node again" 10

echo '{ "window": "wide" }' >$profile
kill -KILL "$(property MainPID)"
says fault "after SIGKILL, although the profile has been spoiled" 2
check "a bad profile fails the service" within 10 is ActiveState failed
restarts=$(property NRestarts)
sleep 12
check "which is not started in a loop" is NRestarts "$restarts"
check "and the log names the key" logged 'node.json: window'

# No driver is behind these nodes, so one that the unit may open gives "No such device".
mknod -m 660 /dev/radio c 189 1 && chgrp plugdev /dev/radio
mknod -m 660 /dev/sound c 116 200 && chgrp audio /dev/sound
mknod -m 660 /dev/keyboard c 189 2
mknod -m 660 /dev/camera c 81 0 && chgrp plugdev /dev/camera
echo '{ "format": "cu8", "rate": 1000, "pipe": { "command": "cat /dev/radio /dev/sound /dev/keyboard /dev/camera" } }' >$profile
systemctl start ncc-node
check "the service may open a USB radio" within 5 logged '/dev/radio: No such device'
check "and a sound card" within 1 logged '/dev/sound: No such device'
check "but no other USB device" within 1 logged '/dev/keyboard: Permission denied'
check "and no other kind of device" within 1 logged '/dev/camera: Operation not permitted'
systemctl stop ncc-node

umount $profile
systemctl start ncc-node
says idle "with the profile mended" 5

mount -o remount,rw /
old_node=$(property MainPID)
dpkg --install /boot/firmware/ncc-node/*.deb >/dev/null 2>&1
check "an upgrade restarts the node" [ "$(property MainPID)" != "$old_node" ]
check "and keeps the profile" cmp $profile /run/good.json
says idle "after it" 5

dpkg --purge ncc-node >/dev/null 2>&1
check "removing the package leaves the lines at fault" leds_show fault
check "and the broker" within 3 retains fault
check "and nothing enabled" [ -z "$(find /etc/systemd /run/ncc-node -name 'ncc-node*' 2>/dev/null)" ]
