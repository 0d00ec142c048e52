#include "files.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
  char path[PATH_MAX];
  char previous[PATH_MAX];
} ScratchFolder;

static int is_dot(const struct dirent *entry) {
  return strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0;
}

/* NOLINTNEXTLINE(misc-no-recursion): the folders are a few levels deep */
static int remove_tree(const char *path) {
  if (unlink(path) == 0) return 0;
  DIR *folder = opendir(path);
  if (folder == NULL) return -1;
  for (const struct dirent *entry = readdir(folder); entry != NULL; entry = readdir(folder)) {
    char child[PATH_MAX];
    const int size = snprintf(child, sizeof child, "%s/%s", path, entry->d_name);
    if (!is_dot(entry) && size < PATH_MAX) remove_tree(child);
  }
  closedir(folder);
  return rmdir(path);
}

int enter_scratch_folder(void **state) {
  ScratchFolder *folder = allocate(1, sizeof *folder);
  *state = folder;
  const char *base = getenv("TMPDIR");
  (void)snprintf(folder->path, PATH_MAX, "%s/vrsolver-test-XXXXXX", base != NULL ? base : "/tmp");
  if (getcwd(folder->previous, PATH_MAX) == NULL || mkdtemp(folder->path) == NULL) return -1;
  return chdir(folder->path);
}

int leave_scratch_folder(void **state) {
  ScratchFolder *folder = *state;
  const int failed = chdir(folder->previous) != 0 || remove_tree(folder->path) != 0;
  free(folder);
  return failed ? -1 : 0;
}

FileBytes read_whole_file(const char *path) {
  struct stat facts;
  assert_that(stat(path, &facts) == 0, "%s is missing", path);
  const FileBytes contents = {allocate(facts.st_size + 1, 1), (size_t)facts.st_size};
  FILE *file = fopen(path, "rb");
  assert_that(file != NULL, "cannot open %s", path);
  assert_int_equal(fread(contents.bytes, 1, contents.size, file), contents.size);
  assert_int_equal(fclose(file), 0);
  return contents;
}

void write_whole_file(const char *path, const void *bytes, size_t size) {
  FILE *file = fopen(path, "wb");
  assert_that(file != NULL, "cannot create %s", path);
  assert_int_equal(fwrite(bytes, 1, size, file), size);
  assert_int_equal(fclose(file), 0);
}

int count_folder_entries(const char *path) {
  DIR *folder = opendir(path);
  assert_that(folder != NULL, "cannot list %s", path);
  int count = 0;
  for (const struct dirent *entry = readdir(folder); entry != NULL; entry = readdir(folder)) {
    count += !is_dot(entry);
  }
  closedir(folder);
  return count;
}

typedef struct {
  const char *next;
  size_t left;
  size_t step;
} TextStream;

static int32_t supply_text(void *user, void *buffer, int64_t capacity, int64_t *count) {
  TextStream *stream = user;
  size_t size = stream->left < stream->step ? stream->left : stream->step;
  if (size > (size_t)capacity) size = (size_t)capacity;
  memcpy(buffer, stream->next, size);
  stream->next += size;
  stream->left -= size;
  *count = (int64_t)size;
  return 0;
}

vrs_status read_text_in_steps(const void *text, size_t size, size_t step, int32_t index_base,
                              vrs_data **out, vrs_error *error) {
  TextStream stream = {text, size, step};
  return vrs_data_read_libsvm_stream(supply_text, &stream, index_base, out, error);
}

vrs_data *data_from_text(const char *text, int32_t index_base) {
  vrs_data *data = NULL;
  vrs_error error;
  assert_status(read_text_in_steps(text, strlen(text), SIZE_MAX, index_base, &data, &error), VRS_OK,
                &error);
  return data;
}

int run_in_child_process(int (*body)(const void *), const void *argument) {
  (void)fflush(NULL);
  const pid_t child = fork();
  assert_that(child >= 0, "cannot fork");
  if (child == 0) _exit(body(argument));
  int status = 0;
  assert_int_equal(waitpid(child, &status, 0), child);
  return status;
}
