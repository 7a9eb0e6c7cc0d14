# The delay from a window's last frame to the GPIO write, while other work wants the whole of the only CPU.
# shellcheck shell=dash
# shellcheck source=tests/board/guest/steps.sh
. /steps.sh

# worst_delay_ms SECONDS
worst_delay_ms() {
  ncc-node bench --background on --antennas 2 --seconds "$1" --output jsonl |
    awk -F '"worstSeconds":' 'NF > 1 { printf "%d\n", 1000 * $2 + 1 }'
}

fit pizero2w-mcp3208 type=mcp3208 label=pinctrl-bcm2835
start_node
becomes idle "in a quiet band"
busy=
for _ in 1 2 3 4; do
  while :; do :; done &
  busy="$busy $!"
done
worst=$(worst_delay_ms 1)
# shellcheck disable=SC2086 # Several processes.
kill $busy
check "a live node and four busy programs delay no window by 50 ms" [ "$worst" -lt 50 ]
echo "figure: $worst ms to GPIO at worst"
stop_node
