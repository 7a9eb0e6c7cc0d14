# Debian's SoapySDR and its RTL-SDR module, over the stand-in for librtlsdr. The board has no network but loopback.
# shellcheck shell=dash
# shellcheck source=tests/board/guest/steps.sh
. /steps.sh

fit rtl-sdr
unset NCC_WINDOW
export AIR=/tmp/air NCC_RATE=250k NCC_UART__DEVICE=/dev/serial0
mkdir $AIR

start_node
becomes idle "on a quiet band" 5
echo 446031250 >$AIR/transmitting
becomes occupied "when a transmitter comes on in one channel"
never_idle "while it is on"
rm $AIR/transmitting
becomes idle "when it goes off"
touch $AIR/unplugged
becomes fault "while the dongle is unplugged"
never_idle "while it is"
claim only ',fault,.*,(stalled|device-lost)\*|PNCH,.*,F{16}\*'
sleep 3
claim some ',fault,.*,device-lost\*'
rm $AIR/unplugged
becomes idle "when it is back" 6
stop_node
check_no_allocation
