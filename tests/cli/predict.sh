# shellcheck shell=bash
# Sourced by tests/parts/cli.sh.

test_kinds_of_prediction() {
  # l1 leaves only the intercept, log 3.
  printf '10 1:1\n200000 1:2\n200000 1:3\n200000 1:4\n' >skewed.svm
  run 0 fit skewed.svm --l1 250 --tolerance 1e-13 -o model
  run 0 predict model skewed.svm -o classes
  same classes <(printf '200000\n%.0s' 1 2 3 4)
  mentions err "accuracy 75.00% (3 of 4 rows)"
  run 0 predict model - --type probability <<<"0 1:1"
  prints 0.25 0.75
  run 0 predict model - --type response <<<"0 1:1"
  prints 0.75
  run 0 predict model - --type margin --offsets <(echo 1) <<<"0 1:1"
  prints 2.0986123
  run 0 predict model - </dev/null
  prints
  refuses "class, probability, margin, response" predict model skewed.svm --type odds

  run 0 fit skewed.svm --loss poisson --l1 1e9 --tolerance 1e-13 -o model
  run 0 predict model - --type margin <<<"0 1:1"
  prints "(150002.5 | log)"
  refuses poisson predict model skewed.svm --type probability
  refuses poisson predict model skewed.svm --type class
}

test_multinomial_columns_follow_the_classes() {
  printf '7 1:1\n7 1:2\n-1 1:3\n3 1:4\n7 1:5\n3 1:6\n' >classes.svm
  run 0 fit classes.svm --loss multinomial --l1 100 --tolerance 1e-13 -o model --json
  holds '.classes == [-1, 3, 7] and .coefficients == [0, 0, 0]'
  run 0 predict model - --type probability <<<"0 1:1"
  prints 1/6 2/6 3/6
  mentions err "classes -1 3 7"
  run 0 predict model - --offsets <(echo 5 0 0) <<<"0 1:1"
  prints -1
}

test_model_remembers_index_base_and_width() {
  # Ridge on one row x = (1, 0, 1), y = 1: w = x / (|x|^2 + l2).
  run 0 fit - --loss squared --l2 2 --no-intercept --tolerance 1e-13 -o model <<<"1 0:1 2:1"
  run 0 predict model - <<<"1 2:1"
  prints 0.25
  run 0 predict model - --index-base 1 <<<"1 2:1"
  prints 0
  run 0 predict model - <<<"1 0:4"
  prints 1
  mentions err "count as 0"
  run 0 predict model - <<<"1 2:4 900:5"
  prints 1
  mentions err "not seen"
  run 0 fit four.svm -o model
  refuses "index 0" predict model - <<<"1 0:1"
}

test_a_model_remembers_its_offsets() {
  local how
  seq 300 | awk '{ print 1 + $1 % 3 }' >list
  for how in '--offsets list' '--exposure list' '--offsets list --path' '--offsets list --cv 3'; do
    # shellcheck disable=SC2086
    run 0 fit train.svm $how -o model
    run 0 show model
    mentions out "offsets"
    run 0 show model --json
    holds '.has_offsets == 1'
    run 0 predict model train.svm --score --quiet
    mentions err "warning: the model was fitted with offsets"
    run 0 predict model train.svm --quiet --offsets list
    [[ ! -s err ]] || fail "it warns although it has offsets: $(cat err)"
  done
  # y - o is -3 throughout.
  run 0 fit line.svm --loss squared --l2 0 --offsets <(echo 2 3 4) -o model
  run 0 predict model - <<<"0 1:0"
  prints -3
  run 0 fit line.svm --loss squared -o model --json
  holds '.has_offsets == 0'
}
