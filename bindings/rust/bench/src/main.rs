//! `vrsolver-bench FILE SOLVER REPEATS`: logistic regression at the default penalty, with
//! "vrsolver" or "linfa". Prints the least time, then `(F - F*) / F*`.

use std::error::Error;
use std::time::Instant;

use linfa::traits::Fit;
use linfa::Dataset;
use linfa_logistic::LogisticRegression;
use ndarray::{Array1, Array2};
use vrsolver::{Data, Matrix, Options};

type Outcome<T> = Result<T, Box<dyn Error>>;

/// CSR in the types that the C program passes.
#[derive(Default)]
struct Rows {
    cols: usize,
    offsets: Vec<i64>,
    indices: Vec<i32>,
    values: Vec<f64>,
    labels: Vec<f64>,
}

struct Point {
    weights: Vec<f64>,
    intercept: f64,
}

impl Rows {
    /// Reads plain, 1-based LIBSVM text.
    fn read(path: &str) -> Outcome<Self> {
        let mut rows = Self::default();
        rows.offsets.push(0);
        for line in std::fs::read_to_string(path)?.lines() {
            let mut fields = line.split_whitespace();
            rows.labels.push(fields.next().ok_or("no label")?.parse()?);
            for field in fields {
                let (index, value) = field.split_once(':').ok_or("no colon")?;
                rows.cols = rows.cols.max(index.parse()?);
                rows.indices.push(index.parse::<i32>()? - 1);
                rows.values.push(value.parse()?);
            }
            rows.offsets.push(rows.values.len() as i64);
        }
        Ok(rows)
    }

    fn entries(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let range = self.offsets[row] as usize..self.offsets[row + 1] as usize;
        range.map(|k| (self.indices[k] as usize, self.values[k]))
    }

    fn is_positive(&self) -> Vec<bool> {
        let larger = self.labels.iter().copied().fold(f64::MIN, f64::max);
        self.labels.iter().map(|&label| label == larger).collect()
    }

    fn objective(&self, point: &Point) -> f64 {
        let mut total = point.weights.iter().map(|w| w * w / 2.0).sum::<f64>();
        for (row, positive) in self.is_positive().into_iter().enumerate() {
            let dot: f64 = self.entries(row).map(|(j, x)| x * point.weights[j]).sum();
            let sign = if positive { -1.0 } else { 1.0 };
            total += (sign * (dot + point.intercept)).exp().ln_1p();
        }
        total / self.labels.len() as f64
    }
}

fn fit_vrsolver(rows: &Rows, options: &Options) -> Outcome<Point> {
    let matrix = Matrix::csr(
        rows.labels.len(),
        rows.cols,
        &rows.offsets,
        &rows.indices,
        &rows.values,
    )?;
    let model = options.fit(&Data::new(matrix, &rows.labels)?)?.model;
    Ok(Point {
        weights: model.coefficients(),
        intercept: model.intercepts()[0],
    })
}

/// linfa takes dense arrays, which are made before the clock starts. It gets the loosest of its
/// tolerances that comes within 1e-8 of `optimum`, or else the tightest.
fn time_linfa(rows: &Rows, optimum: f64, repeats: usize) -> Outcome<(f64, Point)> {
    let mut dense = Array2::zeros((rows.labels.len(), rows.cols));
    for row in 0..rows.labels.len() {
        rows.entries(row).for_each(|(j, x)| dense[(row, j)] = x);
    }
    let dataset = Dataset::new(dense, Array1::from(rows.is_positive()));
    let fit = |tolerance| -> Outcome<Point> {
        let solver = LogisticRegression::<f64>::default().alpha(1.0);
        let model = solver
            .gradient_tolerance(tolerance)
            .max_iterations(2000)
            .fit(&dataset)?;
        let sign = if model.labels().pos.class { 1.0 } else { -1.0 };
        Ok(Point {
            weights: model.params().iter().map(|w| sign * w).collect(),
            intercept: sign * model.intercept(),
        })
    };
    let mut tolerance = 0.1;
    while tolerance > 2e-6 && rows.objective(&fit(tolerance)?) > optimum * (1.0 + 1e-8) {
        tolerance /= 10.0;
    }
    least_time(repeats, || fit(tolerance))
}

fn least_time(repeats: usize, fit: impl Fn() -> Outcome<Point>) -> Outcome<(f64, Point)> {
    let timed = |_| {
        let start = Instant::now();
        let point = fit()?;
        Ok((start.elapsed().as_secs_f64(), point))
    };
    let runs: Vec<_> = (0..repeats).map(timed).collect::<Outcome<_>>()?;
    let fastest = runs.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
    Ok(fastest.ok_or("REPEATS must be positive")?)
}

fn main() -> Outcome<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [path, solver, repeats] = &arguments[..] else {
        return Err("usage: vrsolver-bench FILE SOLVER REPEATS".into());
    };
    let (rows, repeats) = (Rows::read(path)?, repeats.parse()?);
    let optimum = rows.objective(&fit_vrsolver(&rows, &Options::new().tolerance(1e-12))?);
    let (seconds, point) = match solver.as_str() {
        "vrsolver" => least_time(repeats, || fit_vrsolver(&rows, &Options::new()))?,
        "linfa" => time_linfa(&rows, optimum, repeats)?,
        other => return Err(format!("unknown solver {other}").into()),
    };
    println!(
        "{seconds:.6} {:.1e}",
        rows.objective(&point) / optimum - 1.0
    );
    Ok(())
}
