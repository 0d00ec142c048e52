#include "caps.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

int cap_resources(int64_t spare_bytes) {
  char line[256] = "";
  FILE *file = fopen("/proc/self/statm", "r");
  if (file == NULL) return -1;
  const int unread = fgets(line, sizeof line, file) == NULL;
  if (fclose(file) != 0 || unread) return -1;
  const rlim_t mapped = strtoull(line, NULL, 10) * (rlim_t)sysconf(_SC_PAGESIZE);
  const struct rlimit memory = {mapped + (rlim_t)spare_bytes, mapped + (rlim_t)spare_bytes};
  const struct rlimit seconds = {20, 20};
  return setrlimit(RLIMIT_AS, &memory) != 0 || setrlimit(RLIMIT_CPU, &seconds) != 0;
}
