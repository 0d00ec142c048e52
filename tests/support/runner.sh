# shellcheck shell=bash
# Runs ./dev commands two at a time, with a log and a time for each.

# Parts that emulate a processor, build the library again, repeat the tests of earlier releases or
# sweep real tables. `./dev test` leaves them to .ci/run.
CI_PARTS=(releases combinations sanitize aarch64 nehalem threads windows clang fuzz)

# These start first, so that the two lanes end together.
SLOW_PARTS=(c rust r python julia install mpi)

# scripts_in FOLDER: the NAME of each FOLDER/NAME.sh, one a line.
scripts_in() {
  find "$ROOT/$1" -maxdepth 1 -name '*.sh' -printf '%f\n' | sed 's/\.sh$//' | sort
}

everyday_parts() {
  printf '%s\n' "${SLOW_PARTS[@]}"
  scripts_in tests/parts | grep -vxFf <(printf '%s\n' "${SLOW_PARTS[@]}" "${CI_PARTS[@]}")
}

# The distinct reasons that the logs give for skipping something.
skip_reasons() {
  sed -n 's/^skipped: //p' "$@" | sort -u
}

# run_job "COMMAND NAME": prints one line, and the whole log after a failure. A job that skipped
# anything is "partial". CI accepts that only for want of a data set, or where the machine is unable.
run_job() {
  local log=$RUN/${1// /-}.log start=$SECONDS outcome=ok words others
  read -ra words <<<"$1"
  "$ROOT/dev" "${words[@]}" >"$log" 2>&1 </dev/null || outcome=FAILED
  others=$(skip_reasons "$log" | grep -v '^VRSOLVER_DATA_DIR ')
  if [[ $outcome == ok && -n $(skip_reasons "$log") ]]; then outcome=partial; fi
  if [[ ${CI:-} == true && -n $others ]] && grep -qvE '^this (processor|system)' <<<"$others"; then
    outcome=FAILED
  fi
  if [[ $outcome == FAILED ]]; then cat "$log"; fi
  printf '%-7s %4d s  %s%s\n' "$outcome" $((SECONDS - start)) "$1" \
    "${others:+ (skipped: ${others//$'\n'/; })}"
  echo "$outcome" >>"$RUN/outcomes"
}

name_missing_sets() {
  local sets
  sets=$(skip_reasons "$RUN"/*.log | sed -n 's/^VRSOLVER_DATA_DIR holds no \(.*\)\.svm$/\1/p' | xargs)
  [[ -n $sets ]] || return 0
  echo "Tests were skipped for want of these real data sets: $sets"
  echo "Set VRSOLVER_DATA_DIR to a folder with NAME.svm.xz for each; docs/reference/performance.md lists them."
}

# run_jobs JOB...: runs all of them, in order, and fails if any did.
run_jobs() {
  local passed partial
  # A folder of its own, so that two runs in one checkout cannot mix their outcomes.
  mkdir -p "$SCRATCH/logs"
  RUN=$(mktemp -d "$SCRATCH/logs/$(date +%m%d-%H%M)-XXX")
  echo "Running $# jobs, two at a time; their logs are in $RUN"
  export ROOT RUN
  export -f run_job skip_reasons
  # shellcheck disable=SC2016 # The inner shell expands $1.
  printf '%s\0' "$@" | xargs -0 -n 1 -P 2 bash -c 'run_job "$1"' run_job
  name_missing_sets
  passed=$(grep -cx ok "$RUN/outcomes" || true)
  partial=$(grep -cx partial "$RUN/outcomes" || true)
  echo "All of it took $SECONDS s. Of the jobs, with the partial ones counted as skipped:"
  echo "$passed passed, $(($# - passed - partial)) failed, $partial skipped"
  ((passed + partial == $#))
}
