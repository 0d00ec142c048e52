#!/usr/bin/env bash
# models.sh save FOLDER: a release's command saves models, and what they predict.
# models.sh check FOLDER: the command on PATH must predict the same with them.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../../support/common.sh"

folder=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

awk 'BEGIN {
  split("Oslo Rome Bern", cities)
  print "x,city,years,count,answer,days,closed" >"rows.csv"
  for (i = 1; i <= 30; i++) {
    x = sprintf("%.3f", sin(i)); z = x + cos(i * i); count = int(exp(z + 1))
    row = " 1:" x " 2:" i % 3 " 900:" i % 2
    print (z > 0) row >"two.svm"
    print (z > -0.5) + (z > 0.5) row >"three.svm"
    print count row >"counts.svm"
    print i % 4 / 4 >"offsets"
    print x "," cities[i % 3 + 1] "," 1 + i % 2 "," count "," (z > 0 ? "yes" : "no") "," 1 + count \
      "," (i % 5 > 0) >"rows.csv"
  }
}'

# NAME|FILE|the arguments of fit|those of predict
since_1_0=(
  'logistic|two.svm||--type probability'
  'hinge|two.svm|--loss squared_hinge|'
  'multinomial|three.svm|--loss multinomial --cv 3|--type probability'
  'huber|counts.svm|--loss huber --l1 0.1|'
  'poisson|counts.svm|--loss poisson --offsets offsets|--offsets offsets'
)
since_1_1=(
  'classes|rows.csv|--target answer --features x,city|'
  'rates|rows.csv|--target count --features x,city --exposure years --loss tweedie|'
  'cox|rows.csv|--target days --features x --events closed --strata city --loss cox|--times 2,4'
)

# The same words, and numbers within a part in 100,000.
agree() {
  paste <(tr -s ', ' '\n' <"$1") <(tr -s ', ' '\n' <"$2") |
    awk -F '\t' '$1 != $2 && !($1 + 0 != 0 && ($2 / $1 - 1) ^ 2 < 1e-10) { exit 1 }'
}

cases=("${since_1_0[@]}")
[[ $folder == */1.0.* ]] || cases+=("${since_1_1[@]}")
for case in "${cases[@]}"; do
  IFS='|' read -r name file fit predict <<<"$case"
  read -ra fit <<<"$fit"
  read -ra predict <<<"$predict"
  [[ $1 != save ]] || quietly vrsolver fit "$file" "${fit[@]}" -o "$folder/$name.model"
  vrsolver predict "$folder/$name.model" "$file" --quiet "${predict[@]}" | sed -n 1,8p >predicted
  [[ $1 != save ]] || cp predicted "$folder/$name.expected"
  agree "$folder/$name.expected" predicted ||
    fail "$name.model predicts otherwise: $(diff "$folder/$name.expected" predicted)"
done
