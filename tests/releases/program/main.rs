//! One program that is built against every release and against the working tree.
//!
//! What only a later release has goes behind `#[cfg(not(before = "0.1.1"))]`.

mod forms;
mod loads;
#[path = "../request.rs"]
mod request;
mod tours;

use std::process::ExitCode;

type AnyError = Box<dyn std::error::Error + Send + Sync>;

fn main() -> Result<ExitCode, AnyError> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    match arguments[..] {
        ["forms"] => forms::print(),
        ["answer"] => loads::answer_requests(),
        ["describe", type_name, ref command @ ..] => loads::describe(type_name, command),
        #[cfg(not(before = "0.1.1"))]
        ["second", ref rest @ ..] => tours::v0_1_1::run(rest),
        _ => tours::v0_1_0::run(&arguments),
    }
}
