#!/usr/bin/env bash
# A CMake compiler launcher: ccache, for a copy of the sources wherever it and its build tree lie.
#
# ccache keys on paths relative to the working directory. The R package, the Rust crate and
# FetchContent each build their own copy, so we show the compiler every copy as `../src`, which is
# how it sees the checkout from build/.
set -euo pipefail
command -v ccache >/dev/null || exec "$@"

copy=
for argument in "$@"; do
  [[ $argument =~ ^-I(/.*)/src$ && -f ${BASH_REMATCH[1]}/include/vrsolver.h ]] || continue
  copy=${BASH_REMATCH[1]}
done
[[ -n $copy ]] || exec ccache "$@"

mirror=$(mktemp -d)
trap 'rm -rf "$mirror"' EXIT
mkdir "$mirror/build"
ln -s "$copy/src" "$copy/include" "$mirror"

# The files that include a whole folder each are written into the build tree.
source_file=${*: -1}
units=${source_file%/*}
if [[ $units == /*/units ]]; then
  ln -s "$units" "$mirror/build"
  set -- "${@:1:$#-1}" "units/${source_file##*/}"
fi

arguments=() previous='' dependencies=''
for argument in "$@"; do
  [[ $argument != -w ]] || continue # Cargo's builds add it, and it changes no object
  if [[ $previous == -o || $previous == -MF ]]; then
    [[ $argument == /* ]] || argument=$PWD/$argument
    [[ $previous == -o ]] || dependencies=$argument
  elif [[ $argument =~ ^(-I)?"$copy"(/(src|include)(/.*)?)$ ]]; then
    argument=${BASH_REMATCH[1]}..${BASH_REMATCH[2]}
  fi
  arguments+=("$argument")
  previous=$argument
done

cd "$mirror/build"
CCACHE_BASEDIR='' ccache "${arguments[@]}"
if [[ -n $dependencies ]]; then
  sed -i -E -e "s#(^| )\.\./(src|include)/#\1${copy// /\\\\ }/\2/#g" \
    -e "s#(^| )units/#\1${units// /\\\\ }/#g" "$dependencies"
fi
