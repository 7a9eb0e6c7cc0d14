# Checks what came out of the emulated board's UART: every sentence, and the claims that the scenario left between them.
#
#   #some PATTERN   a sentence since the last claim matches
#   #only PATTERN   there are sentences since the last claim, and all match
#   #last PATTERN   the newest sentence matches
#   #mark           claims nothing
# shellcheck shell=bash

is_sentence() {
  local at code checksum=0
  [[ ${#1} -le 81 && $1 =~ ^\$(PNCC,[0-9]+,(idle|occupied|fault),[^*]*|PNCH,[0-9]+,[0-9]+,[IOF]+)\*([0-9A-F]{2})$'\r'$ ]] || return 1
  for ((at = 0; at < ${#BASH_REMATCH[1]}; at++)); do
    printf -v code %d "'${BASH_REMATCH[1]:at:1}"
    checksum=$((checksum ^ code))
  done
  [ "$checksum" -eq $((16#${BASH_REMATCH[3]})) ]
}

# claim_holds KIND PATTERN SENTENCES
claim_holds() {
  case $1 in
    some) grep -qE -- "$2" <<<"$3" ;;
    only) ! grep -qvE -- "$2" <<<"$3" ;;
    last) grep -qE -- "$2" <<<"${3##*$'\n'}" ;;
    *) [ "$1" = mark ] ;;
  esac
}

check_uart() {
  local line kind pattern since='' number=0
  while IFS= read -r line; do
    number=$((number + 1))
    if [[ $line == '#'* ]]; then
      read -r kind pattern <<<"${line//[#$'\r']/}"
      claim_holds "$kind" "$pattern" "$since" || { echo "FAILED: $1:$number: the sentences before it belie $line" && return 1; }
      since=
    else
      is_sentence "$line" || { echo "FAILED: $1:$number: not a valid sentence: $line" && return 1; }
      since+=${since:+$'\n'}$line
    fi
  done <"$1"
  [ "$number" -gt 0 ] || { echo "FAILED: $1: nothing came from the UART" && return 1; }
}
