/** @file
 * The CSV reader of the C interface. */
#ifndef VRSOLVER_CSV_H
#define VRSOLVER_CSV_H

#include "vrsolver.h"

#ifdef __cplusplus
extern "C" {
#endif

/** @defgroup csv Reading CSV
 * A reader turns CSV text into a table: create it, open a file, select columns, read the rows and
 * take the table. It finds the separator, the header and the decimal mark from the text. It reads
 * UTF-8, UTF-16 and UTF-32, and takes other bytes for Windows-1252. To read a compressed file or
 * another encoding, convert it in a #vrs_read_fn.
 *
 * Malformed text gives #VRS_ERROR_FORMAT with the file, the line and the cause. A failure of
 * vrs_csv_read() or vrs_csv_table() closes the file and discards the rows that the reader holds.
 * Only one thread at a time may use a reader. Text that it gives out is valid until the next call
 * that takes the reader without `const`. No pointer may be NULL unless that is stated.
 * @{ */

/** Settings, an open file, and the cells that have been read of the selected columns. */
typedef struct vrs_csv vrs_csv;

/** Creates a reader with no file. Release it with vrs_csv_free(). */
VRS_API vrs_status vrs_csv_create(vrs_csv **out, vrs_error *error);

/**
 * States what would otherwise be found from the text or assumed. Call it before the first file is
 * opened. The text is copied. `name` is one of:
 *
 * - "separator": "tab", "space" (any run of blanks), or one ASCII character other than a quote.
 * - "decimal": "point" or "comma".
 * - "header": "true" (the default) or "false", for text in which no line names the columns.
 * - "missing": a cell that stands for a missing value, as an empty one always does. The first call
 *   replaces the usual ones, such as NA and NULL, and each further call adds one.
 * - "expect": a name that the header should have, which tells it from a title. Each call adds one.
 * - "empty_rows": "skip" (the default), or "keep" to read an empty row between others as missing
 *   values, so that predictions line up with the file.
 *
 * Another name or value gives #VRS_ERROR_ARGUMENT.
 */
VRS_API vrs_status vrs_csv_set(vrs_csv *csv, const char *name, const char *value, vrs_error *error);

/** Closes any file, opens `path` (UTF-8) and reads its header. The selected columns and the rows
 * read so far are kept, so that several files can make one table. */
VRS_API vrs_status vrs_csv_open(vrs_csv *csv, const char *path, vrs_error *error);

/** vrs_csv_open() from a callback. Messages call the text `name`. `user` may be NULL. The callback
 * is called only within this function and vrs_csv_read(), and never after it has ended the text. */
VRS_API vrs_status vrs_csv_open_stream(vrs_csv *csv, const char *name, vrs_read_fn read, void *user,
                                       vrs_error *error);

/** Numbers if all of its values are, with true and false as 1 and 0; and otherwise text. */
#define VRS_CSV_AUTO 0
#define VRS_CSV_LABELS 1   /**< The same, except that true and false stay text. */
#define VRS_CSV_NUMBERS 2  /**< Any other value gives #VRS_ERROR_FORMAT. */
#define VRS_CSV_CODES 3    /**< Numbers if all are plain whole ones, such as 7 but not 007. */
#define VRS_CSV_TEXT 4     /**< Text, even if it looks like numbers. */
#define VRS_CSV_VERBATIM 5 /**< Not for the table: vrs_csv_column() gives its cells. */

/** Adds the open file's column `name` to those that are read, as a `VRS_CSV_` kind. A NULL `name`
 * adds each column that is not yet selected. Later files must have them too, in any order. An
 * absent or repeated name in the header gives #VRS_ERROR_FORMAT. It is #VRS_ERROR_ARGUMENT to
 * select while the reader holds rows, or to select a column twice for the table. */
VRS_API vrs_status vrs_csv_select(vrs_csv *csv, const char *name, int32_t kind, vrs_error *error);

/** Reads rows of the open file, and holds their selected cells. It stops at the end of the file,
 * after `max_rows` rows, or with the row that reaches `max_bytes` of text. 0 sets no limit. */
VRS_API vrs_status vrs_csv_read(vrs_csv *csv, int64_t max_rows, int64_t max_bytes,
                                vrs_error *error);

/** Moves the rows that the reader holds into a new table with an index base of 1, which the caller
 * frees. Only these rows decide whether a column is numbers or text, so name the kinds to read a
 * file in parts. A decimal mark that they show also holds for later rows. */
VRS_API vrs_status vrs_csv_table(vrs_csv *csv, vrs_table **out, vrs_error *error);

/** Reads "rows" (that the reader holds), "ended" (1 if no open file has more to read) or
 * "decimal_comma" (1 if that mark was stated or has been found). */
VRS_API vrs_status vrs_csv_get_int(const vrs_csv *csv, const char *name, int64_t *out,
                                   vrs_error *error);

/**
 * Copies out a `list` about the open file, as vrs_data_names() does.
 *
 * - "columns": their names. One that has none is called by its position, as "column3".
 * - "header": the same, but with an empty text for such a column.
 * - "notes": sentences on what was assumed or skipped so far, such as a title above the header.
 * - "warnings": sentences on what may have been misread, such as a last row of totals.
 */
VRS_API vrs_status vrs_csv_names(const vrs_csv *csv, const char *list, const char **out,
                                 int64_t capacity, int64_t *count, vrs_error *error);

/** What the latest vrs_csv_table() found in a selected column. */
typedef struct vrs_csv_column_info {
  int64_t size;     /**< `sizeof(vrs_csv_column_info)`. */
  const char *name; /**< The column's name. */
  /** 1 for a first column without a name that only numbers or names the rows, as pandas and R write
   * it. Declare it "dropped". */
  int64_t labels_rows;
  const char *first_text; /**< The first cell that kept it from being numbers, or NULL. */
  const char *warning;    /**< If it is text, but nearly all like numbers: a sentence; or NULL. */
  const char *cells;      /**< If verbatim: one terminated text a row, end to end; or NULL. */
} vrs_csv_column_info;

/** Describes selected column `index`, from 0, of the latest table. Set `out->size` first. */
VRS_API vrs_status vrs_csv_column(const vrs_csv *csv, int64_t index, vrs_csv_column_info *out,
                                  vrs_error *error);

/** Gives the file and the line, from 1, at which `row`, from 0, of the latest table starts. */
VRS_API vrs_status vrs_csv_locate(const vrs_csv *csv, int64_t row, const char **file, int64_t *line,
                                  vrs_error *error);

/** Closes any file and releases `csv`. Its tables stay valid. NULL is fine. */
VRS_API void vrs_csv_free(vrs_csv *csv);

/** Copies out the numbers of a table's column `name`, with NaN where one is missing. An absent
 * column, or one that is not numeric, gives #VRS_ERROR_DATA. */
VRS_API vrs_status vrs_table_numbers(const vrs_table *table, const char *name, double *out,
                                     int64_t capacity, vrs_error *error);

/** @} */

#ifdef __cplusplus
}
#endif

#endif
