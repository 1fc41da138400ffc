//! For each release, a program that uses all that it added. They read the files in `files`.

pub mod v0_1_0;
#[cfg(not(before = "0.1.1"))]
pub mod v0_1_1;
