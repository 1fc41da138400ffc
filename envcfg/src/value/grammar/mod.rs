//! How values are spelled.
//!
//! Everything here is a `const fn` over bytes, so the parser that reads a variable at run time
//! also rejects a bad default at compile time.

/// `?`, which a `const fn` cannot use.
macro_rules! tri {
    ($result:expr) => {
        match $result {
            Ok(value) => value,
            Err(reason) => return Err(reason),
        }
    };
}
pub(crate) use tri;

pub(crate) mod address;
pub(crate) mod duration;
pub(crate) mod float;
pub(crate) mod list;
pub(crate) mod number;
mod reason;
pub(crate) mod size;
pub(crate) mod word;

pub(crate) use reason::Reason;
