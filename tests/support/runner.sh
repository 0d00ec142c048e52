# shellcheck shell=bash
# Runs ./dev commands two at a time, with a log and a time for each.

# Parts that rebuild the library with another toolchain. `./dev test` leaves them to .ci/run.
REBUILDING_PARTS=(sanitize aarch64 threads windows clang fuzz)

# scripts_in FOLDER: the NAME of each FOLDER/NAME.sh, one a line.
scripts_in() {
  find "$ROOT/$1" -maxdepth 1 -name '*.sh' -printf '%f\n' | sed 's/\.sh$//' | sort
}

everyday_parts() {
  scripts_in tests/parts | grep -vxFf <(printf '%s\n' "${REBUILDING_PARTS[@]}")
}

# run_job "COMMAND NAME": prints one line, and the whole log after a failure.
run_job() {
  local log=$SCRATCH/logs/${1// /-}.log start=$SECONDS outcome=ok words
  read -ra words <<<"$1"
  "$ROOT/dev" "${words[@]}" >"$log" 2>&1 </dev/null || outcome=FAILED
  [[ $outcome == ok ]] || cat "$log"
  printf '%-6s %4d s  %s\n' "$outcome" $((SECONDS - start)) "$1"
  [[ $outcome == ok ]] || return 1
  grep -iE '\bskipp(ed|ing)\b' "$log" | sort -u | head -n 5 | sed 's/^/                 /' || true
}

# run_jobs JOB...: runs all of them, in order, and fails if any did.
run_jobs() {
  mkdir -p "$SCRATCH/logs"
  echo "Running $# jobs, two at a time; their logs are in $SCRATCH/logs"
  export ROOT SCRATCH
  export -f run_job
  # shellcheck disable=SC2016 # The inner shell expands $1.
  printf '%s\0' "$@" | xargs -0 -n 1 -P 2 bash -c 'run_job "$1"' run_job ||
    fail "some jobs FAILED"
}
