# shellcheck shell=bash
# CSV as people save it. Sourced by tests/parts/cli.sh.

# y = 1 + 2 x, and 3 more in Zürich.
clean_csv() {
  printf '%s\n' y,x,city 4,1.5,Oslo 2505,1250.5,Zürich 0.5,-0.25,Oslo 8,2,Zürich 7,3,Oslo
}

# reads_as_clean [ARGUMENT]...: of the table on standard input.
reads_as_clean() {
  run 0 fit - --target y --l2 0 --standard-errors none --json "$@"
  holds '.rows == 5 and .names == ["x", "city=Zürich"] and (.intercepts[0] | near(1))'
  holds '(.coefficients[0] | near(2)) and (.coefficients[1] | near(3))'
}

test_csv_encodings_and_line_breaks() {
  local encoding
  clean_csv | reads_as_clean
  clean_csv | head -c -1 | xz | reads_as_clean
  clean_csv | tr '\n' '\r' | reads_as_clean
  { printf '\xef\xbb\xbf' && clean_csv | sed 's/$/\r/' && printf '\x1a'; } | reads_as_clean
  for encoding in UTF-16 UTF-16BE UTF-32; do clean_csv | iconv -f UTF-8 -t $encoding | reads_as_clean; done
  clean_csv | iconv -f UTF-8 -t CP1252 >western.csv
  reads_as_clean --encoding windows-1252 <western.csv
  refuses "western.csv: line 3: column 'city' holds 'Z?rich', which is not UTF-8" \
    fit western.csv --target y
  refuses "is not ascii text" fit western.csv --target y --encoding ascii
  refuses "'klingon' is not known" fit western.csv --target y --encoding klingon
  run 0 fit <(printf 'y,c\n1,🐧\n2,🐟\n4,🐟\n' | iconv -f UTF-8 -t UTF-16) --target y --json
  holds '.names == ["c=🐟", "c=🐧"]'
  refuses "cut off or damaged" fit <(gzip <shops.csv | head -c -20) --target spend
  refuses "such as an .xlsx" fit <(printf 'PK\x03\x04') --target y
}

test_csv_separators_and_numbers() {
  local separator
  for separator in '\t' ';' '|' '  ' ' , '; do clean_csv | sed "s/,/$separator/g" | reads_as_clean; done
  clean_csv | tr , : | reads_as_clean --separator :
  { echo sep=: && clean_csv | tr , :; } | reads_as_clean
  clean_csv | tr ,. ';,' | reads_as_clean
  mentions err "split at ';'" "the decimal mark is a comma"
  clean_csv | tr ,. ';,' | sed 's/1250/1.250/; s/2505/2.505/' | reads_as_clean
  clean_csv | sed 's/1250.5/"1,250.5"/; s/-/−/; s/2505/2 505/' | reads_as_clean
  printf 'y;x\n1;1,250\n2;2,500\n4;5,000\n' >grouped.csv
  refuses "give --decimal point or --decimal comma" fit grouped.csv --target y
  run 0 fit grouped.csv --target y --l2 0 --decimal comma --json
  holds '.coefficients[0] | near(0.8)'
  run 0 fit grouped.csv --target y --l2 0 --decimal point --json
  holds '.coefficients[0] * 1000 | near(0.8)'
}

test_csv_layouts() {
  { printf '"Sales" of 2024\nMade by,us,today\n,,\n' && clean_csv; } | reads_as_clean
  mentions err "above the header, which is line 4"
  clean_csv | sed 's/$/,\n\n,,,/' | reads_as_clean
  mentions err "skipped 6 empty rows"
  { clean_csv | head -n 3 && clean_csv | sed 2,3d; } | reads_as_clean
  mentions err "1 repeated header"
  clean_csv | awk '{ print (NR > 1 ? NR - 2 : "") "," $0 }' | reads_as_clean
  mentions err "left out the unnamed first column"
  clean_csv | awk '{ print (NR > 1 ? "\"r" NR "\"," : "") $0 }' | tr , ' ' | reads_as_clean
  clean_csv | awk -F, '{ print $3 "," $2 "," $1 }' | sed '2,4d' >second.csv
  clean_csv | head -n 4 | reads_as_clean second.csv
  run 0 fit <(clean_csv | tail -n +2) --no-header --target column1 --json
  holds '.rows == 5 and .names[0] == "column2"'
  run 0 fit <(printf 'y,"a, ""b"""\n1,"x\r\ny"\n2,"x\ny"\n4,z\n') --target y --features 'a, "b"' --json
  holds '.names == ["a, \"b\"=x\ny", "a, \"b\"=z"]'
}

test_csv_missing_values() {
  { clean_csv && printf '9,%s,Oslo\n' '' NA nan '#N/A' '?' None '#DIV/0!' && echo 9,1,NULL; } >gaps.csv
  reads_as_clean --quiet <gaps.csv
  holds '.dropped_rows == 8'
  mentions err "left out 8 rows" "x (7), city (1)"
  refuses "missing value in line 7 of gaps.csv" fit gaps.csv --target y --refuse-missing
  run 0 fit <(printf 'y,c,x\n1,None,1\n2,NA,2\n4,-,3\n5,NA,-99\n') --target y --missing=-99 --json
  holds '.rows == 3 and .names == ["c=-", "c=NA", "c=None", "x"]'
}

test_csv_faults_name_their_line() {
  refuses "line 4 has 2 cells, but the header has 3" fit <(printf 'y,x,c\n1,2,"a\nb"\n3,4\n') --target y
  refuses "line 2 has 3 cells" fit <(printf 'y,x\n1,5,2\n2,5,3\n') --target y
  refuses "line 3: a quote is never closed" fit <(printf 'y,x\n1,2\n3,"4\n5,6\n') --target y
  refuses "line 2: text follows a closing quote" fit <(printf 'y,x\n1,"a \\"b"\n') --target y
  refuses "line 2: it holds a NUL" fit <(printf 'y,x\n1,\0\n') --target y
  refuses "columns 2 and 3 are both named 'x'" fit <(printf 'y,x,x\n1,2,3\n') --target y
  refuses "no rows" fit <(echo y,x) --target y
  refuses "it is empty" fit /dev/null --target y
  refuses "past the limit of 67108864 bytes" fit <(printf 'y\n1\n2\n3\n"' && yes "$(seq -s ' ' 999)") --target y
  refuses "the nearest is 'price'" fit shops.csv --target Price
  refuses "--target COLUMN" fit shops.csv
  refuses "is for tables" fit train.svm --drop 1
  refuses "line 2: column 'city' holds 'Rome', which is not a number" \
    fit shops.csv --target spend --weights city
  refuses "the label of line 4 of standard input is -1" \
    fit - --target y --loss poisson <<<$'y,x\n1,NA\n2,1\n-1,2'
}

test_csv_doubtful_columns() {
  run 0 fit <(sed '50s/,[0-9.]*,/,1.2.3,/' shops.csv) --target spend --quiet
  mentions err "line 50: column 'price' holds '1.2.3'" "nearly all of its cells"
  run 0 fit <(sed '2,$s/,/,$/' shops.csv) --target spend --quiet
  mentions err "remove the units and signs"
  awk '{ print $0 ",id" NR }' shops.csv >ids.csv
  run 0 fit ids.csv --target spend --quiet
  mentions err "column 'id1' is nearly all distinct"
  run 0 fit ids.csv --target spend --quiet --categorical id1
  says_nothing
  refuses "nearly all distinct" fit ids.csv --target id1
  refuses "line 50: column 'price'" fit <(sed '50s/,[0-9.]*,/,oops,/' shops.csv) --target price
  run 0 fit <(clean_csv && echo 3,1,oslo) --target y --quiet
  mentions err "'city=Oslo' and 'city=oslo' are spelled nearly alike"
  run 0 fit <(printf 'c,y\na,1\nb,2\nTotal,3\n') --target y --quiet
  mentions err "line 4 looks like a total"
}
