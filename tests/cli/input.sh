# shellcheck shell=bash
# Standard input, compressed files and lists of numbers. Sourced by tests/parts/cli.sh.

test_every_way_in_gives_the_same_fit() {
  run 0 fit train.svm --json
  mv out expected
  run 0 fit - --json <train.svm
  same out expected
  run 0 fit --json <train.svm
  same out expected
  run 0 fit <(sed 's/$/\r/' train.svm | iconv -t UTF-16) --json
  same out expected
  local tool
  for tool in gzip bzip2 xz zstd; do
    "$tool" -c <train.svm >packed
    run 0 fit packed --json
    same out expected
    # Two members, as cat or a parallel compressor writes them.
    run 0 fit - --json < <(head -n 100 train.svm | "$tool" && tail -n +101 train.svm | "$tool")
    same out expected
  done
}

test_damaged_archives_are_refused() {
  local tool size
  for tool in gzip bzip2 xz zstd; do
    for size in 12 2000 -2; do
      "$tool" -c <train.svm >packed
      refuses "the $tool data is cut off or damaged" fit <(head -c "$size" packed)
    done
    "$tool" -c </dev/null >packed
    refuses "no rows" fit packed
  done
  # The body of one file with the checksum of another, which differs in one digit.
  gzip -c <four.svm >first.gz
  sed 's/1:4/1:5/' four.svm | gzip -c >second.gz
  refuses "cut off or damaged" fit <(head -c -8 first.gz && tail -c 8 second.gz)
}

test_bad_data_names_file_and_line() {
  printf '1 1:1\n0 3:0,5\n' >bad.svm
  refuses "bad.svm: line 2: '3:0,5'" fit bad.svm
  gzip -kf bad.svm
  refuses "bad.svm.gz: line 2" fit bad.svm.gz
  refuses "standard input: line 2" fit - <bad.svm
  refuses "none.svm: cannot open" fit none.svm
  refuses "cannot read" fit .
  refuses "no rows" fit - </dev/null
  (ulimit -v 200000 -t 5 && refuses "268435456 columns" fit - <<<"1 4294967297:1")
}

test_lists_of_numbers() {
  printf '# weights\r\n1 1\r\n1e3\t+1' >weights
  run 0 fit four.svm --weights weights --json
  mv out expected
  run 0 fit four.svm --weights <(iconv -t UTF-16 weights | gzip) --json
  same out expected
  run 0 fit four.svm --weights - --json < <(printf '\xef\xbb\xbf' && cat weights)
  same out expected
  refuses "line 2: '0,5'" fit four.svm --weights <(printf '1\r\n0,5\r\n1\r\n1\r\n')
  refuses "no numbers" fit four.svm --weights - </dev/null
  echo 1 1 1 >short
  refuses "short: " fit four.svm --weights short
  refuses "short: " fit four.svm --cv-folds short
  refuses "-1" fit four.svm --weights <(echo 1 -1 1 1)
  refuses "whole number" fit four.svm --cv-folds <(echo 0 0 1 1.5)
}
