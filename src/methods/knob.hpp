#pragma once
#ifdef VRS_TUNE
#include <cstdio>
#include <cstdlib>
#define KNOB(n, v)                                               \
  ([] {                                                          \
    static const double k = getenv(#n) ? atof(getenv(#n)) : (v); \
    return k;                                                    \
  }())
#define TRACE(...) (KNOB(TRACE, 0) ? fprintf(stderr, __VA_ARGS__) : 0)
#else
#define KNOB(n, v) (static_cast<double>(v))
#define TRACE(...) static_cast<void>(0)
#endif
