# The part of scripts/service-test that is about named channels, transmissions and Home Assistant. The broker is up.
# shellcheck shell=bash
# shellcheck disable=SC2154 # service-test sets the variables.

# start_watcher NAME PROFILE: a node and its companion. PROFILE is the jq object that is laid over the quiet node's.
start_watcher() {
  jq --arg name "$1" ". * {\$name, metrics: {file: \"$1.prom\"}, events: {socket: \"$1.sock\"}} * $2" 0.json >"$1.json"
  "$node" run --config "$1.json" >"$1.log" &
  watcher=$!
  start_watchers_companion "$1"
}

start_watchers_companion() {
  XDG_CONFIG_HOME=$scratch/0 "$node" mqtt --config "$1.json" &
  watchers_companion=$!
}

# What a client that subscribes now is told, as "topic payload" lines.
retained() {
  mosquitto_sub --verbose --retained-only -W 1 --topic "$1" 2>/dev/null || [ $? = 27 ]
}

channels_retain() {
  local states
  states=$(for name in %2B100 %2B300; do mosquitto_sub -t "ncc/few/channels/$name" --retained-only -C 1 -W 1; done | xargs)
  echo "heard '$states'"
  [ "$states" = "$1" ]
}

home_assistant_shows() {
  local shown
  shown=$(/usr/bin/python3 "$root/tests/mqtt/home_assistant.py" <everything)
  echo "it shows '$shown'"
  [[ $shown == "$1"* ]]
}

test_named_channels() {
  mosquitto_sub --verbose --topic 'ncc/few/#' --topic 'homeassistant/#' >everything &
  start_watcher few '{window: 512, mqtt: {homeAssistant: true}, channels: ["+100:100:2:200", "-200:100"],
    scene: {emitters: ["qpsk:+300:80:snr=5", "qpsk:-200:80:snr=5:start=2s:on=1s:off=4s:ramp=50ms"]}}'
  eventually "each channel has a topic" channels_retain 'idle occupied'
  eventually "Home Assistant has a sensor for each" home_assistant_shows '+100 off, +300 on, -200 o'
  eventually "a transmission reaches the broker" \
    grep -E '^ncc/few/transmissions \{"type":"transmission".*"channel":"-200"' everything
  check "the channels' metrics pass promtool" metrics_are_valid few

  end KILL $watchers_companion
  eventually "a killed companion leaves a will on every channel" channels_retain 'fault fault'
  eventually "which makes the sensors unavailable" \
    home_assistant_shows '+100 unavailable, +300 unavailable, -200 unavailable, Any channel unavailable'
  start_watchers_companion few
  eventually "a new companion brings them back" channels_retain 'idle occupied'
  end KILL $watcher
  check "the stop hook runs with channels" "$node" fault --config few.json
  eventually "and every channel is fault" channels_retain 'fault fault'
  end TERM $watchers_companion
}

# raster_says STATES: the newest message on each of the 1,024 topics is one of these.
raster_says() {
  awk -v states="^($1)\$" '{ newest[$1] = $2 }
    END { for (topic in newest) n += newest[topic] ~ states; print n; exit n != 1024 }' raster
}

# False alarms in three windows of ten make every channel flicker.
test_large_raster() {
  local started=$SECONDS
  mosquitto_sub --verbose --topic 'ncc/many/channels/+' >raster &
  start_watcher many '{rate: 32000, window: 65536, pfa: 0.3, channels: ["-12800:25:1024"], scene: {paced: false}}'
  eventually "1,024 flickering channels are all heard" raster_says 'idle|occupied'
  check "none is retained, since none has a will" test -z "$(retained 'ncc/many/channels/+')"
  eventually "they flicker for thirty windows" grep -qE '^ncc_windows_total.*"occupied"} ([3-9].|....?)$' many.prom
  kill -STOP $watcher
  eventually "a hung node is fault on every one" raster_says fault
  check "and none said idle more than once in 4 s" \
    test "$(grep ' idle$' raster | sort | uniq -c | sort -n | awk 'END { print $1 }')" -le $((2 + (SECONDS - started) / 4))
  end KILL $watcher
}
