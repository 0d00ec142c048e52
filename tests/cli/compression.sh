# shellcheck shell=bash
# Compressed input is read whole, or refused. Sourced by tests/parts/cli.sh.

COMPRESSORS=(gzip bzip2 xz zstd pzstd bgzip)

# Leaves the two halves of train.svm in first and second, and its fit in expected.
pack_halves() {
  head -n 150 train.svm | "$1" -c >first
  tail -n +151 train.svm | "$1" -c >second
  expect_fit train.svm
}

test_members_and_layers_are_read() {
  local tool
  for tool in "${COMPRESSORS[@]}"; do
    pack_halves "$tool"
    fits_as_expected <("$tool" -c <train.svm)
    fits_as_expected <(cat first <("$tool" -c </dev/null) second)
    fits_as_expected <(cat first second <(head -c 70001 /dev/zero))
    fits_as_expected <(cat first second | xz)
    fits_as_expected <(cat first <(tail -n +151 train.svm | bzip2))
    fits_as_expected <(iconv -t UTF-32 train.svm | "$tool" -c)
    refuses "no rows" fit <("$tool" -c </dev/null)
  done
  pack_halves xz
  fits_as_expected <(cat first <(head -c 8 /dev/zero) second)
  pack_halves zstd
  printf '\x50\x2a\x4d\x18\4\0\0\0note' >skippable
  fits_as_expected <(cat skippable first skippable second skippable)
  fits_as_expected <(zstd --long=28 <train.svm)
}

test_members_may_meet_at_any_block_edge() {
  pack_halves gzip
  local before
  for before in 0 1 2 17 18; do
    # A long file name in the header moves the first member's end.
    {
      printf '\x1f\x8b\x08\x08\0\0\0\0\0\3'
      head -c $((65536 - before - $(wc -c <first) - 1)) /dev/zero | tr '\0' n
      printf '\0'
      tail -c +11 first
      cat second
    } >packed
    fits_as_expected packed
  done
}

test_every_cut_is_refused() {
  local tool size
  for tool in "${COMPRESSORS[@]}"; do
    "$tool" -c <four.svm >member
    for ((size = 1; size < $(wc -c <member); size++)); do
      head -c "$size" member | cat member - >packed
      refuses "cut off or damaged" fit packed
    done
    "$tool" -c <train.svm >member
    for size in 11 2000 -2; do refuses "cut off or damaged" fit <(head -c "$size" member); done
  done
}

# Some bits, such as those of a time stamp, are not part of the data.
test_no_flipped_bit_changes_the_data() {
  local tool at bytes
  expect_fit four.svm four.svm
  for tool in gzip bzip2 xz zstd; do
    "$tool" -c <four.svm >member
    read -ra bytes <<<"$(cat member member | od -An -v -tu1 | xargs)"
    for ((at = 0; at < ${#bytes[@]}; at++)); do
      local flipped=("${bytes[@]}") escapes code=0
      flipped[at]=$((bytes[at] ^ 1 << at % 8))
      printf -v escapes '\\x%02x' "${flipped[@]}"
      printf '%b' "$escapes" >packed
      vrsolver fit packed --json >out 2>err || code=$?
      ((code == 2)) || cmp -s out expected || fail "$tool, byte $at: exit code $code, other data"
    done
  done
}

test_what_follows_a_member_is_not_ignored() {
  local tool
  for tool in "${COMPRESSORS[@]}"; do
    pack_halves "$tool"
    refuses "cut off or damaged" fit <(cat first four.svm)
    refuses "cut off or damaged" fit <(cat first <(head -c 7 /dev/zero) second)
    refuses "cut off or damaged" fit four.svm --weights <(echo 1 1 1 1 | "$tool" -c && echo x)
  done
  refuses "binary" fit <(cat four.svm first)
}

test_damage_is_blamed_before_the_text() {
  # The fault in the text comes blocks before the checksum, which is another file's.
  { echo x && seq 100000; } | gzip >garbled.gz
  refuses "line 1" fit garbled.gz
  { head -c -8 garbled.gz && gzip <four.svm | tail -c 8; } >packed
  refuses "packed: the gzip data is cut off or damaged" fit packed
  refuses "packed: the gzip data is cut off or damaged" fit four.svm --weights packed
}

test_other_containers_are_named() {
  refuses "lzma -dc FILE" fit <(lzma <train.svm)
  refuses "lz4 -dc FILE" fit <(printf '\x04\x22\x4d\x18')
  refuses "tar archive" fit <(tar -cz train.svm)
}

test_decompression_says_what_memory_it_wants() {
  xz --lzma2=dict=512MiB,mf=hc3 <four.svm >packed
  (ulimit -v 200000 && refuses "bytes for xz's dictionary" fit packed)
}
