//! Holds the working tree to every release, by running one program that is built against each.
//!
//! `.ci/compatibility` makes those builds, and then runs this.

mod builds;
mod corpus;
mod documents;
mod exceptions;
mod generate;
mod input;
mod json;
mod loads;
mod render;
#[path = "../request.rs"]
mod request;
mod tours;
mod value;
