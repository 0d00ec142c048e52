#!/usr/bin/env bash
# Every relative link in README.md and docs/ leads to a file, and every anchor to a heading there.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"

# prose PAGE: the page, with the lines of its code blocks left empty.
prose() { awk '/^```/ { code = !code } { print code ? "" : $0 }' "$1"; }

# anchors PAGE: its headings in lower case, with no punctuation, and with hyphens for spaces.
anchors() { prose "$1" | sed -nE '/^#+ /{ s/^#+ //; s/[^[:alnum:] _-]//g; s/ /-/g; s/.*/\L&/p }'; }

cd "$ROOT"
links=0
faults=0
while read -r page; do
  while IFS=: read -r line link; do
    link=${link:2:-1}
    [[ $link != *://* ]] || continue
    links=$((links + 1))
    target=$page
    [[ $link == '#'* ]] || target=$(dirname "$page")/${link%%#*}
    if [[ ! -e $target ]]; then
      echo "$page:$line: there is no file $target"
    elif [[ $link == *'#'* ]] && ! grep -qxF -- "${link#*#}" <<<"$(anchors "$target")"; then
      echo "$page:$line: $target has no heading #${link#*#}"
    else
      continue
    fi
    faults=$((faults + 1))
  done < <(prose "$page" | grep -noE '\]\([^) ]+\)')
done < <(find README.md docs -name '*.md')
((faults == 0)) || fail "$faults of $links links are broken"
echo "ok: $links links"
