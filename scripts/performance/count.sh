# Runs on the emulated board, whose clock counts instructions. Prints "count: LABEL INSTRUCTIONS" for each line of /cases.
# A short run is taken from a long one, which leaves out start-up and the windows in which the noise is first learned.
# shellcheck shell=dash

mount -t cgroup2 cgroup2 /sys/fs/cgroup
mkdir /sys/fs/cgroup/counted

used_us() { sed -n 's/^usage_usec //p' /sys/fs/cgroup/counted/cpu.stat; }

# The CPU time of all the threads of one `detect`, in the kernel too.
time_us() {
  local before
  before=$(used_us)
  sh -c 'echo $$ >/sys/fs/cgroup/counted/cgroup.procs && exec ncc-node detect "$@"' sh "$@" >/tmp/out 2>/tmp/err </dev/null
  echo $(($(used_us) - before))
}

while read -r label window settling counted recording options; do
  # shellcheck disable=SC2086 # The options are several words.
  set -- "$recording" --window "$window" $options
  short=$(time_us "$@" --windows "$settling")
  long=$(time_us "$@" --windows $((settling + counted)))
  echo "count: $label $(((long - short) * 1000 / (counted * window)))"
done </cases
