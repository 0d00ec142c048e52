/* Saving never loses the previous model. This program stands in for write() and fsync(), to fill
 * the disk or to die at a chosen byte. */
#undef _FORTIFY_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/files.h"

typedef enum { kNoFault, kDiskFull, kKilled, kInterrupted } Fault;

static Fault fault = kNoFault;
static size_t bytes_before_fault; /* if the whole model fits, the fault comes at fsync() */

static int strike(void) {
  if (fault == kKilled) (void)raise(SIGKILL);
  errno = fault == kDiskFull ? ENOSPC : EINTR;
  if (fault == kInterrupted) fault = kNoFault;
  return -1;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's are reserved */
ssize_t write(int file, const void *bytes, size_t count) {
  if (fault != kNoFault) {
    if (bytes_before_fault == 0) return strike();
    if (count > bytes_before_fault) count = bytes_before_fault;
    bytes_before_fault -= count;
  }
  return syscall(SYS_write, file, bytes, count);
}

int fsync(int file) {
  (void)file;
  return fault != kNoFault ? strike() : 0;
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

enum { kOld = 1, kNew = 2 };

/* Saves a model that holds `mark` as its only coefficient. */
static vrs_status save(const char *path, double mark, vrs_error *error) {
  const double intercept = 0;
  vrs_model *model = NULL;
  vrs_status status = vrs_model_create("squared", 1, 1, &mark, &intercept, NULL, 0, &model, error);
  if (status == VRS_OK) status = vrs_model_save(model, path, error);
  vrs_model_free(model);
  return status;
}

static int mark_in(const char *path) {
  vrs_model *model = NULL;
  vrs_error error;
  assert_status(vrs_model_load(path, &model, &error), VRS_OK, &error);
  double mark = 0;
  assert_ok(vrs_model_coefficients(model, &mark, 1, NULL));
  vrs_model_free(model);
  return (int)mark;
}

static struct stat facts_of(const char *path) {
  struct stat facts;
  assert_int_equal(lstat(path, &facts), 0);
  return facts;
}

static vrs_status save_with_fault(Fault kind, size_t position, vrs_error *error) {
  fault = kind;
  bytes_before_fault = position;
  const vrs_status status = save("model", kNew, error);
  fault = kNoFault;
  return status;
}

static void test_full_disk_at_every_byte(void **state) {
  (void)state;
  assert_ok(save("model", kOld, NULL));
  const size_t size = (size_t)facts_of("model").st_size;
  for (size_t position = 0; position <= size; ++position) {
    describe_case("full after %zu bytes", position);
    vrs_error error;
    assert_status(save_with_fault(kDiskFull, position, &error), VRS_ERROR_IO, &error);
    assert_mentions(error.message, "model: |No space left");
    assert_int_equal(mark_in("model"), kOld);
    assert_int_equal(count_folder_entries("."), 1);
  }
}

static int die_while_saving(const void *position) {
  return save_with_fault(kKilled, *(const size_t *)position, NULL);
}

static void test_kill_during_a_save(void **state) {
  (void)state;
  assert_ok(save("model", kOld, NULL));
  const size_t size = (size_t)facts_of("model").st_size;
  const size_t positions[] = {0, 1, size / 2, size - 1, size};
  for (int k = 0; k < COUNT(positions); ++k) {
    const int status = run_in_child_process(die_while_saving, &positions[k]);
    assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
    assert_int_equal(mark_in("model"), kOld);
  }
  assert_ok(save("model", kNew, NULL));
  assert_int_equal(mark_in("model"), kNew);
}

static void test_interrupted_and_short_writes_go_on(void **state) {
  (void)state;
  assert_ok(save_with_fault(kInterrupted, 10, NULL));
  assert_int_equal(mark_in("model"), kNew);
}

static int save_past_the_size_limit(const void *unused) {
  (void)unused;
  const struct rlimit limit = {50, 50};
  return setrlimit(RLIMIT_FSIZE, &limit) != 0 || save("model", kNew, NULL) != VRS_ERROR_IO;
}

static void test_file_size_limit_is_an_error_not_a_signal(void **state) {
  (void)state;
  assert_ok(save("model", kOld, NULL));
  assert_int_equal(run_in_child_process(save_past_the_size_limit, NULL), 0);
  assert_int_equal(mark_in("model"), kOld);
}

static void test_permissions_are_kept(void **state) {
  (void)state;
  const mode_t previous = umask(027);
  assert_ok(save("model", kOld, NULL));
  assert_int_equal(facts_of("model").st_mode & 0777U, 0640);
  assert_int_equal(chmod("model", 0604), 0);
  assert_ok(save("model", kNew, NULL));
  assert_int_equal(facts_of("model").st_mode & 0777U, 0604);
  umask(previous);
}

/* Root may write anything, so it gives that up first. */
static int save_as_an_ordinary_user(const void *unused) {
  (void)unused;
  if (geteuid() == 0 && setuid(65534) != 0) return 2;
  return save("other", kNew, NULL) != VRS_OK || save("model", kNew, NULL) != VRS_ERROR_IO;
}

static void test_read_only_file_is_not_replaced(void **state) {
  (void)state;
  assert_ok(save("model", kOld, NULL));
  assert_int_equal(chmod("model", 0444), 0);
  assert_int_equal(chmod(".", 0777), 0);
  const int status = run_in_child_process(save_as_an_ordinary_user, NULL);
  if (WIFEXITED(status) && WEXITSTATUS(status) == 2) skip();
  assert_int_equal(status, 0);
  assert_int_equal(mark_in("model"), kOld);
}

static void test_links_are_followed_and_kept(void **state) {
  (void)state;
  assert_int_equal(mkdir("folder", 0700), 0);
  assert_int_equal(symlink("folder/inner", "outer"), 0);
  assert_int_equal(symlink("model", "folder/inner"), 0);
  for (int mark = kOld; mark <= kNew; ++mark) { /* at first the links dangle */
    assert_ok(save("outer", mark, NULL));
    assert_int_equal(mark_in("folder/model"), mark);
    assert_true(S_ISLNK(facts_of("outer").st_mode) && S_ISLNK(facts_of("folder/inner").st_mode));
  }
  assert_int_equal(symlink("loop", "loop"), 0);
  assert_status(save("loop", kNew, NULL), VRS_ERROR_IO, NULL);
}

static void test_a_pipe_is_written_not_replaced(void **state) {
  (void)state;
  assert_int_equal(mkfifo("pipe", 0600), 0);
  const int reader = open("pipe", O_RDONLY | O_NONBLOCK);
  assert_true(reader >= 0);
  assert_ok(save("pipe", kNew, NULL));
  assert_true(S_ISFIFO(facts_of("pipe").st_mode));
  char bytes[512];
  const ssize_t size = read(reader, bytes, sizeof bytes);
  close(reader);
  assert_true(size > 0);
  write_whole_file("copy", bytes, (size_t)size);
  assert_int_equal(mark_in("copy"), kNew);
}

static void test_bad_paths_are_named(void **state) {
  (void)state;
  vrs_error error;
  assert_status(save("missing/model", kNew, &error), VRS_ERROR_IO, &error);
  assert_mentions(error.message, "missing/model|No such file");
  assert_status(save(".", kNew, &error), VRS_ERROR_IO, &error);
  assert_mentions(error.message, "directory");
  assert_status(save("", kNew, &error), VRS_ERROR_IO, &error);
  assert_int_equal(count_folder_entries("."), 0);
  vrs_model *model = NULL;
  assert_status(vrs_model_load("none", &model, &error), VRS_ERROR_IO, &error);
  assert_mentions(error.message, "none|No such file");
}

static void test_cut_off_and_overlong_files_are_refused(void **state) {
  (void)state;
  assert_ok(save("model", kOld, NULL));
  const FileBytes whole = read_whole_file("model");
  for (size_t size = 0; size <= whole.size + 1; ++size) {
    if (size == whole.size) continue;
    write_whole_file("damaged", whole.bytes, size);
    vrs_model *model = NULL;
    vrs_error error;
    assert_status(vrs_model_load("damaged", &model, &error), VRS_ERROR_FORMAT, &error);
    assert_mentions(error.message, "damaged: ");
  }
  free(whole.bytes);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      scratch_test(test_full_disk_at_every_byte),
      scratch_test(test_kill_during_a_save),
      scratch_test(test_interrupted_and_short_writes_go_on),
      scratch_test(test_file_size_limit_is_an_error_not_a_signal),
      scratch_test(test_permissions_are_kept),
      scratch_test(test_read_only_file_is_not_replaced),
      scratch_test(test_links_are_followed_and_kept),
      scratch_test(test_a_pipe_is_written_not_replaced),
      scratch_test(test_bad_paths_are_named),
      scratch_test(test_cut_off_and_overlong_files_are_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
