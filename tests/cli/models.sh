# shellcheck shell=bash
# Each loss, penalty and score, from a table and from LIBSVM text with lists beside it. The answers
# are those of tests/cli/shops.R, or have a closed form. Sourced by tests/parts/cli.sh.

# The column's values, with a number for each text.
shop_list() {
  awk -F, -v name="$1" 'NR == 1 { while ($++k != name); next } { print $k }' shops.csv |
    sed 's/^f//; s/no\|Bern/0/; s/yes\|Oslo/1/; s/Rome/2/'
}

# has_slope ESTIMATE ERROR TARGET [FLAG COLUMN]... -- ARGUMENT...: that of price, by both ways in.
has_slope() {
  local test="(.coefficients[0] | near($1)) and (.inference.coefficients.standard_error[0] | near($2))"
  local target=$3 by_name=() by_file=() features=price,city
  shift 3
  while [[ $1 != -- ]]; do
    shop_list "$2" >"$2.list"
    by_name+=("$1" "$2") by_file+=("$1" "$2.list")
    shift 2
  done
  [[ $target != days ]] || features=price,size
  awk -F, -v cox="${target/days/1}" 'NR > 1 {
    print "1:" $2, (cox == 1 ? "2:" $3 : "2:" ($1 == "Oslo") " 3:" ($1 == "Rome")) }' shops.csv |
    paste -d ' ' <(shop_list "$target") - >shops.svm
  run 0 fit shops.svm "${by_file[@]}" --l2 0 --standard-errors model --json -o text.model "${@:2}"
  holds "$test"
  run 0 fit shops.csv --target "$target" --features $features "${by_name[@]}" --l2 0 --json \
    -o table.model "${@:2}"
  holds "$test"
}

test_losses_and_standard_errors_match_r() {
  has_slope -2.506771 0.5250689 spend --weights hours -- --loss squared --covariance covariance.csv
  holds "$(grep ^price covariance.csv | cut -d, -f2) | sqrt | near(0.5250689)"
  has_slope -2.506771 0.6157542 spend --weights hours -- --loss squared --standard-errors robust
  has_slope -2.506771 0.5263554 spend --weights hours --clusters firm -- --loss squared \
    --standard-errors clustered
  has_slope -0.2881757 0.2108122 bought --
  has_slope -0.4421923 0.03059622 units --exposure hours -- --loss poisson
  has_slope -0.4941959 0.08041853 units --failures lost -- --loss binomial
  has_slope -0.4274481 0.07453051 spend -- --loss gamma
  has_slope -0.4274481 0.07453051 spend -- --loss tweedie --tweedie-power 2
  has_slope -0.4324922 0.0768989 units -- --loss negative_binomial --nb-size 3
  refuses "give --l2 0" fit shops.csv --target spend --standard-errors robust
  refuses "go together" fit shops.csv --target spend --l2 0 --standard-errors clustered
  run 2 fit shops.csv --target spend --l2 0 --loss huber --standard-errors model -o kept
  mentions err "error: no standard errors"
  run 0 show kept
}

test_survival_matches_r() {
  has_slope -0.4912634 0.1339431 days --events closed --strata city -- --loss cox
  run 0 predict table.model shops.csv --score --json
  holds '.concordance | near(0.6842105)'
  run 0 predict text.model shops.svm --events closed.list --strata city.list --score --json
  holds '.concordance | near(0.6842105)'
  run 0 predict text.model - --strata <(echo 2) --times 10,30 <<<"1:2 2:5"
  prints 0.7977863 0.3438343
  run 0 predict table.model - --times 10,30 <<<$'city,size,price\nRome,5,2'
  mentions out survival_10,survival_30
  sed -i '1d; s/,/ /' out
  prints 0.7977863 0.3438343
  run 0 show table.model --json
  holds '.baseline_hazard | .stratum_names == ["Bern", "Oslo", "Rome"] and (.times | length > 20)'
}

test_limits_and_groups() {
  # The columns are orthogonal with mean square 1, and the free coefficients are (3, -4, 1).
  printf '%s\n' y,a,b,c 0,1,1,1 6,1,-1,-1 -8,-1,1,-1 2,-1,-1,1 >square.csv
  awk -F, 'NR > 1 { print $1, "1:" $2, "2:" $3, "3:" $4 }' square.csv >square.svm
  local table=(square.csv --target y) text=(square.svm --loss squared)
  gives() {
    run 0 fit "${@:2}" --l2 0 --tolerance 1e-14 --json
    holds "[.coefficients, [$1]] | transpose | all(.[0] - .[1] | near(0))"
  }
  gives 3,0,1 "${text[@]}" --lower-limits 0
  gives 2,-4,1 "${text[@]}" --upper-limits <(echo 2 inf inf) --lower-limits <(echo 0 -inf 0)
  gives 2,-4,1.5 "${table[@]}" --upper-limits a=2 --lower-limits 1.5,b=-inf
  gives 2,-4,0 "${table[@]}" --l1 1 --penalty-factors b=0
  # A group of norm 5 and weight 2 shrinks by 2 l1 / 5.
  gives 2.4,-3.2,0.5 "${text[@]}" --l1 0.5 --groups <(echo 7 7 9) --group-weights <(echo 2 1)
  gives 2.4,-3.2,0.5 "${table[@]}" --l1 0.5 --groups a=1,b=1 --group-weights a=2
  gives '3 - 0.3 * (2 | sqrt), -4 + 0.4 * (2 | sqrt), 0.5' "${table[@]}" --l1 0.5 --groups a=1,b=1
  run 0 fit shops.csv --target spend --features city,size --l1 0.6 --group-factors --json
  holds '.coefficients[:3] | all(. == 0) or all(. != 0)'
  run 0 fit shops.csv --target spend --features city --upper-limits city=Rome=-1 --json
  holds '.coefficients[2] == -1'
  refuses "limits of column 'b' are 1 and 0" fit "${table[@]}" --lower-limits b=1 --upper-limits 0
  refuses "no feature or coefficient is named 'd'" fit "${table[@]}" --lower-limits d=1
  refuses "one for each of the 3 columns" fit "${text[@]}" --groups <(echo 1 2)
}

test_class_weights() {
  # l1 leaves only the intercept, which is the log of the ratio of the classes' weights.
  printf '%s\n' y,x no,1 yes,2 yes,3 yes,4 >votes.csv
  run 0 fit votes.csv --target y --l1 100 --tolerance 1e-14 --class-weights no=6 --json
  holds '.intercepts[0] | near(0.5 | log)'
  run 0 fit votes.csv --target y --l1 100 --tolerance 1e-14 --class-weight balanced --json
  holds '.intercepts[0] | near(0)'
  run 0 fit four.svm --l1 100 --tolerance 1e-14 --class-weights 0=2,1=5 --json
  holds '.intercepts[0] | near(2.5 | log)'
  refuses "the classes are no, yes" fit votes.csv --target y --class-weights maybe=2
}

test_held_out_predictions_and_progress() {
  # With w = 0, each row gets the mean of the other folds.
  run 0 fit - --target y --cv-folds k --penalties 100 --held-out held.csv --json \
    <<<$'y,x,k\n-1,-2,a\n5,,a\n0,0,b\n1,2,c'
  holds '.path[0].cv_absolute_error | near(1)'
  same <(cut -d, -f1 held.csv) <(printf '%s\n' fold 0 NA 1 2)
  sed '1d; /NA/d; s/.*,//' held.csv >out
  prints 0.5 0 -0.5
  run 0 fit train.svm --cv 3 --path-length 5 --cv-measure auc --progress --threads 1 --json \
    --held-out held.csv
  holds '.path[.chosen_index].cv_auc == ([.path[].cv_auc] | max)'
  mentions err "all rows, penalty 1 of 5" "fold 3 of 3, penalty 1 of 5"
  (($(wc -l <held.csv) == 301)) || fail "not a line for each row"
  refuses "needs --cv" fit train.svm --held-out held.csv
  refuses "would replace" fit shops.csv --target spend --cv 3 --held-out shops.csv
}
