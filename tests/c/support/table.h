/* Short ways to fill a table and to read what became of it. Lists are separated by spaces. */
#ifndef VRS_TESTS_TABLE_H
#define VRS_TESTS_TABLE_H

#include "check.h"

/* `text` is like "price: 1 2 NA; city: Oslo NA Rome". A column is numeric if it starts with a digit
 * or a sign, and a leading ' makes a value text. `roles` is like "units=target id=dropped". */
vrs_table *table_from(const char *text, const char *roles);
vrs_status append_text_columns(vrs_table *table, const char *text, vrs_error *error);

/* These must succeed. `settings` are options, as for options_from(). */
vrs_data *encode_table(const vrs_table *table, const char *settings, int32_t flags);
vrs_model *fit_table(const vrs_table *table, const char *settings);

int64_t table_int(const vrs_table *table, const char *name);
int64_t data_int(const vrs_data *data, const char *name);
vrs_column_info data_column(const vrs_data *data, int64_t index);

/* Each is valid until the next call of any of them. A NULL name reads "-". */
const char *data_names(const vrs_data *data, const char *list);
const char *model_names(const vrs_model *model, const char *list);
const char *matrix_text(const vrs_data *data); /* "1 0; 0 2.5" */

#endif
