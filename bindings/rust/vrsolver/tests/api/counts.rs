//! Twelve rows that every family can fit. Each test names the R call that gave its answer, with
//! these as `a`, `b`, `y`, `f`, `e`, `s` and `g`.

use vrsolver::{Data, Loss, Matrix, Options};

pub const A: [f64; 12] = [
    0.25, 0.5, 0.75, 1., 1.25, 1.5, 1.75, 2., 2.25, 2.5, 2.75, 3.,
];
pub const B: [u8; 12] = [0, 1, 1, 0, 0, 1, 0, 1, 1, 1, 0, 0];
pub const Y: [u32; 12] = [2, 1, 4, 3, 7, 2, 9, 5, 4, 11, 8, 15];
pub const FAILURES: [u32; 12] = [9, 7, 8, 4, 6, 9, 3, 5, 7, 2, 4, 1];
pub const EVENTS: [u8; 12] = [1, 1, 0, 1, 1, 1, 0, 1, 1, 1, 1, 0];
pub const STRATA: [usize; 12] = [0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1];
pub const CLUSTERS: [usize; 12] = [0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3];

/// `glm(y ~ a + b, poisson)`, the intercept last.
pub const POISSON: [f64; 3] = [0.610_739_6, -0.364_627_5, 0.804_839_8];
/// `sandwich::vcovCL` of that, by `g`.
pub const CLUSTERED_ERRORS: [f64; 3] = [0.060_744_4, 0.332_214_6, 0.232_671_3];
/// `glm(cbind(y, f) ~ a + b, binomial)`.
pub const BINOMIAL: [f64; 3] = [1.122_154_6, -0.853_018_5, -1.403_108_4];
/// `coxph(Surv(y, e) ~ a + b + strata(s))`.
pub const STRATIFIED_COX: [f64; 3] = [-1.473_020_4, 0.883_935, 0.];

pub fn matrix() -> Matrix<'static> {
    Matrix::from_rows(A.iter().zip(B).map(|(&a, b)| [a, b.into()])).unwrap()
}

pub fn data() -> Data<'static> {
    Data::labelled(matrix(), Y).unwrap()
}

pub fn unpenalised(loss: Loss) -> Options {
    Options::new().loss(loss).l2(0.0)
}
