# shellcheck shell=bash
# Standard input and lists of numbers. Sourced by tests/parts/cli.sh.

# expect_fit ARGUMENT...: keeps the fit's JSON in the file expected.
expect_fit() {
  run 0 fit --json "$@"
  mv out expected
}

fits_as_expected() {
  run 0 fit --json "$@"
  same out expected
}

test_every_way_in_gives_the_same_fit() {
  expect_fit train.svm
  fits_as_expected - <train.svm
  fits_as_expected <train.svm
  fits_as_expected <(sed 's/$/\r/' train.svm | iconv -t UTF-16)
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
  expect_fit four.svm --weights weights
  fits_as_expected four.svm --weights <(iconv -t UTF-16 weights | gzip)
  fits_as_expected four.svm --weights - < <(printf '\xef\xbb\xbf' && cat weights)
  fits_as_expected four.svm --weights <(printf '1 1\n\xef\xbb\xbf0x3e8 1\x1a')
  fits_as_expected four.svm --weights <(iconv -t UTF-32BE weights)
  fits_as_expected four.svm --weights <(printf '"1"\n1,\n"1000";\n1\n')
  refuses "a NumPy array" fit four.svm --weights <(printf '\x93NUMPY')
  refuses "line 2: '0,5'" fit four.svm --weights <(printf '1\r\n0,5\r\n1\r\n1\r\n')
  refuses "a heading starts with #" fit four.svm --weights <(echo weight 1 1 1 1)
  refuses "no numbers" fit four.svm --weights - </dev/null
  echo 1 1 1 >short
  refuses "short: " fit four.svm --weights short
  refuses "short: " fit four.svm --cv-folds short
  refuses "-1" fit four.svm --weights <(echo 1 -1 1 1)
  refuses "whole number" fit four.svm --cv-folds <(echo 0 0 1 1.5)
}

test_out_of_memory_names_the_size() {
  (
    ulimit -v 100000
    refuses "bytes were wanted for room for" fit - < <(yes '1 1:1 2:1 3:1 4:1 5:1')
    mentions err entries "read by line"
    refuses "rows, with" fit - < <(yes 1)
    refuses "bytes were wanted for" fit four.svm --weights - < <(yes 1)
    mentions err "standard input" numbers
  )
}
