// Made by bindgen from vrsolver.h. To update it, run bindings/rust/generate.sh.
pub const VRS_VERSION_MAJOR: i32 = 1;
pub const VRS_VERSION_MINOR: i32 = 2;
pub const VRS_VERSION_PATCH: i32 = 0;
pub const VRS_ABI_VERSION: i32 = 1;
pub const VRS_OK: i32 = 0;
pub const VRS_STOPPED_MAX_PASSES: i32 = 1;
pub const VRS_STOPPED_MAX_SECONDS: i32 = 2;
pub const VRS_STOPPED_CANCELLED: i32 = 3;
pub const VRS_STOPPED_STALLED: i32 = 4;
pub const VRS_STOPPED_NO_MINIMUM: i32 = 5;
pub const VRS_STOPPED_DIVERGED: i32 = 6;
pub const VRS_STOPPED_ILL_CONDITIONED: i32 = 7;
pub const VRS_ERROR_ARGUMENT: i32 = -1;
pub const VRS_ERROR_DATA: i32 = -2;
pub const VRS_ERROR_OPTION: i32 = -3;
pub const VRS_ERROR_MEMORY: i32 = -4;
pub const VRS_ERROR_IO: i32 = -5;
pub const VRS_ERROR_FORMAT: i32 = -6;
pub const VRS_ERROR_CALLBACK: i32 = -7;
pub const VRS_ERROR_LIMIT: i32 = -8;
pub const VRS_ERROR_UNSUPPORTED: i32 = -9;
pub const VRS_ERROR_THREAD: i32 = -10;
pub const VRS_ERROR_MISMATCH: i32 = -11;
pub const VRS_ERROR_INTERNAL: i32 = -12;
pub const VRS_MAX_COLS: i32 = 268435456;
pub const VRS_MAX_CLASSES: i32 = 10000;
pub const VRS_LAYOUT_CSR: i32 = 1;
pub const VRS_LAYOUT_CSC: i32 = 2;
pub const VRS_LAYOUT_ROW_MAJOR: i32 = 3;
pub const VRS_LAYOUT_COL_MAJOR: i32 = 4;
pub const VRS_TYPE_FLOAT64: i32 = 1;
pub const VRS_TYPE_FLOAT32: i32 = 2;
pub const VRS_TYPE_INT32: i32 = 3;
pub const VRS_TYPE_INT64: i32 = 4;
pub const VRS_MATRIX_COPY: i32 = 1;
pub const VRS_INDEX_BASE_AUTO: i32 = -1;
pub const VRS_OPTION_REAL: i32 = 1;
pub const VRS_OPTION_INTEGER: i32 = 2;
pub const VRS_OPTION_BOOLEAN: i32 = 3;
pub const VRS_OPTION_CHOICE: i32 = 4;
pub const VRS_LOSS_HAS_SECOND: i32 = 1;
pub const VRS_REDUCE_SUM: i32 = 1;
pub const VRS_REDUCE_MAX: i32 = 2;
pub const VRS_PREDICT_MARGIN: i32 = 1;
pub const VRS_PREDICT_PROBABILITY: i32 = 2;
pub const VRS_PREDICT_CLASS: i32 = 3;
pub const VRS_PREDICT_RESPONSE: i32 = 4;
pub const VRS_TABLE_REFUSE_MISSING: i32 = 1;
pub const VRS_TABLE_SORT_ROWS: i32 = 2;
pub const VRS_TABLE_BASELINES: i32 = 4;
pub const VRS_TABLE_LABELS: i32 = 8;
pub const VRS_COLUMN_NUMERIC: i32 = 1;
pub const VRS_COLUMN_CATEGORICAL: i32 = 2;
pub const VRS_COLUMN_UNSUPPORTED: i32 = 3;
pub const VRS_CSV_AUTO: i32 = 0;
pub const VRS_CSV_LABELS: i32 = 1;
pub const VRS_CSV_NUMBERS: i32 = 2;
pub const VRS_CSV_CODES: i32 = 3;
pub const VRS_CSV_TEXT: i32 = 4;
pub const VRS_CSV_VERBATIM: i32 = 5;
pub const VRS_COVARIANCE_MODEL: i32 = 1;
pub const VRS_COVARIANCE_ROBUST: i32 = 2;
pub const VRS_COVARIANCE_CLUSTERED: i32 = 3;
pub const VRS_COVARIANCE_QUASI: i32 = 256;
pub type vrs_status = i32;
#[repr(C)]
#[derive(Debug, Copy, Clone)]
pub struct vrs_error {
    pub message: [::std::os::raw::c_char; 512usize],
}
impl Default for vrs_error {
    fn default() -> Self {
        let mut s = ::std::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::std::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[derive(Debug, Copy, Clone)]
pub struct vrs_data {
    _unused: [u8; 0],
}
#[repr(C)]
#[derive(Debug, Copy, Clone)]
pub struct vrs_matrix {
    pub size: i64,
    pub layout: i32,
    pub value_type: i32,
    pub offset_type: i32,
    pub index_type: i32,
    pub index_base: i32,
    pub flags: i32,
    pub rows: i64,
    pub cols: i64,
    pub stride: i64,
    pub capacity: i64,
    pub values: *const ::std::os::raw::c_void,
    pub offsets: *const ::std::os::raw::c_void,
    pub indices: *const ::std::os::raw::c_void,
}
impl Default for vrs_matrix {
    fn default() -> Self {
        let mut s = ::std::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::std::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
pub type vrs_read_fn = ::std::option::Option<
    unsafe extern "C" fn(
        user: *mut ::std::os::raw::c_void,
        buffer: *mut ::std::os::raw::c_void,
        capacity: i64,
        count: *mut i64,
    ) -> i32,
>;
#[repr(C)]
#[derive(Debug, Copy, Clone)]
pub struct vrs_options {
    _unused: [u8; 0],
}
#[repr(C)]
#[derive(Debug, Copy, Clone)]
pub struct vrs_model {
    _unused: [u8; 0],
}
#[repr(C)]
#[derive(Debug, Copy, Clone)]
pub struct vrs_option_info {
    pub size: i64,
    pub type_: i32,
    pub excludes_minimum: i32,
    pub minimum: f64,
    pub maximum: f64,
    pub name: *const ::std::os::raw::c_char,
    pub choices: *const ::std::os::raw::c_char,
    pub default_text: *const ::std::os::raw::c_char,
    pub description: *const ::std::os::raw::c_char,
}
impl Default for vrs_option_info {
    fn default() -> Self {
        let mut s = ::std::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::std::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[derive(Debug, Copy, Clone)]
pub struct vrs_record {
    pub size: i64,
    pub snapshot: i64,
    pub path_index: i64,
    pub inner_steps: i64,
    pub passes: f64,
    pub seconds: f64,
    pub objective: f64,
    pub gap: f64,
    pub gradient_norm: f64,
    pub step_size: f64,
    pub inner_length: f64,
    pub method: *const ::std::os::raw::c_char,
    pub path_length: i64,
    pub fold: i64,
    pub folds: i64,
}
impl Default for vrs_record {
    fn default() -> Self {
        let mut s = ::std::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::std::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
pub type vrs_progress_fn = ::std::option::Option<
    unsafe extern "C" fn(user: *mut ::std::os::raw::c_void, record: *const vrs_record) -> i32,
>;
pub type vrs_cancel_fn =
    ::std::option::Option<unsafe extern "C" fn(user: *mut ::std::os::raw::c_void) -> i32>;
pub type vrs_loss_fn = ::std::option::Option<
    unsafe extern "C" fn(
        user: *mut ::std::os::raw::c_void,
        count: i64,
        rows: *const i64,
        labels: *const f64,
        margins: *const f64,
        values: *mut f64,
        first: *mut f64,
        second: *mut f64,
    ) -> i32,
>;
pub type vrs_allreduce_fn = ::std::option::Option<
    unsafe extern "C" fn(
        user: *mut ::std::os::raw::c_void,
        values: *mut f64,
        count: i64,
        operation: i32,
    ) -> i32,
>;
#[repr(C)]
#[derive(Debug, Copy, Clone)]
pub struct vrs_report {
    _unused: [u8; 0],
}
pub type vrs_sum_fn = ::std::option::Option<
    unsafe extern "C" fn(
        user: *mut ::std::os::raw::c_void,
        x: *const f64,
        terms: *const i64,
        count: i64,
        value: *mut f64,
        gradient: *mut f64,
    ) -> i32,
>;
#[repr(C)]
#[derive(Debug, Copy, Clone)]
pub struct vrs_table {
    _unused: [u8; 0],
}
#[repr(C)]
#[derive(Debug, Copy, Clone)]
pub struct ArrowArrayStream {
    _unused: [u8; 0],
}
#[repr(C)]
#[derive(Debug, Copy, Clone)]
pub struct vrs_column_info {
    pub size: i64,
    pub name: *const ::std::os::raw::c_char,
    pub role: *const ::std::os::raw::c_char,
    pub type_: i64,
    pub levels: i64,
    pub first: i64,
    pub width: i64,
    pub baseline: *const ::std::os::raw::c_char,
    pub missing: i64,
    pub unseen: i64,
    pub first_unseen: *const ::std::os::raw::c_char,
}
impl Default for vrs_column_info {
    fn default() -> Self {
        let mut s = ::std::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::std::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[derive(Debug, Copy, Clone)]
pub struct vrs_csv {
    _unused: [u8; 0],
}
#[repr(C)]
#[derive(Debug, Copy, Clone)]
pub struct vrs_csv_column_info {
    pub size: i64,
    pub name: *const ::std::os::raw::c_char,
    pub labels_rows: i64,
    pub first_text: *const ::std::os::raw::c_char,
    pub warning: *const ::std::os::raw::c_char,
    pub cells: *const ::std::os::raw::c_char,
}
impl Default for vrs_csv_column_info {
    fn default() -> Self {
        let mut s = ::std::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::std::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[derive(Debug, Copy, Clone)]
pub struct vrs_inference {
    _unused: [u8; 0],
}
#[repr(C)]
#[derive(Debug, Copy, Clone)]
pub struct vrs_path {
    _unused: [u8; 0],
}
#[repr(C)]
#[derive(Debug, Default, Copy, Clone)]
pub struct vrs_mismatch {
    pub size: i64,
    pub term: i64,
    pub coordinate: i64,
    pub given: f64,
    pub expected: f64,
}
