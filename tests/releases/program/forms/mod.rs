//! Each form that each attribute took in each release. It must compile, and give the same value.

#![allow(dead_code, reason = "the fields are printed")]

#[cfg(not(release = "0.1.1"))]
mod restored;
mod v0_1_0;
#[cfg(not(before = "0.1.1"))]
mod v0_1_1;

use std::fmt::Debug;
use std::process::ExitCode;

use envcfg::FromEnv;

use crate::AnyError;

pub fn print() -> Result<ExitCode, AnyError> {
    v0_1_0::print();
    #[cfg(not(release = "0.1.1"))]
    restored::print();
    #[cfg(not(before = "0.1.1"))]
    v0_1_1::print();
    Ok(ExitCode::SUCCESS)
}

fn show<T: FromEnv + Debug>(pairs: &[(&str, &str)]) {
    T::schema().check().unwrap();
    println!("{:?}", T::from_vars(pairs.iter().copied()).unwrap());
}
