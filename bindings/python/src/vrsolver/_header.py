"""Made from vrsolver.h by generate.py. To update it, save what that prints."""

from ctypes import CFUNCTYPE, Structure, c_char_p, c_double, c_int32, c_int64, c_void_p
from typing import Any

TYPES: dict[str, Any] = {
    "void": None,
    "int32": c_int32,
    "int64": c_int64,
    "double": c_double,
    "text": c_char_p,
    "*": c_void_p,
}

VERSION_MAJOR = 1
VERSION_MINOR = 2
VERSION_PATCH = 0
ABI_VERSION = 1
OK = 0
STOPPED_MAX_PASSES = 1
STOPPED_MAX_SECONDS = 2
STOPPED_CANCELLED = 3
STOPPED_STALLED = 4
STOPPED_NO_MINIMUM = 5
STOPPED_DIVERGED = 6
STOPPED_ILL_CONDITIONED = 7
ERROR_ARGUMENT = -1
ERROR_DATA = -2
ERROR_OPTION = -3
ERROR_MEMORY = -4
ERROR_IO = -5
ERROR_FORMAT = -6
ERROR_CALLBACK = -7
ERROR_LIMIT = -8
ERROR_UNSUPPORTED = -9
ERROR_THREAD = -10
ERROR_MISMATCH = -11
ERROR_INTERNAL = -12
MAX_COLS = 268435456
MAX_CLASSES = 10000
LAYOUT_CSR = 1
LAYOUT_CSC = 2
LAYOUT_ROW_MAJOR = 3
LAYOUT_COL_MAJOR = 4
TYPE_FLOAT64 = 1
TYPE_FLOAT32 = 2
TYPE_INT32 = 3
TYPE_INT64 = 4
MATRIX_COPY = 1
INDEX_BASE_AUTO = -1
OPTION_REAL = 1
OPTION_INTEGER = 2
OPTION_BOOLEAN = 3
OPTION_CHOICE = 4
LOSS_HAS_SECOND = 1
REDUCE_SUM = 1
REDUCE_MAX = 2
PREDICT_MARGIN = 1
PREDICT_PROBABILITY = 2
PREDICT_CLASS = 3
PREDICT_RESPONSE = 4
TABLE_REFUSE_MISSING = 1
TABLE_SORT_ROWS = 2
TABLE_BASELINES = 4
TABLE_LABELS = 8
COLUMN_NUMERIC = 1
COLUMN_CATEGORICAL = 2
COLUMN_UNSUPPORTED = 3
CSV_AUTO = 0
CSV_LABELS = 1
CSV_NUMBERS = 2
CSV_CODES = 3
CSV_TEXT = 4
CSV_VERBATIM = 5
COVARIANCE_MODEL = 1
COVARIANCE_ROBUST = 2
COVARIANCE_CLUSTERED = 3
COVARIANCE_QUASI = 256

ReadFn = CFUNCTYPE(
    c_int32,
    c_void_p,  # user
    c_void_p,  # buffer
    c_int64,  # capacity
    c_void_p,  # count
)
ProgressFn = CFUNCTYPE(
    c_int32,
    c_void_p,  # user
    c_void_p,  # record
)
CancelFn = CFUNCTYPE(
    c_int32,
    c_void_p,  # user
)
LossFn = CFUNCTYPE(
    c_int32,
    c_void_p,  # user
    c_int64,  # count
    c_void_p,  # rows
    c_void_p,  # labels
    c_void_p,  # margins
    c_void_p,  # values
    c_void_p,  # first
    c_void_p,  # second
)
AllreduceFn = CFUNCTYPE(
    c_int32,
    c_void_p,  # user
    c_void_p,  # values
    c_int64,  # count
    c_int32,  # operation
)
SumFn = CFUNCTYPE(
    c_int32,
    c_void_p,  # user
    c_void_p,  # x
    c_void_p,  # terms
    c_int64,  # count
    c_void_p,  # value
    c_void_p,  # gradient
)


class Matrix(Structure):
    _fields_ = (
        ("size", c_int64),
        ("layout", c_int32),
        ("value_type", c_int32),
        ("offset_type", c_int32),
        ("index_type", c_int32),
        ("index_base", c_int32),
        ("flags", c_int32),
        ("rows", c_int64),
        ("cols", c_int64),
        ("stride", c_int64),
        ("capacity", c_int64),
        ("values", c_void_p),
        ("offsets", c_void_p),
        ("indices", c_void_p),
    )


class OptionInfo(Structure):
    _fields_ = (
        ("size", c_int64),
        ("type", c_int32),
        ("excludes_minimum", c_int32),
        ("minimum", c_double),
        ("maximum", c_double),
        ("name", c_char_p),
        ("choices", c_char_p),
        ("default_text", c_char_p),
        ("description", c_char_p),
    )


class Record(Structure):
    _fields_ = (
        ("size", c_int64),
        ("snapshot", c_int64),
        ("path_index", c_int64),
        ("inner_steps", c_int64),
        ("passes", c_double),
        ("seconds", c_double),
        ("objective", c_double),
        ("gap", c_double),
        ("gradient_norm", c_double),
        ("step_size", c_double),
        ("inner_length", c_double),
        ("method", c_char_p),
        ("path_length", c_int64),
        ("fold", c_int64),
        ("folds", c_int64),
    )


class ColumnInfo(Structure):
    _fields_ = (
        ("size", c_int64),
        ("name", c_char_p),
        ("role", c_char_p),
        ("type", c_int64),
        ("levels", c_int64),
        ("first", c_int64),
        ("width", c_int64),
        ("baseline", c_char_p),
        ("missing", c_int64),
        ("unseen", c_int64),
        ("first_unseen", c_char_p),
    )


class CsvColumnInfo(Structure):
    _fields_ = (
        ("size", c_int64),
        ("name", c_char_p),
        ("labels_rows", c_int64),
        ("first_text", c_char_p),
        ("warning", c_char_p),
        ("cells", c_char_p),
    )


class Mismatch(Structure):
    _fields_ = (
        ("size", c_int64),
        ("term", c_int64),
        ("coordinate", c_int64),
        ("given", c_double),
        ("expected", c_double),
    )


# The result, and then the parameters.
SIGNATURES = {
    "version": "text",
    "version_number": "int32",
    "abi_version": "int32",
    "struct_size": "int64 text",
    "status_name": "text int32",
    "data_from_matrix": "int32 * * * *",
    "data_from_csr": "int32 int64 int64 * * * * * *",
    "data_set_weights": "int32 * * int64 *",
    "data_set_offsets": "int32 * * int64 *",
    "data_set_counts": "int32 * * * int64 *",
    "data_set_events": "int32 * * int64 *",
    "data_set_strata": "int32 * * int64 *",
    "data_get_int": "int32 * text * *",
    "data_matrix": "int32 * * *",
    "data_labels": "int32 * * int64 *",
    "data_read_libsvm": "int32 text int32 * *",
    "data_read_libsvm_stream": "int32 * * int32 * *",
    "data_free": "void *",
    "options_create": "int32 * *",
    "options_copy": "int32 * * *",
    "options_set": "int32 * text text *",
    "options_set_real": "int32 * text double *",
    "options_set_int": "int32 * text int64 *",
    "options_set_penalty_factors": "int32 * * int64 *",
    "options_set_limits": "int32 * * * int64 *",
    "options_set_groups": "int32 * * int64 * int64 *",
    "options_set_class_weights": "int32 * * * int64 *",
    "options_set_start": "int32 * * *",
    "options_free": "void *",
    "option_count": "int64",
    "option_describe": "int32 int64 * *",
    "option_hint": "text text",
    "loss_get_text": "int32 text text * *",
    "options_set_progress": "int32 * * * *",
    "options_set_cancel": "int32 * * * *",
    "options_set_loss": "int32 * * * int32 *",
    "options_set_collective": "int32 * int32 int32 * * *",
    "fit": "int32 * * * * *",
    "minimize": "int32 int64 int64 * * * * * *",
    "report_get_real": "int32 * text * *",
    "report_get_int": "int32 * text * *",
    "report_get_text": "int32 * text * *",
    "report_aliased": "int32 * * int64 *",
    "report_record": "int32 * int64 * *",
    "report_free": "void *",
    "model_create": "int32 text int64 int64 * * * int64 * *",
    "model_set_parameters": "int32 * * *",
    "model_coefficients": "int32 * * int64 *",
    "model_nonzeros": "int32 * * * * int64 *",
    "model_intercepts": "int32 * * int64 *",
    "model_classes": "int32 * * int64 *",
    "model_get_int": "int32 * text * *",
    "model_get_real": "int32 * text * *",
    "model_get_text": "int32 * text * *",
    "predict": "int32 * * int32 * int64 *",
    "model_baseline_hazard": "int32 * * * * int64 *",
    "predict_survival": "int32 * * * int64 * int64 *",
    "score": "int32 * * text * *",
    "roc_curve": "int32 * * * * int64 * *",
    "row_statistics": "int32 * * * text * int64 *",
    "model_serialize": "int32 * * int64 * *",
    "model_deserialize": "int32 * int64 * *",
    "model_save": "int32 * text *",
    "model_load": "int32 text * *",
    "model_free": "void *",
    "table_create": "int32 int32 * *",
    "table_append_numbers": "int32 * text * int64 *",
    "table_append_texts": "int32 * text * * int64 *",
    "table_append_codes": "int32 * text * int64 * int64 *",
    "table_append_arrow": "int32 * text * *",
    "table_append_table": "int32 * * *",
    "table_declare": "int32 * text text *",
    "table_clear": "int32 * *",
    "table_get_int": "int32 * text * *",
    "table_numbers": "int32 * text * int64 *",
    "table_set_levels": "int32 * text * int64 *",
    "table_choose_loss": "int32 * * * * *",
    "table_free": "void *",
    "data_from_table": "int32 * * int32 * *",
    "data_for_model": "int32 * * int32 * *",
    "data_kept_rows": "int32 * * int64 *",
    "data_codes": "int32 * text * int64 *",
    "table_column": "int32 * int64 * *",
    "data_column": "int32 * int64 * *",
    "model_column": "int32 * int64 * *",
    "data_names": "int32 * text * int64 * *",
    "model_names": "int32 * text * int64 * *",
    "csv_create": "int32 * *",
    "csv_set": "int32 * text text *",
    "csv_open": "int32 * text *",
    "csv_open_stream": "int32 * text * * *",
    "csv_select": "int32 * text int32 *",
    "csv_read": "int32 * int64 int64 *",
    "csv_table": "int32 * * *",
    "csv_get_int": "int32 * text * *",
    "csv_names": "int32 * text * int64 * *",
    "csv_column": "int32 * int64 * *",
    "csv_locate": "int32 * int64 * * *",
    "csv_free": "void *",
    "infer": "int32 * * * int32 * * *",
    "inference_get_real": "int32 * text * *",
    "inference_values": "int32 * text * int64 *",
    "inference_intervals": "int32 * double * * int64 *",
    "inference_covariance": "int32 * * int64 *",
    "inference_free": "void *",
    "fit_path": "int32 * * * int64 * *",
    "cross_validate": "int32 * * * int64 * * *",
    "fit_splits": "int32 * * * int64 * * int64 * *",
    "path_get_int": "int32 * text * *",
    "path_values": "int32 * text * int64 *",
    "path_predictions": "int32 * int64 * int64 *",
    "path_folds": "int32 * * int64 *",
    "path_coefficients": "int32 * * int64 * * int64 *",
    "path_intercepts": "int32 * * int64 *",
    "path_model": "int32 * int64 * *",
    "path_report": "int32 * int64 * *",
    "path_free": "void *",
    "check_sum": "int32 int64 int64 * * * * *",
    "check_loss": "int32 * * * int32 * * *",
    "convergence_rate": "int32 text text double double double double * *",
}
