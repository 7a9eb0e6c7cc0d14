# Steps for the scenarios in which arecord reads ALSA's loopback card. Source it after steps.sh.
# shellcheck shell=dash

# exercise_sound_card PROFILE CARD ANTENNAS SIGMF_FORMAT ALSA_FORMAT: the profile runs as it is shipped.
exercise_sound_card() {
  local module
  fit "$1" label=pinctrl-rp1
  for module in soundcore snd snd-timer snd-pcm; do insmod /sound/$module.ko; done
  unset NCC_RATE NCC_WINDOW
  export NCC_UART__DEVICE=/dev/serial0

  start_node
  faults "while there is no card" 'starting|disconnected'
  check "arecord's complaint is passed on" grep -q 'arecord: .*open error' /tmp/err

  # Three seconds of noise, then two with a transmitter, and so on.
  ncc-node simulate --out /tmp/air --antennas "$3" --format "$4" --rate 48000 --frames 384000 --snr 10 \
    --off-frames 144000 --on-frames 96000 2>/tmp/simulate.err
  insmod /sound/snd-aloop.ko id="$2"
  check "the card is opened when it appears" within 5 grep -qs RUNNING "/proc/asound/$2/pcm0c/sub0/status"
  never_idle "on digital silence"
  aplay -q -D "hw:$2,1" -t raw -c $((2 * $3)) -f "$5" -r 48000 /tmp/air.sigmf-data &
  becomes idle "on noise"
  becomes occupied "when the transmitter comes on" 4
  becomes idle "when it goes off"
  kill -KILL "$(pidof arecord)"
  becomes fault "when arecord is killed" 1
  becomes idle "when it has been started again" 2
  stop_node
  check_no_allocation
  check "no arecord is left" [ -z "$(pidof arecord)" ]
}
