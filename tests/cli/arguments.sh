# shellcheck shell=bash
# Help, the spelling of options, and mistakes. Sourced by tests/parts/cli.sh.

test_help_and_version() {
  run 0 --help
  mentions out "vrsolver fit FILE" "vrsolver predict MODEL FILE" --max-passes bb_sarah "Exit code"
  # Each flag is on the command's page or the page of options.
  local flag
  grep -oE -- '^  (-., )?--(\[no-\])?[a-z0-9-]+' out | sed -E 's/.*--(\[no-\])?//' | while read -r flag; do
    grep -qE -- "(--$flag|\`${flag//-/_}\`)" "$ROOT"/docs/*/*.md || fail "--$flag is not in the docs"
  done
  run 0 predict -h
  mentions out --type
  run 0 --version
  grep -qxE 'vrsolver [0-9]+\.[0-9]+\.[0-9]+' out || fail "no version in: $(cat out)"
}

test_spellings_agree() {
  run 0 fit train.svm --json --max-passes 900 --intercept false --standardize true
  holds '.intercepts == [0]'
  mv out expected
  fits_as_expected --standardize train.svm --max_passes=900 --no-intercept
  cp train.svm ./-odd
  fits_as_expected --standardize --intercept=false -- -odd
}

test_mistakes_are_named() {
  refuses "no command"
  refuses "unknown command 'train'" train train.svm
  refuses "did you mean --tolerance" fit train.svm --tolerence 1e-3
  refuses "did you mean --weights" fit train.svm --weight w
  refuses "unknown option -c" fit train.svm -c 1
  refuses "--l2 needs a value" fit train.svm --l2
  refuses "-o needs a value" fit train.svm -o --json
  refuses "--json takes no value" fit train.svm --json=false
  refuses "-0.5" fit train.svm --l2 -0.5
  refuses "0,5" fit train.svm --l2 0,5
  refuses step_size fit train.svm --step-size 0.1
  refuses "-o MODEL" fit train.svm model
  refuses "--cv" fit train.svm --cv 1
  refuses "needs --cv" fit train.svm --cv-choice best
  refuses "best, one-se" fit train.svm --cv 3 --cv-choice worst
  refuses "--penalties: 'x'" fit train.svm --penalties 1,x
  refuses "only once" fit - --weights -
  refuses "usage" predict
  refuses "not a vrsolver model" predict train.svm train.svm
  refuses multinomial fit line.svm
}
