# I and Q on a stereo card.
# shellcheck shell=dash
# shellcheck source=tests/board/guest/steps.sh
. /steps.sh
# shellcheck source=tests/board/guest/sound.sh
. /sound.sh

exercise_sound_card sound-card Device 1 ci16_le S16_LE
