# Four antennas on an eight-channel card.
# shellcheck shell=dash
# shellcheck source=tests/board/guest/steps.sh
. /steps.sh
# shellcheck source=tests/board/guest/sound.sh
. /sound.sh

occupied_line=12 idle_line=13 fault_line=16
exercise_sound_card pi5-i2s-8ch sndrpihifiberry 4 ci32_le S32_LE
