functions! {
// Made by bindgen from vrsolver.h. To update it, run bindings/rust/generate.sh.
extern "C" {
    pub fn vrs_version() -> *const ::std::os::raw::c_char;
    pub fn vrs_version_number() -> i32;
    pub fn vrs_abi_version() -> i32;
    pub fn vrs_struct_size(name: *const ::std::os::raw::c_char) -> i64;
    pub fn vrs_status_name(status: vrs_status) -> *const ::std::os::raw::c_char;
    pub fn vrs_data_from_matrix(
        matrix: *const vrs_matrix,
        labels: *const f64,
        out: *mut *mut vrs_data,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_data_from_csr(
        rows: i64,
        cols: i64,
        offsets: *const i32,
        indices: *const i32,
        values: *const f64,
        labels: *const f64,
        out: *mut *mut vrs_data,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_data_set_weights(
        data: *mut vrs_data,
        weights: *const f64,
        count: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_data_set_offsets(
        data: *mut vrs_data,
        offsets: *const f64,
        count: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_data_set_counts(
        data: *mut vrs_data,
        successes: *const f64,
        failures: *const f64,
        count: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_data_set_events(
        data: *mut vrs_data,
        events: *const f64,
        count: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_data_set_strata(
        data: *mut vrs_data,
        strata: *const i32,
        count: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_data_get_int(
        data: *const vrs_data,
        name: *const ::std::os::raw::c_char,
        out: *mut i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_data_matrix(
        data: *const vrs_data,
        out: *mut vrs_matrix,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_data_labels(
        data: *const vrs_data,
        out: *mut f64,
        capacity: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_data_read_libsvm(
        path: *const ::std::os::raw::c_char,
        index_base: i32,
        out: *mut *mut vrs_data,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_data_read_libsvm_stream(
        read: vrs_read_fn,
        user: *mut ::std::os::raw::c_void,
        index_base: i32,
        out: *mut *mut vrs_data,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_data_free(data: *mut vrs_data);
    pub fn vrs_options_create(out: *mut *mut vrs_options, error: *mut vrs_error) -> vrs_status;
    pub fn vrs_options_copy(
        options: *const vrs_options,
        out: *mut *mut vrs_options,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_options_set(
        options: *mut vrs_options,
        name: *const ::std::os::raw::c_char,
        text: *const ::std::os::raw::c_char,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_options_set_real(
        options: *mut vrs_options,
        name: *const ::std::os::raw::c_char,
        value: f64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_options_set_int(
        options: *mut vrs_options,
        name: *const ::std::os::raw::c_char,
        value: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_options_set_penalty_factors(
        options: *mut vrs_options,
        factors: *const f64,
        count: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_options_set_limits(
        options: *mut vrs_options,
        lower: *const f64,
        upper: *const f64,
        count: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_options_set_groups(
        options: *mut vrs_options,
        groups: *const i32,
        count: i64,
        weights: *const f64,
        group_count: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_options_set_class_weights(
        options: *mut vrs_options,
        classes: *const f64,
        weights: *const f64,
        count: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_options_set_start(
        options: *mut vrs_options,
        model: *const vrs_model,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_options_free(options: *mut vrs_options);
    pub fn vrs_option_count() -> i64;
    pub fn vrs_option_describe(
        index: i64,
        out: *mut vrs_option_info,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_option_hint(name: *const ::std::os::raw::c_char) -> *const ::std::os::raw::c_char;
    pub fn vrs_loss_get_text(
        loss: *const ::std::os::raw::c_char,
        name: *const ::std::os::raw::c_char,
        out: *mut *const ::std::os::raw::c_char,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_options_set_progress(
        options: *mut vrs_options,
        progress: vrs_progress_fn,
        user: *mut ::std::os::raw::c_void,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_options_set_cancel(
        options: *mut vrs_options,
        cancel: vrs_cancel_fn,
        user: *mut ::std::os::raw::c_void,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_options_set_loss(
        options: *mut vrs_options,
        loss: vrs_loss_fn,
        user: *mut ::std::os::raw::c_void,
        flags: i32,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_options_set_collective(
        options: *mut vrs_options,
        rank: i32,
        ranks: i32,
        allreduce: vrs_allreduce_fn,
        user: *mut ::std::os::raw::c_void,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_fit(
        data: *const vrs_data,
        options: *const vrs_options,
        model: *mut *mut vrs_model,
        report: *mut *mut vrs_report,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_minimize(
        terms: i64,
        dimension: i64,
        sum: vrs_sum_fn,
        user: *mut ::std::os::raw::c_void,
        options: *const vrs_options,
        x: *mut f64,
        report: *mut *mut vrs_report,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_report_get_real(
        report: *const vrs_report,
        name: *const ::std::os::raw::c_char,
        out: *mut f64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_report_get_int(
        report: *const vrs_report,
        name: *const ::std::os::raw::c_char,
        out: *mut i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_report_get_text(
        report: *const vrs_report,
        name: *const ::std::os::raw::c_char,
        out: *mut *const ::std::os::raw::c_char,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_report_aliased(
        report: *const vrs_report,
        out: *mut i64,
        capacity: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_report_record(
        report: *const vrs_report,
        snapshot: i64,
        out: *mut vrs_record,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_report_free(report: *mut vrs_report);
    pub fn vrs_model_create(
        loss: *const ::std::os::raw::c_char,
        cols: i64,
        outputs: i64,
        coefficients: *const f64,
        intercepts: *const f64,
        classes: *const f64,
        class_count: i64,
        out: *mut *mut vrs_model,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_model_set_parameters(
        model: *mut vrs_model,
        options: *const vrs_options,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_model_coefficients(
        model: *const vrs_model,
        out: *mut f64,
        capacity: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_model_nonzeros(
        model: *const vrs_model,
        outputs: *mut i64,
        columns: *mut i64,
        values: *mut f64,
        capacity: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_model_intercepts(
        model: *const vrs_model,
        out: *mut f64,
        capacity: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_model_classes(
        model: *const vrs_model,
        out: *mut f64,
        capacity: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_model_get_int(
        model: *const vrs_model,
        name: *const ::std::os::raw::c_char,
        out: *mut i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_model_get_real(
        model: *const vrs_model,
        name: *const ::std::os::raw::c_char,
        out: *mut f64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_model_get_text(
        model: *const vrs_model,
        name: *const ::std::os::raw::c_char,
        out: *mut *const ::std::os::raw::c_char,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_predict(
        model: *const vrs_model,
        data: *const vrs_data,
        kind: i32,
        out: *mut f64,
        capacity: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_model_baseline_hazard(
        model: *const vrs_model,
        strata: *mut i32,
        times: *mut f64,
        hazards: *mut f64,
        capacity: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_predict_survival(
        model: *const vrs_model,
        data: *const vrs_data,
        times: *const f64,
        count: i64,
        out: *mut f64,
        capacity: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_score(
        model: *const vrs_model,
        data: *const vrs_data,
        measure: *const ::std::os::raw::c_char,
        out: *mut f64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_roc_curve(
        model: *const vrs_model,
        data: *const vrs_data,
        false_positive_rates: *mut f64,
        true_positive_rates: *mut f64,
        capacity: i64,
        count: *mut i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_row_statistics(
        model: *const vrs_model,
        data: *const vrs_data,
        options: *const vrs_options,
        name: *const ::std::os::raw::c_char,
        out: *mut f64,
        capacity: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_model_serialize(
        model: *const vrs_model,
        out: *mut ::std::os::raw::c_void,
        capacity: i64,
        size: *mut i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_model_deserialize(
        bytes: *const ::std::os::raw::c_void,
        size: i64,
        out: *mut *mut vrs_model,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_model_save(
        model: *const vrs_model,
        path: *const ::std::os::raw::c_char,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_model_load(
        path: *const ::std::os::raw::c_char,
        out: *mut *mut vrs_model,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_model_free(model: *mut vrs_model);
    pub fn vrs_table_create(
        index_base: i32,
        out: *mut *mut vrs_table,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_table_append_numbers(
        table: *mut vrs_table,
        name: *const ::std::os::raw::c_char,
        values: *const f64,
        count: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_table_append_texts(
        table: *mut vrs_table,
        name: *const ::std::os::raw::c_char,
        texts: *const *const ::std::os::raw::c_char,
        lengths: *const i64,
        count: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_table_append_codes(
        table: *mut vrs_table,
        name: *const ::std::os::raw::c_char,
        codes: *const i32,
        count: i64,
        levels: *const *const ::std::os::raw::c_char,
        level_count: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_table_append_arrow(
        table: *mut vrs_table,
        name: *const ::std::os::raw::c_char,
        stream: *mut ArrowArrayStream,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_table_append_table(
        table: *mut vrs_table,
        other: *const vrs_table,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_table_declare(
        table: *mut vrs_table,
        name: *const ::std::os::raw::c_char,
        role: *const ::std::os::raw::c_char,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_table_clear(table: *mut vrs_table, error: *mut vrs_error) -> vrs_status;
    pub fn vrs_table_get_int(
        table: *const vrs_table,
        name: *const ::std::os::raw::c_char,
        out: *mut i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_table_numbers(
        table: *const vrs_table,
        name: *const ::std::os::raw::c_char,
        out: *mut f64,
        capacity: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_table_set_levels(
        table: *mut vrs_table,
        name: *const ::std::os::raw::c_char,
        levels: *const *const ::std::os::raw::c_char,
        count: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_table_choose_loss(
        table: *const vrs_table,
        options: *const vrs_options,
        loss: *mut *const ::std::os::raw::c_char,
        reason: *mut *const ::std::os::raw::c_char,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_table_free(table: *mut vrs_table);
    pub fn vrs_data_from_table(
        table: *const vrs_table,
        options: *const vrs_options,
        flags: i32,
        out: *mut *mut vrs_data,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_data_for_model(
        table: *const vrs_table,
        model: *const vrs_model,
        flags: i32,
        out: *mut *mut vrs_data,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_data_kept_rows(
        data: *const vrs_data,
        out: *mut i64,
        capacity: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_data_codes(
        data: *const vrs_data,
        role: *const ::std::os::raw::c_char,
        out: *mut i32,
        capacity: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_table_column(
        table: *const vrs_table,
        index: i64,
        out: *mut vrs_column_info,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_data_column(
        data: *const vrs_data,
        index: i64,
        out: *mut vrs_column_info,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_model_column(
        model: *const vrs_model,
        index: i64,
        out: *mut vrs_column_info,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_data_names(
        data: *const vrs_data,
        list: *const ::std::os::raw::c_char,
        out: *mut *const ::std::os::raw::c_char,
        capacity: i64,
        count: *mut i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_model_names(
        model: *const vrs_model,
        list: *const ::std::os::raw::c_char,
        out: *mut *const ::std::os::raw::c_char,
        capacity: i64,
        count: *mut i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_csv_create(out: *mut *mut vrs_csv, error: *mut vrs_error) -> vrs_status;
    pub fn vrs_csv_set(
        csv: *mut vrs_csv,
        name: *const ::std::os::raw::c_char,
        value: *const ::std::os::raw::c_char,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_csv_open(
        csv: *mut vrs_csv,
        path: *const ::std::os::raw::c_char,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_csv_open_stream(
        csv: *mut vrs_csv,
        name: *const ::std::os::raw::c_char,
        read: vrs_read_fn,
        user: *mut ::std::os::raw::c_void,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_csv_select(
        csv: *mut vrs_csv,
        name: *const ::std::os::raw::c_char,
        kind: i32,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_csv_read(
        csv: *mut vrs_csv,
        max_rows: i64,
        max_bytes: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_csv_table(
        csv: *mut vrs_csv,
        out: *mut *mut vrs_table,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_csv_get_int(
        csv: *const vrs_csv,
        name: *const ::std::os::raw::c_char,
        out: *mut i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_csv_names(
        csv: *const vrs_csv,
        list: *const ::std::os::raw::c_char,
        out: *mut *const ::std::os::raw::c_char,
        capacity: i64,
        count: *mut i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_csv_column(
        csv: *const vrs_csv,
        index: i64,
        out: *mut vrs_csv_column_info,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_csv_locate(
        csv: *const vrs_csv,
        row: i64,
        file: *mut *const ::std::os::raw::c_char,
        line: *mut i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_csv_free(csv: *mut vrs_csv);
    pub fn vrs_infer(
        model: *const vrs_model,
        data: *const vrs_data,
        options: *const vrs_options,
        kind: i32,
        clusters: *const i32,
        out: *mut *mut vrs_inference,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_inference_get_real(
        inference: *const vrs_inference,
        name: *const ::std::os::raw::c_char,
        out: *mut f64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_inference_values(
        inference: *const vrs_inference,
        name: *const ::std::os::raw::c_char,
        out: *mut f64,
        capacity: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_inference_intervals(
        inference: *const vrs_inference,
        level: f64,
        lower: *mut f64,
        upper: *mut f64,
        capacity: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_inference_covariance(
        inference: *const vrs_inference,
        out: *mut f64,
        capacity: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_inference_free(inference: *mut vrs_inference);
    pub fn vrs_fit_path(
        data: *const vrs_data,
        options: *const vrs_options,
        penalties: *const f64,
        count: i64,
        out: *mut *mut vrs_path,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_cross_validate(
        data: *const vrs_data,
        options: *const vrs_options,
        penalties: *const f64,
        count: i64,
        folds: *const i32,
        out: *mut *mut vrs_path,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_fit_splits(
        data: *const vrs_data,
        options: *const vrs_options,
        penalties: *const f64,
        count: i64,
        training: *const f64,
        testing: *const i32,
        splits: i64,
        out: *mut *mut vrs_path,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_path_get_int(
        path: *const vrs_path,
        name: *const ::std::os::raw::c_char,
        out: *mut i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_path_values(
        path: *const vrs_path,
        name: *const ::std::os::raw::c_char,
        out: *mut f64,
        capacity: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_path_predictions(
        path: *const vrs_path,
        index: i64,
        out: *mut f64,
        capacity: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_path_folds(
        path: *const vrs_path,
        out: *mut i32,
        capacity: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_path_coefficients(
        path: *const vrs_path,
        offsets: *mut i64,
        offset_capacity: i64,
        columns: *mut i32,
        values: *mut f64,
        capacity: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_path_intercepts(
        path: *const vrs_path,
        out: *mut f64,
        capacity: i64,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_path_model(
        path: *const vrs_path,
        index: i64,
        out: *mut *mut vrs_model,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_path_report(
        path: *const vrs_path,
        index: i64,
        out: *mut *mut vrs_report,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_path_free(path: *mut vrs_path);
    pub fn vrs_check_sum(
        terms: i64,
        dimension: i64,
        sum: vrs_sum_fn,
        user: *mut ::std::os::raw::c_void,
        x: *const f64,
        mismatch: *mut vrs_mismatch,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_check_loss(
        data: *const vrs_data,
        loss: vrs_loss_fn,
        user: *mut ::std::os::raw::c_void,
        flags: i32,
        margins: *const f64,
        mismatch: *mut vrs_mismatch,
        error: *mut vrs_error,
    ) -> vrs_status;
    pub fn vrs_convergence_rate(
        method: *const ::std::os::raw::c_char,
        averaging: *const ::std::os::raw::c_char,
        lipschitz: f64,
        strong_convexity: f64,
        step_size: f64,
        inner_length: f64,
        out: *mut f64,
        error: *mut vrs_error,
    ) -> vrs_status;
}
}
