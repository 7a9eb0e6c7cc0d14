# Two named channels with lines of their own, and a transmitter in one of them.
# shellcheck shell=dash
# shellcheck source=tests/board/guest/steps.sh
. /steps.sh

fit pi4-ads131m08 type=ads131m08
export NCC_WINDOW=256 NCC_CHANNELS=-125:100,+125:100 NCC_GPIO__CHANNELS__IDLE=5,6 NCC_GPIO__CHANNELS__OCCUPIED=12,13

# The levels of the two idle lines, and then of the two occupied lines.
channel_lines_show() {
  case $1:$(level 5)$(level 6)$(level 12)$(level 13) in
    II:1100 | OI:0110 | IO:1001 | FF:0000) ;;
    *) return 1 ;;
  esac
}

# channels_become LETTERS REASON
channels_become() {
  check "the channels are $1 $2" within 5 channel_lines_show "$1"
  claim some "PNCH,[0-9]+,1,$1\\*"
}

doctor_says 0 'channel 2 idle: line 6 is free'
start_node
channels_become II "on a quiet band"
set_board carrier_hz 110
channels_become IO "with a carrier in the second"
check "and the node is occupied" leds_show occupied
set_board carrier_hz -140
channels_become OI "when it moves to the first"
set_board powered 0
channels_become FF "while the chip has no power"
check "and the node is at fault" leds_show fault
set_board powered 1
channels_become OI "when the power is back"
stop_node
check "the channels' too" channel_lines_show FF
check_no_allocation

set_board carrier_hz 0
start_node
channels_become II "after a new start"
kill -KILL "$node"
wait "$node" || true
check "a killed node leaves them so" channel_lines_show II
ncc-node fault --config "$profile"
channels_become FF "after the stop hook"
