use std::path::Path;

use vrsolver::{Data, ErrorKind, IndexBase, Loss, Matrix, Model, Options, Prediction};

use crate::{assert_close, assert_refused, data, fitted};

fn rows(values: &[f64]) -> Data<'_> {
    Data::unlabelled(Matrix::row_major(values.len(), 1, values).unwrap()).unwrap()
}

#[test]
fn a_binary_model_predicts_each_kind() {
    let odds = 3_f64.ln();
    let model = Model::new(Loss::Logistic, &[odds], &[0.0], &[2.0, 5.0]).unwrap();
    let predict = |kind| model.predict(&rows(&[1.0, -1.0]), kind).unwrap();
    assert_close(&predict(Prediction::Margin), &[odds, -odds]);
    assert_close(&predict(Prediction::Probability), &[0.25, 0.75, 0.75, 0.25]);
    assert_close(&predict(Prediction::Response), &[0.75, 0.25]);
    assert_eq!(predict(Prediction::Class), [5.0, 2.0]);
    assert!(model.predict(&data(), Prediction::Margin).is_err());
}

#[test]
fn a_model_remembers_that_it_had_offsets() {
    let shifted = data().with_offsets(&[0.5; 6]).unwrap();
    for (data, expected) in [(data(), false), (shifted, true)] {
        let bytes = fitted(&Options::new(), &data).to_bytes().unwrap();
        assert_eq!(data.has_offsets(), expected);
        assert_eq!(Model::from_bytes(&bytes).unwrap().has_offsets(), expected);
    }
}

#[test]
fn a_multinomial_model_has_an_output_a_class() {
    let slopes = [0.0, 2_f64.ln(), 5_f64.ln()];
    let model = Model::new(Loss::Multinomial, &slopes, &[0.0; 3], &[1.0, 2.0, 3.0]).unwrap();
    assert_eq!((model.cols(), model.outputs(), model.nonzeros()), (1, 3, 2));
    assert_eq!(model.classes(), [1.0, 2.0, 3.0]);
    let probabilities = model.predict(&rows(&[1.0]), Prediction::Probability);
    assert_close(&probabilities.unwrap(), &[0.125, 0.25, 0.625]);
}

#[test]
fn what_a_model_lacks_is_refused() {
    let model = Model::new(Loss::Squared, &[1.0], &[0.0], &[]).unwrap();
    let probabilities = model.predict(&rows(&[1.0]), Prediction::Probability);
    assert_refused(probabilities, ErrorKind::Unsupported, "squared");
    for intercepts in [&[][..], &[0.0; 2]] {
        let ragged = Model::new(Loss::Squared, &[1.0; 3], intercepts, &[]);
        assert_refused(ragged, ErrorKind::Argument, "3 coefficients");
    }
}

#[test]
fn a_saved_model_returns_bit_for_bit() {
    let text = Data::read_libsvm_from(&b"1 0:1 2:1\n0 1:1\n"[..], IndexBase::Auto).unwrap();
    let model = fitted(&Options::new(), &text);
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("modèle.vrs");
    model.save(&file).unwrap();
    let bytes = model.to_bytes().unwrap();
    for restored in [Model::load(&file), Model::from_bytes(&bytes)].map(Result::unwrap) {
        assert_eq!(restored.coefficients(), model.coefficients());
        assert_eq!(restored.intercepts(), model.intercepts());
        assert_eq!(restored.loss(), Some(Loss::Logistic));
        assert_eq!(restored.index_base(), IndexBase::Zero);
    }
    for length in [0, bytes.len() / 2] {
        let error = Model::from_bytes(&bytes[..length]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Format);
    }
}
