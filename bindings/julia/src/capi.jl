# Generated from vrsolver.h by gen/generate.jl; do not edit.

const VRS_VERSION_MAJOR = Int32(1)
const VRS_VERSION_MINOR = Int32(2)
const VRS_ABI_VERSION = Int32(1)
const VRS_OK = Int32(0)
const VRS_STOPPED_CANCELLED = Int32(3)
const VRS_ERROR_ARGUMENT = Int32(-1)
const VRS_ERROR_MISMATCH = Int32(-11)
const VRS_MAX_CLASSES = Int32(10000)
const VRS_LAYOUT_CSR = Int32(1)
const VRS_LAYOUT_CSC = Int32(2)
const VRS_LAYOUT_ROW_MAJOR = Int32(3)
const VRS_LAYOUT_COL_MAJOR = Int32(4)
const VRS_TYPE_FLOAT64 = Int32(1)
const VRS_TYPE_FLOAT32 = Int32(2)
const VRS_TYPE_INT32 = Int32(3)
const VRS_TYPE_INT64 = Int32(4)
const VRS_INDEX_BASE_AUTO = Int32(-1)
const VRS_LOSS_HAS_SECOND = Int32(1)
const VRS_PREDICT_MARGIN = Int32(1)
const VRS_PREDICT_PROBABILITY = Int32(2)
const VRS_PREDICT_CLASS = Int32(3)
const VRS_PREDICT_RESPONSE = Int32(4)
const VRS_TABLE_REFUSE_MISSING = Int32(1)
const VRS_TABLE_BASELINES = Int32(4)
const VRS_TABLE_LABELS = Int32(8)
const VRS_COLUMN_CATEGORICAL = Int32(2)
const VRS_COVARIANCE_MODEL = Int32(1)
const VRS_COVARIANCE_ROBUST = Int32(2)
const VRS_COVARIANCE_CLUSTERED = Int32(3)

abstract type vrs_data end
abstract type vrs_options end
abstract type vrs_model end
abstract type vrs_report end
abstract type vrs_table end
abstract type vrs_inference end
abstract type vrs_path end

struct vrs_error
    message::NTuple{512,UInt8}
end

struct vrs_matrix
    size::Int64
    layout::Int32
    value_type::Int32
    offset_type::Int32
    index_type::Int32
    index_base::Int32
    flags::Int32
    rows::Int64
    cols::Int64
    stride::Int64
    capacity::Int64
    values::Ptr{Cvoid}
    offsets::Ptr{Cvoid}
    indices::Ptr{Cvoid}
end

struct vrs_option_info
    size::Int64
    type::Int32
    excludes_minimum::Int32
    minimum::Float64
    maximum::Float64
    name::Cstring
    choices::Cstring
    default_text::Cstring
    description::Cstring
end

struct vrs_record
    size::Int64
    snapshot::Int64
    path_index::Int64
    inner_steps::Int64
    passes::Float64
    seconds::Float64
    objective::Float64
    gap::Float64
    gradient_norm::Float64
    step_size::Float64
    inner_length::Float64
    method::Cstring
    path_length::Int64
    fold::Int64
    folds::Int64
end

struct vrs_column_info
    size::Int64
    name::Cstring
    role::Cstring
    type::Int64
    levels::Int64
    first::Int64
    width::Int64
    baseline::Cstring
    missing::Int64
    unseen::Int64
    first_unseen::Cstring
end

struct vrs_mismatch
    size::Int64
    term::Int64
    coordinate::Int64
    given::Float64
    expected::Float64
end

const C_STRUCTS = (vrs_error, vrs_matrix, vrs_option_info, vrs_record, vrs_column_info, vrs_mismatch)

@bind vrs_version()::Cstring
@bind vrs_abi_version()::Int32
@bind vrs_struct_size(Cstring)::Int64
@bind vrs_status_name(Int32)::Cstring
@bind vrs_data_from_matrix(Ptr{vrs_matrix}, Ptr{Float64}, Ptr{Ptr{vrs_data}}, Ptr{vrs_error})::Int32
@bind vrs_data_set_weights(Ptr{vrs_data}, Ptr{Float64}, Int64, Ptr{vrs_error})::Int32
@bind vrs_data_set_offsets(Ptr{vrs_data}, Ptr{Float64}, Int64, Ptr{vrs_error})::Int32
@bind vrs_data_set_counts(Ptr{vrs_data}, Ptr{Float64}, Ptr{Float64}, Int64, Ptr{vrs_error})::Int32
@bind vrs_data_set_events(Ptr{vrs_data}, Ptr{Float64}, Int64, Ptr{vrs_error})::Int32
@bind vrs_data_set_strata(Ptr{vrs_data}, Ptr{Int32}, Int64, Ptr{vrs_error})::Int32
@bind vrs_data_get_int(Ptr{vrs_data}, Cstring, Ptr{Int64}, Ptr{vrs_error})::Int32
@bind vrs_data_matrix(Ptr{vrs_data}, Ptr{vrs_matrix}, Ptr{vrs_error})::Int32
@bind vrs_data_labels(Ptr{vrs_data}, Ptr{Float64}, Int64, Ptr{vrs_error})::Int32
@bind vrs_data_read_libsvm(Cstring, Int32, Ptr{Ptr{vrs_data}}, Ptr{vrs_error})::Int32
@bind vrs_data_free(Ptr{vrs_data})::Cvoid
@bind vrs_options_create(Ptr{Ptr{vrs_options}}, Ptr{vrs_error})::Int32
@bind vrs_options_set(Ptr{vrs_options}, Cstring, Cstring, Ptr{vrs_error})::Int32
@bind vrs_options_set_real(Ptr{vrs_options}, Cstring, Float64, Ptr{vrs_error})::Int32
@bind vrs_options_set_penalty_factors(Ptr{vrs_options}, Ptr{Float64}, Int64, Ptr{vrs_error})::Int32
@bind vrs_options_set_limits(Ptr{vrs_options}, Ptr{Float64}, Ptr{Float64}, Int64, Ptr{vrs_error})::Int32
@bind vrs_options_set_groups(Ptr{vrs_options}, Ptr{Int32}, Int64, Ptr{Float64}, Int64, Ptr{vrs_error})::Int32
@bind vrs_options_set_class_weights(Ptr{vrs_options}, Ptr{Float64}, Ptr{Float64}, Int64, Ptr{vrs_error})::Int32
@bind vrs_options_set_start(Ptr{vrs_options}, Ptr{vrs_model}, Ptr{vrs_error})::Int32
@bind vrs_options_free(Ptr{vrs_options})::Cvoid
@bind vrs_option_count()::Int64
@bind vrs_option_describe(Int64, Ptr{vrs_option_info}, Ptr{vrs_error})::Int32
@bind vrs_option_hint(Cstring)::Cstring
@bind vrs_loss_get_text(Cstring, Cstring, Ptr{Cstring}, Ptr{vrs_error})::Int32
@bind vrs_options_set_progress(Ptr{vrs_options}, Ptr{Cvoid}, Ptr{Cvoid}, Ptr{vrs_error})::Int32
@bind vrs_options_set_cancel(Ptr{vrs_options}, Ptr{Cvoid}, Ptr{Cvoid}, Ptr{vrs_error})::Int32
@bind vrs_options_set_loss(Ptr{vrs_options}, Ptr{Cvoid}, Ptr{Cvoid}, Int32, Ptr{vrs_error})::Int32
@bind vrs_fit(Ptr{vrs_data}, Ptr{vrs_options}, Ptr{Ptr{vrs_model}}, Ptr{Ptr{vrs_report}}, Ptr{vrs_error})::Int32
@bind vrs_minimize(Int64, Int64, Ptr{Cvoid}, Ptr{Cvoid}, Ptr{vrs_options}, Ptr{Float64}, Ptr{Ptr{vrs_report}}, Ptr{vrs_error})::Int32
@bind vrs_report_get_real(Ptr{vrs_report}, Cstring, Ptr{Float64}, Ptr{vrs_error})::Int32
@bind vrs_report_get_int(Ptr{vrs_report}, Cstring, Ptr{Int64}, Ptr{vrs_error})::Int32
@bind vrs_report_get_text(Ptr{vrs_report}, Cstring, Ptr{Cstring}, Ptr{vrs_error})::Int32
@bind vrs_report_aliased(Ptr{vrs_report}, Ptr{Int64}, Int64, Ptr{vrs_error})::Int32
@bind vrs_report_record(Ptr{vrs_report}, Int64, Ptr{vrs_record}, Ptr{vrs_error})::Int32
@bind vrs_report_free(Ptr{vrs_report})::Cvoid
@bind vrs_model_coefficients(Ptr{vrs_model}, Ptr{Float64}, Int64, Ptr{vrs_error})::Int32
@bind vrs_model_nonzeros(Ptr{vrs_model}, Ptr{Int64}, Ptr{Int64}, Ptr{Float64}, Int64, Ptr{vrs_error})::Int32
@bind vrs_model_intercepts(Ptr{vrs_model}, Ptr{Float64}, Int64, Ptr{vrs_error})::Int32
@bind vrs_model_classes(Ptr{vrs_model}, Ptr{Float64}, Int64, Ptr{vrs_error})::Int32
@bind vrs_model_get_int(Ptr{vrs_model}, Cstring, Ptr{Int64}, Ptr{vrs_error})::Int32
@bind vrs_model_get_text(Ptr{vrs_model}, Cstring, Ptr{Cstring}, Ptr{vrs_error})::Int32
@bind vrs_predict(Ptr{vrs_model}, Ptr{vrs_data}, Int32, Ptr{Float64}, Int64, Ptr{vrs_error})::Int32
@bind vrs_model_baseline_hazard(Ptr{vrs_model}, Ptr{Int32}, Ptr{Float64}, Ptr{Float64}, Int64, Ptr{vrs_error})::Int32
@bind vrs_predict_survival(Ptr{vrs_model}, Ptr{vrs_data}, Ptr{Float64}, Int64, Ptr{Float64}, Int64, Ptr{vrs_error})::Int32
@bind vrs_score(Ptr{vrs_model}, Ptr{vrs_data}, Cstring, Ptr{Float64}, Ptr{vrs_error})::Int32
@bind vrs_model_serialize(Ptr{vrs_model}, Ptr{Cvoid}, Int64, Ptr{Int64}, Ptr{vrs_error})::Int32
@bind vrs_model_deserialize(Ptr{Cvoid}, Int64, Ptr{Ptr{vrs_model}}, Ptr{vrs_error})::Int32
@bind vrs_model_save(Ptr{vrs_model}, Cstring, Ptr{vrs_error})::Int32
@bind vrs_model_load(Cstring, Ptr{Ptr{vrs_model}}, Ptr{vrs_error})::Int32
@bind vrs_model_free(Ptr{vrs_model})::Cvoid
@bind vrs_table_create(Int32, Ptr{Ptr{vrs_table}}, Ptr{vrs_error})::Int32
@bind vrs_table_append_numbers(Ptr{vrs_table}, Cstring, Ptr{Float64}, Int64, Ptr{vrs_error})::Int32
@bind vrs_table_append_codes(Ptr{vrs_table}, Cstring, Ptr{Int32}, Int64, Ptr{Cstring}, Int64, Ptr{vrs_error})::Int32
@bind vrs_table_declare(Ptr{vrs_table}, Cstring, Cstring, Ptr{vrs_error})::Int32
@bind vrs_table_free(Ptr{vrs_table})::Cvoid
@bind vrs_data_from_table(Ptr{vrs_table}, Ptr{vrs_options}, Int32, Ptr{Ptr{vrs_data}}, Ptr{vrs_error})::Int32
@bind vrs_data_for_model(Ptr{vrs_table}, Ptr{vrs_model}, Int32, Ptr{Ptr{vrs_data}}, Ptr{vrs_error})::Int32
@bind vrs_data_kept_rows(Ptr{vrs_data}, Ptr{Int64}, Int64, Ptr{vrs_error})::Int32
@bind vrs_data_column(Ptr{vrs_data}, Int64, Ptr{vrs_column_info}, Ptr{vrs_error})::Int32
@bind vrs_model_column(Ptr{vrs_model}, Int64, Ptr{vrs_column_info}, Ptr{vrs_error})::Int32
@bind vrs_data_names(Ptr{vrs_data}, Cstring, Ptr{Cstring}, Int64, Ptr{Int64}, Ptr{vrs_error})::Int32
@bind vrs_model_names(Ptr{vrs_model}, Cstring, Ptr{Cstring}, Int64, Ptr{Int64}, Ptr{vrs_error})::Int32
@bind vrs_infer(Ptr{vrs_model}, Ptr{vrs_data}, Ptr{vrs_options}, Int32, Ptr{Int32}, Ptr{Ptr{vrs_inference}}, Ptr{vrs_error})::Int32
@bind vrs_inference_get_real(Ptr{vrs_inference}, Cstring, Ptr{Float64}, Ptr{vrs_error})::Int32
@bind vrs_inference_values(Ptr{vrs_inference}, Cstring, Ptr{Float64}, Int64, Ptr{vrs_error})::Int32
@bind vrs_inference_covariance(Ptr{vrs_inference}, Ptr{Float64}, Int64, Ptr{vrs_error})::Int32
@bind vrs_inference_free(Ptr{vrs_inference})::Cvoid
@bind vrs_fit_path(Ptr{vrs_data}, Ptr{vrs_options}, Ptr{Float64}, Int64, Ptr{Ptr{vrs_path}}, Ptr{vrs_error})::Int32
@bind vrs_cross_validate(Ptr{vrs_data}, Ptr{vrs_options}, Ptr{Float64}, Int64, Ptr{Int32}, Ptr{Ptr{vrs_path}}, Ptr{vrs_error})::Int32
@bind vrs_path_get_int(Ptr{vrs_path}, Cstring, Ptr{Int64}, Ptr{vrs_error})::Int32
@bind vrs_path_values(Ptr{vrs_path}, Cstring, Ptr{Float64}, Int64, Ptr{vrs_error})::Int32
@bind vrs_path_predictions(Ptr{vrs_path}, Int64, Ptr{Float64}, Int64, Ptr{vrs_error})::Int32
@bind vrs_path_folds(Ptr{vrs_path}, Ptr{Int32}, Int64, Ptr{vrs_error})::Int32
@bind vrs_path_model(Ptr{vrs_path}, Int64, Ptr{Ptr{vrs_model}}, Ptr{vrs_error})::Int32
@bind vrs_path_report(Ptr{vrs_path}, Int64, Ptr{Ptr{vrs_report}}, Ptr{vrs_error})::Int32
@bind vrs_path_free(Ptr{vrs_path})::Cvoid
@bind vrs_check_sum(Int64, Int64, Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Float64}, Ptr{vrs_mismatch}, Ptr{vrs_error})::Int32
@bind vrs_check_loss(Ptr{vrs_data}, Ptr{Cvoid}, Ptr{Cvoid}, Int32, Ptr{Float64}, Ptr{vrs_mismatch}, Ptr{vrs_error})::Int32
