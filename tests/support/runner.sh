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

# count_tests LOG OUTCOME: prints the tests that passed, failed and were skipped, from the summaries
# of the test frameworks and the "ok" lines of scripts. A job that prints neither is one test.
count_tests() {
  awk -v outcome="$2" '
    function before(word) { return match($0, "[0-9]+ " word) ? substr($0, RSTART) + 0 : 0 }
    function after(word) { return match($0, word "[0-9]+") ? substr($0, RSTART + length(word)) + 0 : 0 }
    /^skipped: / { ++skipped; next }
    /^ok[: ]/ { ++passed; next }
    /^(test result: .*|julia: |[0-9]+ failed, )?[0-9]+ passed/ {
      passed += before("passed"); failed += before("failed")
    }
    /^\[ FAIL / { passed += after("PASS "); failed += after("FAIL ") }
    /^Ran [0-9]+ tests? in/ { passed += $2 }
    /^(OK|FAILED) \(/ {
      lost = after("failures=") + after("errors=")
      passed -= lost + after("skipped="); failed += lost
    }
    END {
      if (outcome == "ok") failed = 0; else if (failed == 0) failed = 1
      print (passed + failed + skipped > 0 ? passed + 0 : 1), failed, skipped + 0
    }' "$1"
}

# run_job "COMMAND NAME": prints one line, and the whole log after a failure. CI accepts a skipped
# test only for want of a data set, or where the machine is unable.
run_job() {
  local log=$RUN/${1// /-}.log start=$SECONDS outcome=ok words others passed failed skipped
  read -ra words <<<"$1"
  "$ROOT/dev" "${words[@]}" >"$log" 2>&1 </dev/null || outcome=FAILED
  others=$(skip_reasons "$log" | grep -v '^VRSOLVER_DATA_DIR ')
  if [[ ${CI:-} == true && -n $others ]] && grep -qvE '^this (processor|system)' <<<"$others"; then
    outcome=FAILED
  fi
  if [[ $outcome == FAILED ]]; then cat "$log"; fi
  read -r passed failed skipped < <(count_tests "$log" "$outcome")
  printf '%-6s %4d s %5d passed  %s%s\n' "$outcome" $((SECONDS - start)) "$passed" "$1" \
    "${others:+ (skipped: ${others//$'\n'/; })}"
  echo "$passed $failed $skipped" >>"$RUN/counts"
}

name_missing_data() {
  local sets
  sets=$(skip_reasons "$RUN"/*.log |
    sed -nE 's#^VRSOLVER_DATA_DIR (holds|has) no (\.\./tables/)?([^. ]+).*#\3#p' | sort -u | xargs)
  [[ -z $sets ]] || echo "Left out for want of VRSOLVER_DATA_DIR's real data: the tests on ${sets// /, }."
}

# run_jobs JOB...: runs all of them, in order, and fails if any did.
run_jobs() {
  # A folder of its own, so that two runs in one checkout cannot mix their outcomes.
  mkdir -p "$SCRATCH/logs"
  RUN=$(mktemp -d "$SCRATCH/logs/$(date +%m%d-%H%M)-XXX")
  echo "Running $# jobs, two at a time; their logs are in $RUN"
  export ROOT RUN
  export -f run_job skip_reasons count_tests
  # shellcheck disable=SC2016 # The inner shell expands $1.
  printf '%s\0' "$@" | xargs -0 -n 1 -P 2 bash -c 'run_job "$1"' run_job
  echo "All of it took $SECONDS s."
  name_missing_data
  # A job that was killed has left no line.
  awk -v jobs=$# '{ passed += $1; failed += $2; skipped += $3 }
    END {
      failed += jobs - NR
      printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped
      exit failed > 0
    }' "$RUN/counts"
}
