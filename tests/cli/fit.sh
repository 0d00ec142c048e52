# shellcheck shell=bash
# Fits against known answers, early stops, paths and cross-validation. Sourced by tests/parts/cli.sh.

test_elastic_net_has_its_closed_form() {
  # w = (mean(x y) - l1) / (mean(x^2) + l2)
  run 0 fit line.svm --loss squared --l1 0.1 --l2 0.1 --no-intercept --tolerance 1e-13 --json
  holds '.status == "converged" and .gap <= 1e-13 * .objective and .passes > 0'
  holds '(.coefficients[0] | near((4/3 - 0.1) / (8/3 + 0.1))) and .intercepts == [0]'
  [[ ! -s err ]] || fail "standard error is no terminal, yet got: $(cat err)"
}

test_weights_offsets_and_penalty_factors() {
  run 0 fit four.svm --weights <(echo 1 1 1000 1) --tolerance 1e-14 --json
  holds '(.coefficients[0] | near(0.00394113)) and (.intercepts[0] | near(-6.227423))'
  # The offsets leave y - o = x - 3, and the factor halves l2.
  run 0 fit line.svm --loss squared --l2 2 --offsets <(echo 4 3 2) --penalty-factors <(echo 0.5) \
    --tolerance 1e-13 --json
  holds '(.coefficients[0] | near(8/11)) and (.intercepts[0] | near(-3))'
}

test_early_stop_then_warm_start() {
  run 1 fit train.svm --method sgd --max-passes 3 -o model --trace trace.csv --json
  holds '.status == "max_passes"'
  mentions err "stopped early"
  mentions trace.csv snapshot,passes,seconds,objective,gap ,sgd,
  holds "(.objective | near($(tail -n +2 trace.csv | cut -d, -f4 | sort -g | head -n 1)))"
  local stopped_at
  stopped_at=$(jq .objective out)
  run 0 predict model train.svm
  mentions err "stopped early"
  run 0 fit train.svm --start model -o model --trace trace.csv --json
  holds "$(sed -n 2p trace.csv | cut -d, -f4) | near($stopped_at)"
}

test_warm_start_on_another_width() {
  run 0 fit train.svm -o model
  run 0 fit <(cut -d ' ' -f 1,2 train.svm) --start model -o model --json
  holds '.cols == 1'
  run 0 fit train.svm --start model --json
  holds '.cols == 8'
}

test_progress_shows_on_a_terminal() {
  script -qec "vrsolver fit train.svm" /dev/null >screen
  mentions screen "300 rows" snapshot converged
  script -qec "vrsolver fit train.svm --quiet" /dev/null >screen
  ! grep -q snapshot screen || fail "--quiet showed progress"
}

test_ctrl_c_keeps_the_best_model() {
  local signal pid code
  for signal in INT TERM; do
    rm -f model err
    vrsolver fit train.svm --method sgd --tolerance 0 --max-passes 1e12 --max-seconds 60 \
      --progress --json -o model >out 2>err &
    pid=$!
    until (($(grep -cs sgd err || true) + 0 > 5)) || ! kill -0 "$pid"; do sleep 0.02; done
    kill -s "$signal" "$pid"
    code=0
    wait "$pid" || code=$?
    ((code == 1)) || fail "after SIG$signal the exit code was $code: $(cat err)"
    holds '.status == "cancelled" and .objective < (2 | log)'
    local margin
    margin=$(jq '.coefficients[0] + .intercepts[0]' out)
    run 0 predict model --type margin <<<"1 1:1"
    prints "$margin"
  done
}

test_path() {
  # The lasso on one column: w = max(0, 4/3 - t) / (8/3).
  run 0 fit line.svm --loss squared --penalties 2,1,0.5 --tolerance 1e-13 --json -o model
  holds '[.path[].penalty] == [2, 1, 0.5] and .path[0].coefficients == [0] and .penalty == 0.5'
  holds '(.path[1].coefficients[0] | near(1/8)) and (.coefficients[0] | near(5/16))'
  run 0 predict model <<<"0 1:16"
  prints 5
  run 0 fit train.svm --path --path-length 7 --trace trace.csv
  mentions out penalty chosen
  [[ $(tail -n 1 trace.csv) == *,6 ]] || fail "the trace does not reach the last fit"
}

test_cross_validation() {
  run 0 fit train.svm --cv 5 --path-length 20 --json -o model
  holds '.folds == 5 and .chosen_index == .best_index and .penalty == .l1'
  holds '.path[.chosen_index].cv_deviance == ([.path[].cv_deviance] | min)'
  holds '(.coefficients[:3] | min) > 0.5'
  run 0 fit train.svm --cv 5 --path-length 20 --cv-choice one-se --json
  # shellcheck disable=SC2016 # jq's variable
  holds '(.path[.best_index] | .cv_deviance + .cv_deviance_se) as $bound |
    .penalty == ([.path[] | select(.cv_deviance <= $bound).penalty] | max)'
  # Leave-one-out with w = 0 predicts the mean of the other rows: errors 1.5, 0 and 1.5.
  run 0 fit line.svm --loss squared --cv-folds <(echo 0 1 2) --penalties 100 --json
  holds '.folds == 3 and (.path[0].cv_squared_error | near(1.5))'
  run 0 fit train.svm --cv 3 --path-length 5
  mentions out cv_error_rate chosen
}
