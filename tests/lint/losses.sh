#!/usr/bin/env bash
# The solver reaches a loss's coupling through MarginHessian. Few of its files may ask which loss it
# is, since each that does must be found again whenever a loss is added.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"

MOST_FILES=10
SOLVER=(algebra penalties rows losses problem subproblem curvature sums certificate methods fit)
cd "$ROOT/src"

# check LOSS OWN_FILES TESTS: the last two are patterns.
check() {
  local files
  mapfile -t files < <(grep -rlE "$3" "${SOLVER[@]}" | grep -vE "$2")
  ((${#files[@]} <= MOST_FILES)) || fail "${#files[@]} files test for $1: ${files[*]}"
  echo "${#files[@]} files test for $1"
}

check Cox 'losses/cox/|monotone_likelihood' 'spans_rows\(\)|risk_sets|Risk(Sets|Shares)|has\(kLinkedRows'
check "the softmax" 'losses/softmax/|class_visits' 'coupled\(\)|kSoftmax|kClasses|ClassVisits>'
