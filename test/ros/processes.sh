# shellcheck shell=bash
# Sourced: a work folder, and processes that log there and last until the script ends.
work=$(mktemp -d)
export PCL_RMS_WORK=$work
started=()
stop_all() {
  local i
  for ((i = ${#started[@]} - 1; i >= 0; --i)); do
    kill "${started[i]}" 2> /dev/null || true
    wait "${started[i]}" || true
  done
  rm -rf "$work"
}
trap stop_all EXIT

start() {
  "$@" >> "$work/log" 2>&1 &
  started+=($!)
}

# Runs a program, and fails at once, with the log, if it fails or something that was started dies.
run_watched() {
  "$@" &
  local program=$! other
  while kill -0 $program 2> /dev/null; do
    for other in "${started[@]}"; do
      kill -0 "$other" 2> /dev/null || { kill -KILL $program; echo "The launch has died." && break 2; }
    done
    sleep 0.1
  done
  wait $program || { cat "$work/log" && exit 1; }
}
