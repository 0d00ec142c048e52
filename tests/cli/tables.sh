# shellcheck shell=bash
# Fitting, showing and predicting by column name. Sourced by tests/parts/cli.sh.

fits_the_screen() {
  (($(LC_ALL=C.UTF-8 wc -L <out) <= 80)) || fail "wider than 80 columns: $(cat out)"
}

test_the_target_decides_the_loss() {
  local loss arguments
  while read -r loss arguments; do
    # shellcheck disable=SC2086 # Several words.
    run 0 fit shops.csv --features price --json --target $arguments
    holds ".loss == \"$loss\""
    mentions err "the loss is $loss"
  done <<CASES
squared units
logistic bought
logistic closed
multinomial city
multinomial lost --categorical lost
poisson units --exposure hours
binomial units --failures lost
cox days --events closed
tweedie spend --tweedie-power 1.2
CASES
}

test_columns_are_chosen_by_name() {
  run 0 fit shops.csv --target spend --features size,hours --features city --categorical hours --json
  holds '.names == ["size", "hours=1", "hours=2", "hours=3", "hours=4", "city=Bern", "city=Oslo",
    "city=Rome"]'
  mentions err "numbers: size" "categories: hours (4), city (3)"
  run 0 fit shops.csv --target spend --drop firm,units,bought --drop 'lost, days' --weights hours \
    --baselines --json -o model
  holds '.names == ["city=Oslo", "city=Rome", "price", "size", "closed"]'
  run 0 fit <(printf 'y,zip,ok\n1,007,TRUE\n2,7,false\n4,7,true\n') --target y --categorical zip --json
  holds '.names == ["zip=007", "zip=7", "ok"]'
  run 0 fit shops.csv --target spend --sort-rows -o forward
  run 0 fit <(head -n 1 shops.csv && tail -n +2 shops.csv | tac) --target spend --sort-rows -o backward
  same forward backward
  # The start has the same coefficients in other places, so it is already the answer.
  run 0 fit shops.csv --target spend --features price,city -o model --json
  local optimum
  optimum=$(jq .objective out)
  run 0 fit shops.csv --target spend --features city,price --start model --trace trace.csv --json
  holds "$(sed -n 2p trace.csv | cut -d, -f4) | near($optimum)"
}

test_summary_and_show() {
  run 0 fit shops.csv --target spend --features city,price --weights hours --l2 0 -o model
  grep -qE '^price +-2.5068 +0.5251 ' out || fail "no estimate with its error: $(cat out)"
  mentions out "rows            120" "baselines       city=Bern"
  run 0 show model
  mentions out "weight          hours" "city=Rome" -2.507
  run 0 show model --json
  holds '.names[2] == "price" and (.coefficients[2] | near(-2.506771)) and .columns[0].baseline == "Bern"'
  run 0 fit shops.csv --target bought --cv 3 --path --path-length 5 --cv-measure absolute_error
  mentions out "for yes against no" cv_absolute_error "best absolute_error in 3 folds" auc
  fits_the_screen
  sed "1s/price/$(printf '价格%.0s' {1..30})\x1b/" shops.csv >long.csv
  run 0 fit long.csv --target spend --l2 0 --features "$(head -n 1 long.csv | cut -d, -f2),size"
  fits_the_screen
  ! grep -q $'\x1b' out || fail "a control character reached the screen"
  run 0 fit shops.csv --target price --features spend,size --categorical spend
  mentions out size "more, which --json"
  run 0 fit <(awk -F, '{ print $7 "," $2 "," (NR > 1 ? 2 * $2 : "twice") }' shops.csv) --target spend --l2 0
  grep -qE '^twice +aliased' out || fail "no aliased column in: $(cat out)"
  run 0 fit line.svm --loss squared --l1 0.1 --l2 0 -o model
  run 0 show model
  grep -qE '^1 +0.4625$' out || fail "no coefficient by its index: $(cat out)"
  refuses "not a vrsolver model" show shops.csv
}

test_predict_by_name() {
  clean_csv >clean.csv
  run 0 fit clean.csv --target y --l2 0 --standard-errors none -o model
  run 0 predict model - --keep id <<<$'city;id;x\nZürich;=A1;0,5\nOslo;b;NA\nRome;c;2'
  same <(cut -d, -f1 out) <(printf '%s\n' id "\"'=A1\"" b c)
  mentions err "no prediction for 1 of 3 rows" "has not seen, such as 'Rome'"
  cut -d, -f2 out | sed '1d; s/NA/-1/' >numbers
  mv numbers out
  prints 5 -1 5
  refuses "no column 'x', which the model needs" predict model - <<<$'city\nOslo'
  refuses "line 2: column 'x' holds 'two'" predict model - <<<$'city,x\nOslo,two'
  refuses "missing value in line 2" predict model - --refuse-missing <<<$'city,x\nOslo,'
  run 0 predict model - --score --json -o predictions <<<$'y,x,city\n4,1,Oslo\n2,2,Oslo\n,1,Oslo'
  holds '.rows == 2 and .dropped_rows == 1 and (.squared_error | near(5)) and (.absolute_error | near(2))'
  (($(wc -l <predictions) == 4)) || fail "not a line for each row: $(cat predictions)"

  # The exposure doubles a rate of 3.
  run 0 fit - --target n --exposure t --l2 0 -o model <<<$'n,t\n3,1\n6,2'
  run 0 predict model - --score --json <<<$'n,t\n7,2'
  holds '.absolute_error | near(1)'
  run 0 predict model - --drop t <<<$'t\n2'
  sed -i 1d out
  prints 3
}

test_classes_keep_their_names() {
  printf '%s\n' y,x '=1+1,0' '=1+1,1' '"a,b",10' '"a,b",11' 007,20 007,21 >classes.csv
  run 0 fit classes.csv --target y -o model --json
  holds '.class_names == ["007", "=1+1", "a,b"]'
  run 0 predict model - <<<$'x\n0\n10.5\n21'
  same out <(printf '%s\n' prediction "\"'=1+1\"" '"a,b"' '"007"')
  run 0 predict model - --type probability <<<$'x\n0'
  same <(head -n 1 out) <(echo "\"007\",\"'=1+1\",\"a,b\"")
}

test_messages_name_their_classes() {
  printf '%s\n' x,z,y 1,,a 2,,a 3,1,b 4,5,b 5,2,c 6,3,c >lost.csv
  run 0 fit lost.csv --target y --quiet
  mentions err "warning: class 'a' is lost" "column 'z'"
  refuses "class 'a' is lost" fit <(head -n 5 lost.csv) --target y
  run 2 fit <(head -n 5 lost.csv | tr ab 01) --target y
  mentions err "class 0 is lost"
  refuses "class 'c' has 1 row" fit <(head -n 6 lost.csv) --target y --drop z --cv 2
  refuses "in fold '7'" fit - --target y --cv-folds f <<<$'x,y,f\n1,a,3\n2,a,7\n3,b,7'
}

# predicts TEXT [ARGUMENT]...: the numbers for the table on standard input, to the nearest whole.
predicts() {
  run 0 predict model "${@:2}"
  local found
  found=$(awk 'NR > 1 { print $0 == "NA" ? $0 : int($0 + 0.5) }' out | xargs)
  [[ $found == "$1" ]] || fail "predicted $found, not $1"
}

test_an_empty_row_keeps_its_place() {
  run 0 fit - --target y --l2 0 -o model <<<$'y,x\n2,1\n4,2\n6,3'
  printf 'x\n1\n\n3\n' | predicts "2 NA 6"
  mentions err "no prediction for 1 of 3 rows"
  printf 'x\r\n\r\n1\r\n \r\n""\r\n3\r\n\r\n' | predicts "NA 2 NA NA 6"
  mentions err "skipped 1 empty row"
  printf 'x\r\r\n1\r\r\n3\r\r\n' | predicts "2 6"
  printf 'x,z\n1,1\n,\n\n"",""\n3,1\n,\nx,z\n4,1\n,\n' | predicts "2 NA NA 6 8"
  printf 'x;z\n1;1\n;\n3;1\n' | predicts "2 NA 6"
  refuses "missing value in line 3" predict model --refuse-missing <<<$'x\n1\n\n3'
  run 0 predict model --keep z <<<$'x,z\n1,a\n,\n3,b'
  [[ $(sed -n 3p out) == ,NA ]] || fail "$(cat out)"
  # More of them than a chunk holds.
  run 0 predict model < <(echo x && repeated 300000 '' && echo 1)
  [[ $(grep -c NA out) == 300000 && $(wc -l <out) == 300002 ]] || fail "$(uniq -c out)"

  run 0 fit - --no-header --target column2 --l2 0 -o model <<<$'1,2\n2,4\n3,6'
  printf '\n1\n\n3\n' | predicts "NA 2 NA 6" --no-header

  run 0 fit line.svm --loss squared -o model
  run 0 predict model --quiet <<<$'\n1:1\n\n1:3'
  mentions err "line 3 is blank, and gets no prediction"
  run 0 predict model --quiet <<<$'1:1\n1:3\n\n'
  says_nothing
}

repeated() {
  head -n "$1" < <(yes "$2")
}

test_predict_streams() {
  run 0 fit - --target y --loss squared --l2 0 --standard-errors none -o table.model <<<$'y,x,c\n1,0,a\n3,1,a\n4,1,b'
  run 0 fit line.svm --loss squared --l2 0 -o line.model
  local padding rows=600000
  padding=$(printf '%0200d' 0)
  (
    ulimit -v 100000
    run 0 predict table.model < <(echo x,c,pad && repeated $rows "2,b,$padding")
    [[ $(uniq -c out | awk 'NR == 2 { printf "%d %.4f", $1, $2 }') == "$rows 6.0000" ]] || fail "$(uniq -c out)"
    refuses "line 1" predict line.model < <(yes 1 | tr -d '\n')
    run 0 predict line.model < <(repeated $rows "1:4 # $padding")
    [[ $(uniq -c out | awk '{ printf "%d %.4f", $1, $2 }') == "$rows 2.0000" ]] || fail "$(uniq -c out)"
  )
  run 0 predict line.model < <(repeated $rows "3 1:4")
  mentions err "mean squared error 1 ($rows rows)"
  run 2 predict line.model < <(repeated $rows $'3 1:4\r' && echo 3 x)
  mentions err "line $((rows + 1)): "
  run 2 predict table.model < <(echo x,c && repeated $rows 2,b && echo x,b)
  mentions err "line $((rows + 2)): "
}

test_readme_shows_real_output() {
  fetch_penguins
  local command
  read -ra command < <(readme_session | head -n 1)
  "${command[@]:1}" >shown 2>&1
  # Another processor may round a last digit the other way.
  paste -d '\n' <(readme_session | tail -n +2) shown | awk '
    NR % 2 { words = split($0, wanted); next }
    NF != words { exit 1 }
    { for (k = 1; k <= NF; k++) if ($k != wanted[k] && !(($k - wanted[k]) ^ 2 < 4e-6 * $k ^ 2)) exit 1 }' ||
    fail "README.md does not show this: $(cat shown)"
}
