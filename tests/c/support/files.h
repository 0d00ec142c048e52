/* Scratch files, text as a stream, and child processes, for the tests of input and output. */
#ifndef VRS_TESTS_FILES_H
#define VRS_TESTS_FILES_H

#include "check.h"

typedef struct {
  char *bytes; /* for free() */
  size_t size;
} FileBytes;

/* cmocka set-up and tear-down: the test runs in a new, empty folder. */
int enter_scratch_folder(void **state);
int leave_scratch_folder(void **state);
#define scratch_test(test) \
  cmocka_unit_test_setup_teardown(test, enter_scratch_folder, leave_scratch_folder)

FileBytes read_whole_file(const char *path);
void write_whole_file(const char *path, const void *bytes, size_t size);
int count_folder_entries(const char *path);

/* Reads LIBSVM text through the callback, at most `step` bytes a call. */
vrs_status read_text_in_steps(const void *text, size_t size, size_t step, int32_t index_base,
                              vrs_data **out, vrs_error *error);
vrs_data *data_from_text(const char *text, int32_t index_base); /* must succeed */

/* Runs `body` in a child process, and returns its wait status: 0 if it returned 0. */
int run_in_child_process(int (*body)(const void *), const void *argument);

#endif
