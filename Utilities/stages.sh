# Runs commands side by side for Utilities/run, which sources this file.
#
# A stage is one command in the background. Its output goes to build/logs/NAME.log, and is printed in one piece at the
# end. A stage that fails does not stop the others, but any that still run are stopped if the script itself ends.

stage_names=()
stage_processes=()

# start_stage [--spare-time] NAME COMMAND...
# With --spare-time the stage has the lowest priority. It then uses the cores whenever other work leaves one idle.
start_stage() {
  local spare_time=no
  if [ "$1" = --spare-time ]; then
    spare_time=yes
    shift
  fi
  local log=build/logs/$1.log
  mkdir -p build/logs
  echo "Started $1; its output goes to $log"
  # Job control gives the stage a process group of its own, by which it can be stopped with all its children.
  set -m
  (
    began=$SECONDS
    trap 'echo "Ended after $((SECONDS - began)) s"' EXIT
    if [ $spare_time = yes ]; then
      stage=$BASHPID
      renice -n 19 -p "$stage" >/dev/null
    fi
    "${@:2}"
  ) </dev/null >"$log" 2>&1 &
  set +m
  stage_names+=("$1")
  stage_processes+=($!)
}

# Waits for every stage, and prints their output and then a summary. Fails if any of them did.
finish_stages() {
  local index name outcome summary=() status=0
  for index in "${!stage_names[@]}"; do
    name=${stage_names[index]}
    outcome=passed
    if ! wait "${stage_processes[index]}"; then
      outcome=FAILED
      status=1
    fi
    unset "stage_processes[index]"
    printf '\n======== %s\n' "$name"
    cat "build/logs/$name.log"
    summary+=("$(printf '%-14s%s. %s' "$name" $outcome "$(tail -n 1 "build/logs/$name.log")")")
  done
  printf '\n======== All stages ended after %d s\n' $SECONDS
  printf '%s\n' "${summary[@]}"
  return $status
}

stop_stages() {
  local process
  for process in "${stage_processes[@]}"; do
    kill -- "-$process" 2>/dev/null || true
  done
}
trap stop_stages EXIT
