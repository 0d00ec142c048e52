//! `consumer FILE LOSS`: a project outside the checkout, which prints the bits of a fitted model.

use vrsolver::{Data, Error, IndexBase, Options};

fn main() -> Result<(), Error> {
    let arguments: Vec<String> = std::env::args().collect();
    let data = Data::read_libsvm(&arguments[1], IndexBase::Auto)?;
    let model = Options::new().set("loss", &arguments[2]).fit(&data)?.model;
    for value in [model.coefficients(), model.intercepts()].concat() {
        println!("{:016x}", value.to_bits());
    }
    Ok(())
}
