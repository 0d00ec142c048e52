# shellcheck shell=bash
# No output costs a file or a fit. Sourced by tests/parts/cli.sh.

# exits CODE SHELL_TEXT: for commands with redirections of their own.
exits() {
  local code=0
  bash -c "$2" 2>err || code=$?
  ((code == $1)) || fail "$2 exited with $code, not $1: $(cat err)"
}

# Root's powers would pass every check of permissions.
without_privileges() {
  if ((EUID == 0)); then setpriv --bounding-set=-all --inh-caps=-all "$@"; else "$@"; fi
}

no_temporary_is_left() {
  [[ -z $(find . -name '.vrsolver-*') ]] || fail "left behind: $(find . -name '.vrsolver-*')"
}

test_no_input_is_overwritten() {
  cp train.svm copy.svm
  ln -sf copy.svm link.svm
  ln -f copy.svm hard.svm
  run 0 fit copy.svm -o model
  cp model kept
  local command
  for command in \
    'fit copy.svm -o link.svm' 'fit link.svm -o hard.svm' 'fit copy.svm --trace ./copy.svm' \
    'fit four.svm copy.svm -o copy.svm' 'fit - -o copy.svm <copy.svm' 'fit -o link.svm <copy.svm' \
    'fit /dev/stdin --trace copy.svm <copy.svm' 'fit /dev/fd/3 -o copy.svm 3<copy.svm' \
    'fit four.svm --weights - -o copy.svm <copy.svm' 'fit copy.svm >>copy.svm' \
    'fit copy.svm -o /dev/fd/3 3>>copy.svm' 'fit copy.svm --start model --trace model' \
    'fit copy.svm --start model >>model' 'predict model copy.svm -o model' \
    'predict model -o copy.svm <copy.svm' 'predict model copy.svm >>hard.svm' \
    'predict model copy.svm 1<>model' 'predict model four.svm --offsets - -o copy.svm <copy.svm'; do
    exits 2 "vrsolver $command"
    mentions err "would replace"
    same copy.svm train.svm
    same model kept
  done
  refuses multinomial fit line.svm -o model
  same model kept
}

test_two_outputs_are_not_one_file() {
  ln -sfn . here
  ln -sf both dangling
  local other
  for other in both here/both dangling; do
    refuses "another output" fit train.svm -o both --trace "$other"
  done
  [[ ! -e both ]] || fail "a refused command made a file"
  run 0 fit train.svm -o /dev/null --trace /dev/null
}

test_streams_are_continued() {
  run 0 fit train.svm -o model
  mv out summary
  run 0 predict model train.svm
  mv out classes
  local target
  for target in /dev/stdout /dev/fd/1 /proc/self/fd/1 log '/dev/fd/3 3>>log'; do
    echo earlier >log
    exits 0 "vrsolver fit train.svm -o $target >>log"
    exits 0 "vrsolver predict model train.svm -o $target >>log"
    same log <(echo earlier && cat model summary classes)
  done
  exits 0 '{ echo earlier; vrsolver predict model train.svm -o /dev/stdout; echo later; } >log'
  same log <(echo earlier && cat classes && echo later)
  echo earlier >log
  exits 0 'vrsolver fit train.svm --trace /dev/stderr 2>>log >/dev/null'
  mentions log earlier snapshot,passes
}

test_a_model_on_standard_output_stands_alone() {
  run 0 fit train.svm -o model
  local redirection
  for redirection in '/dev/stdout >saved' '/dev/stdout | cat >saved' 'saved >saved'; do
    exits 0 "vrsolver fit train.svm -o $redirection"
    same saved model
    mentions err converged
  done
}

test_pipes_links_and_open_files_are_written_through() {
  run 0 fit train.svm -o model
  run 0 predict model train.svm
  mv out classes
  rm -f pipe linked
  mkfifo pipe
  cat pipe >received &
  run 0 predict model train.svm -o pipe
  wait $!
  same received classes
  ln -sf linked link
  run 0 predict model train.svm -o link
  chmod 640 linked
  run 0 predict model train.svm -o link
  [[ -L link && $(stat -c %a linked) == 640 ]] || fail "the link or the mode was lost"
  same linked classes
  cp train.svm held
  exits 0 'exec 3<>held; vrsolver predict model train.svm -o /dev/fd/3 && cat <&3 >received'
  same received classes
}

# The data is missing too, so the refusal came before it was read.
test_unwritable_outputs_are_refused_first() {
  ln -sf loop loop
  ln -sf missing/file astray
  local target
  for target in missing/file astray loop . train.svm/file new/ /dev/stdin /dev/fd/99 \
    "$(printf 'n%.0s' {1..300})"; do
    refuses "$target: cannot write" fit absent.svm -o "$target"
    refuses "$target: cannot write" fit absent.svm --trace "$target"
    refuses "$target: cannot write" predict absent absent.svm -o "$target"
  done
}

test_read_only_places() {
  mkdir -p closed
  run 0 fit four.svm -o closed/model
  cp closed/model kept
  cp train.svm closed/classes
  cp kept protected
  chmod a-w closed protected
  ln -sf closed/model link
  local target
  for target in closed/model link closed/new protected; do
    without_privileges vrsolver fit absent.svm -o "$target" 2>err || true
    mentions err "$target: cannot write"
  done
  # Text needs no new file: it is written over the old.
  without_privileges vrsolver predict -q kept four.svm -o closed/classes 2>err || true
  chmod u+w closed
  same closed/classes <(vrsolver predict -q kept four.svm)
  same closed/model kept
}

test_failed_writes_keep_the_old_file() {
  run 0 fit train.svm -o model
  echo earlier >old
  local command
  for command in 'predict model train.svm --type margin -o old' 'fit train.svm --path --trace old' \
    'predict model train.svm --type margin -o /dev/fd/3 3<>old'; do
    exits 2 "ulimit -f 1; vrsolver $command >/dev/null"
    mentions err "cannot write: File too large"
    same old <(echo earlier)
  done
  no_temporary_is_left
  for command in 'predict model train.svm -o /dev/full' 'predict model train.svm >/dev/full' \
    'fit train.svm -o /dev/full' 'fit train.svm --trace /dev/full' 'fit train.svm >/dev/full'; do
    exits 2 "exec >out; vrsolver $command"
    mentions err "cannot write: No space left"
  done
  # With no room for the model, the result is still printed.
  exits 2 'set -o pipefail; (ulimit -f 0 && vrsolver fit train.svm --json -o unsaved 2>&1) | cat >out'
  mentions out "unsaved: cannot write" '"coefficients"'
  exits 2 'vrsolver fit train.svm >&-'
  mentions err "standard output: cannot write"
}

# Runs in a mount namespace of its own.
on_a_small_disk() {
  mount -t tmpfs -o size=16k tmpfs small
  echo earlier >small/old
  # The disk has room at first, but not for all of these lines.
  refuses "small/old: cannot write: No space left" predict model many.svm --type margin -o small/old
  exits 2 'vrsolver predict model many.svm --type margin -o /dev/fd/3 3<>small/old'
  head -c 16k /dev/zero >small/filler 2>/dev/null || true
  refuses "small/old: cannot write: No space left" fit absent.svm -o small/old
  same small/old <(echo earlier)
  no_temporary_is_left
  # A container is often given single files.
  touch mounted
  mount --bind model mounted
  refuses "mount point" fit absent.svm -o mounted
}

test_full_disk_and_mounted_file() {
  mkdir -p small
  if ! unshare -rm mount -t tmpfs tmpfs small 2>/dev/null; then
    # shellcheck disable=SC2034 # tests/parts/cli.sh reports it.
    skipped="this system gives no mount namespace"
    return
  fi
  run 0 fit train.svm -o model
  cat train.svm{,,,,,} >many.svm
  unshare -rm bash -euc "$(declare -f); on_a_small_disk"
}
