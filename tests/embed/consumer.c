/* The smallest host: C99, and nothing but the installed header. */
#include "known_fit.h"

int main(void) { return run_known_fit(); }
