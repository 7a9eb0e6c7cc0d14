# The live soak on the lines and the UART: whatever befalls the node as a transmitter comes on, idle ends within its limit.
# shellcheck shell=dash
# shellcheck source=tests/board/guest/steps.sh
. /steps.sh

# The limit is a window of 128 ms, the timeout, and 50 ms in which the loop notices.
export NCC_STALLTIMEOUTMS=600
limit_us=780000

stop() { set_board hung 1; }
end_stop() { set_board hung 0; }

# A few transfers get through in every 400 ms, so the source is never silent for the timeout.
trickle() {
  set_board hung 1
  touch /tmp/trickling
  while [ -e /tmp/trickling ]; do
    usleep 400000
    set_board hung 0
    usleep 20000
    set_board hung 1
  done &
  trickler=$!
}

end_trickle() {
  rm /tmp/trickling
  wait "$trickler"
  set_board hung 0
}

# A stopped process cannot change its lines, so there the heartbeat must say that they are not to be trusted.
hold_up() {
  local beats
  kill -STOP "$node"
  usleep 10000
  beats=$(rises $heartbeat_line)
  set_board transmitting 1
  usleep 1000000
  check "the heartbeat stops with the node" [ "$(rises $heartbeat_line)" = "$beats" ]
  kill -CONT "$node"
}

end_hold_up() { :; }

fit pi4-ads131m08 type=ads131m08
start_node
offset_us=0
for mishap in stop trickle hold_up trickle hold_up stop; do
  becomes idle "before a $mishap"
  # Each meets another part of the window.
  usleep $((offset_us += 23000))
  $mishap
  set_board transmitting 1
  if [ $mishap = hold_up ]; then usleep 60000; else usleep $limit_us; fi
  check "idle has ended within its limit in a $mishap" [ "$(level $idle_line)" = 0 ]
  edges=$(rises $idle_line)
  claim mark
  usleep 700000
  "end_$mishap"
  check "the transmitter is heard after it" within 3 leds_show occupied
  check "and idle did not return" [ "$(rises $idle_line)" = "$edges" ]
  claim only ',(fault|occupied),'
  set_board transmitting 0
done
stop_node
check_no_allocation
