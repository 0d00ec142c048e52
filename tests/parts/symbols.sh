#!/usr/bin/env bash
# What the built libraries export, import and keep.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"

build_library
cd "$(fresh_directory symbols)"
locked build cp -L "$BUILD"/libvrsolver.{so,a} .

# refuse WHAT: fails if standard input holds anything.
refuse() {
  local found
  found=$(cat)
  [[ -z $found ]] || fail "$1:"$'\n'"$found"
}

matching() {
  grep -E "$@" || (($? == 1))
}

declared_functions >declared
nm -jD --defined-only libvrsolver.so | sort | diff declared - ||
  fail "the shared library does not export exactly the header's functions"
nm -jg --defined-only libvrsolver.a | sort | diff declared - ||
  fail "the static library does not define exactly the header's functions"

ENDS_THE_PROCESS='_?exit|_Exit|quick_exit|abort|__assert.*|_ZSt21__glibcxx_assert_fail.*'
PRINTS='.*printf.*|f?puts|putchar|perror|stdout|stderr|_ZSt4(cout|cerr|clog)|_ZNSt8ios_base4Init.*'
DRAWS='s?rand|rand_r|s?random|[a-z]rand48'
USES_THE_LOCALE='setlocale|uselocale|localeconv|strto(f|d|ld)|atof|.*scanf|_ZNSt6locale.*'
USES_SIGNALS='.*signal|sigaction|sigprocmask|raise|kill|alarm'
USES_THE_ENVIRONMENT='.*getenv|setenv|putenv'
CHANGES_THE_PROCESS='chdir|umask|fork|system|atexit|GOMP_.*'
nm -jD --undefined-only libvrsolver.so | sed 's/@.*//' | matching -v '^pthread_cond_signal$' |
  matching -x -e "$ENDS_THE_PROCESS|$PRINTS|$DRAWS|$USES_THE_LOCALE|$USES_SIGNALS" \
    -e "$USES_THE_ENVIRONMENT|$CHANGES_THE_PROCESS" |
  refuse "the library imports what could harm its host"

readelf --dynamic libvrsolver.so | sed -n 's/.*(NEEDED).*\[\(.*\)\]/\1/p' |
  matching -v '^(lib(c|m|stdc\+\+|gcc_s|pthread)\.so|ld-linux)' |
  refuse "the library needs more than the C and C++ runtimes"
ldd -r libvrsolver.so | matching 'undefined symbol' | refuse "the library is incomplete"

# Constant tables (kName) and Eigen's note of the cache sizes are filled in once, and never change.
objdump --syms --demangle libvrsolver.a | matching '\s\.t?(data|bss)\S*\s' |
  matching -v '\.data\.rel\.ro|DW\.ref\.|\sd\s+\.|::k[A-Z]\w+$|::m_cacheSizes$' |
  refuse "the library has global variables"
objdump --section-headers libvrsolver.a | matching '\.(init_array|ctors)' |
  refuse "the library runs code when it is loaded"

# Of a symbol that two objects define, the linker keeps either, so code that was built for one
# instruction set must carry that set's namespace in its name.
for folder in "$BUILD"/CMakeFiles/vrsolver_kernels_*.dir; do
  set_name=$(basename "${folder##*_}" .dir)
  locked build find "$folder" -name '*.o' -exec nm -jgC --defined-only {} + |
    matching -v "\b(vrs_eigen_)?$set_name::|^DW\.ref\.|^__clang_call_terminate$" |
    refuse "the $set_name kernels define symbols outside their namespaces"
done
echo "ok: $(wc -l <declared) functions exported, and nothing else"
