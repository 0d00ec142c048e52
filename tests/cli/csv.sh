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
  refuses "line 3: column 'city' holds 'Z?rich', which is not UTF-8" \
    fit <(printf '\xef\xbb\xbf' && cat western.csv) --target y
  refuses "is not ascii text" fit western.csv --target y --encoding ascii
  refuses "'klingon' is not known" fit western.csv --target y --encoding klingon
  run 0 fit <(printf 'y,c\n1,🐧\n2,🐟\n4,🐟\n' | iconv -f UTF-8 -t UTF-16) --target y --json
  holds '.names == ["c=🐟", "c=🐧"]'
  refuses "cut off or damaged" fit <(gzip <shops.csv | head -c -20) --target spend
  refuses "such as an .xlsx" fit <(printf 'PK\x03\x04') --target y
}

test_csv_that_is_not_utf8_is_taken_for_windows_1252() {
  clean_csv | iconv -f UTF-8 -t CP1252 | reads_as_clean
  mentions err "note: standard input: it is not UTF-8, so Windows-1252 is assumed"
  { clean_csv | head -n 3 && clean_csv | tail -n 3 | iconv -f UTF-8 -t CP1252; } | reads_as_clean
  clean_csv | sed 's/2505/2\xc2\xa0505/' | iconv -f UTF-8 -t CP1252 | gzip | reads_as_clean
  # In the header, and first met far into the file.
  { echo 'Größe,€' && repeated 40000 1,a && echo '2,Männlich – „Œ“'; } >late.csv
  run 0 fit late.csv --target Größe --json -o model
  ! grep -q 1252 err || fail "a note about UTF-8: $(cat err)"
  mv out expected
  fits_as_expected <(iconv -f UTF-8 -t CP1252 late.csv) --target Größe
  run 0 predict model late.csv
  mv out expected
  run 0 predict model <(iconv -f UTF-8 -t CP1252 late.csv)
  same out expected
  # Another code page gives wrong names, but the same numbers.
  run 0 fit <(clean_csv | sed 's/Zürich/Цюрих/' | iconv -f UTF-8 -t CP1251) --target y --l2 0 --json
  holds '.rows == 5 and (.coefficients[1] | near(3))'
  # A character may lie across the end of a block.
  run 0 fit <(echo y,c && repeated 30000 $'1,價格\n2,ü') --target y --json
  holds '.names == ["c=ü", "c=價格"]'
}

test_csv_headers_that_start_like_other_formats() {
  local name
  for name in PAR1 BZh BZh9 PAR1_of_a_long_name; do
    run 0 fit <(clean_csv | sed "1s/y/$name/") --target $name --l2 0 --json
    holds '.rows == 5 and (.coefficients[0] | near(2))'
    run 0 fit <(printf '%s,y\n1,2\n' $name | bzip2) --target y --loss squared
  done
  refuses "a Parquet file" fit <(printf 'PAR1\x15\x04\x15\x10\x15\x14L\x15\x02\x15\n\x12,y\n') --target y
}

test_csv_levels_of_several_lines() {
  printf 'y,"a\r\nb"\r\n1,"x\r\ny"\r\n1,"x\r\ny"\r\n4,z\r\n' >lines.csv
  run 0 fit lines.csv --target y --loss squared --l2 0 --json -o model
  holds '.columns[0].baseline == "x\r\ny"'
  run 0 predict model --quiet < <(tr -d '\r' <lines.csv && cat lines.csv)
  says_nothing
  sed -i 1d out
  prints 1 1 4 1 1 4
}

test_csv_levels_that_look_alike() {
  run 0 fit <(clean_csv && printf '3,1,Zu\xcc\x88rich\n') --target y --quiet
  mentions err "spelled nearly alike (U+0075 against U+00FC)"
  run 0 fit <(printf 'y,c\n1,a b\n2,a\xc2\xa0b\n4,c\n') --target y --quiet
  mentions err "spelled nearly alike (U+0020 against U+00A0)"
  run 0 fit <(clean_csv) --target y -o model
  run 0 predict model --quiet < <(printf 'x,city\n1,Zu\xcc\x88rich\n')
  mentions err "is spelled nearly like 'Zürich'"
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
