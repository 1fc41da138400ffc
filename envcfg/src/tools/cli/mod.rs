//! `env` subcommands for any program, with no argument parser.
//!
//! ```no_run
//! use envcfg::{FromEnv, Loader};
//!
//! #[derive(FromEnv)]
//! struct Config {
//!     port: u16,
//! }
//!
//! fn main() -> Result<(), envcfg::Error> {
//!     let loader = Loader::standard();
//!     envcfg::cli::exit_if_env_command::<Config>(&loader);
//!     let config: Config = loader.load()?;
//!     Ok(())
//! }
//! ```
//!
//! The exit status is 0, or from `sysexits.h`: 78 for a bad configuration, 64 for bad arguments, 65 for
//! an `OLD.json` that cannot be read, and 74 for a file or an output that cannot be written.

mod check;
mod response;

use std::ffi::{OsStr, OsString};
use std::process::ExitCode;

use check::Options;
use response::Response;

use crate::common::error::EXIT_BAD_CONFIG;
use crate::common::list::CollectVec;
use crate::common::text::{Escaped, nearest};
use crate::lookup::env::Settings;
use crate::{Error, FromEnv, Loader, Report, Schema};

const EXIT_USAGE: u8 = 64;
const EXIT_DATA: u8 = 65;
const EXIT_IO: u8 = 74;

const USAGE: &str = "\
Usage: env <command>

  check [--format json|github]
                  load the configuration, and list its problems
  check --manifest PATH ... [--format json|github]
                  the same for Kubernetes or Compose files, or folders of them;
                  - is standard input
    --image NAME         check the containers with this image
    --container NAME     check only those with this name
    --strict             fail on anything that is unchecked
    --assume NAME=VALUE  stand in for a value from outside
    --image-root DIR     stand in for the files of the image
  diff OLD.json [--accept NAME ...]
                  compare with an earlier release's `env json`; the breaks of
                  an accepted variable are listed, and do not fail
  show [--json]   list every variable with its value and origin
  explain NAME    say what one variable is for, and why it has its value
  help            describe every variable
  template [--format yaml|toml]
                  print a .env.example, or such a file
  markdown        print tables for a README
  json            print the schema for tools
  json-schema     print a JSON Schema for editors
  update PATH     add the variables that a .env file lacks
";

/// If the program's first argument is `env`, [runs](run) the rest and exits. Otherwise it returns.
pub fn exit_if_env_command<T: FromEnv>(loader: &Loader) {
    let mut arguments = std::env::args_os().skip(1);
    if arguments.next().is_some_and(|first| first == "env") {
        std::process::exit(execute::<T>(loader, arguments).into());
    }
}

/// Runs the command in `arguments`, which are those after `env`, and prints to the standard streams.
///
/// Call it from a subcommand of your own argument parser.
pub fn run<T: FromEnv>(
    loader: &Loader,
    arguments: impl IntoIterator<Item = impl Into<OsString>>,
) -> ExitCode {
    execute::<T>(loader, arguments.into_iter().map(Into::into)).into()
}

/// Returns the exit status.
fn execute<T: FromEnv>(loader: &Loader, arguments: impl Iterator<Item = OsString>) -> u8 {
    let report = || Ok(loader.read_for::<T>()?.report::<T>());
    let arguments = arguments.flat_map(split_at_sign).collect_vec();
    respond(&T::schema(), loader, &report, &|options| check::manifests::<T>(loader, options), &arguments)
        .print()
}

/// `--format=yaml` is `--format yaml`.
fn split_at_sign(argument: OsString) -> Vec<OsString> {
    match argument.to_str().filter(|text| text.starts_with("--")).and_then(|text| text.split_once('=')) {
        Some((option, value)) => vec![option.into(), value.into()],
        None => vec![argument],
    }
}

/// The path, and the name after each `--accept`.
fn diff_options(mut arguments: &[OsString]) -> Option<(&OsStr, Vec<&str>)> {
    let mut path = None;
    let mut accepted = Vec::new();
    loop {
        arguments = match arguments {
            [] => return Some((path?, accepted)),
            [option, name, rest @ ..] if option == "--accept" => {
                accepted.push(name.to_str()?);
                rest
            }
            [word, rest @ ..] if path.is_none() && !word.as_encoded_bytes().starts_with(b"-") => {
                path = Some(word.as_os_str());
                rest
            }
            _ => return None,
        };
    }
}

fn diff(schema: &Schema, settings: &Settings, path: &OsStr, accepted: &[&str]) -> Response {
    let text = crate::common::file::read_file(
        path.as_ref(),
        crate::Limits::DEFAULT.get(crate::common::limits::LimitKind::FileSize),
    );
    // PowerShell redirects output as UTF-16.
    let text = text
        .map(|bytes| crate::common::file::as_text(crate::common::secret::Bytes::Owned(bytes)))
        .map_err(|error| format!("cannot read the file: {error}"));
    let diff = text.and_then(|text| {
        schema
            .diff_for(settings, &String::from_utf8_lossy(&text))
            .map_err(|error| error.problems()[0].to_string())
    });
    match diff {
        Ok(mut diff) => Response {
            stderr: accepted
                .iter()
                .filter(|name| !diff.accept(name))
                .map(|name| format!("{} has no break to accept\n", Escaped(name)))
                .collect(),
            status: if diff.breaks().is_empty() { 0 } else { EXIT_BAD_CONFIG },
            ..Response::document(diff.to_string())
        },
        Err(reason) => {
            Response::failure(EXIT_DATA, &format_args!("{}: {reason}", Escaped(&path.to_string_lossy())))
        }
    }
}

fn respond(
    schema: &Schema,
    loader: &Loader,
    report: &dyn Fn() -> Result<Report, Error>,
    check_manifests: &dyn Fn(&Options) -> Response,
    arguments: &[OsString],
) -> Response {
    let of_type = schema;
    let schema = &schema.clone().with_variables_of(loader);
    let words = arguments.iter().map(|argument| argument.to_string_lossy()).collect_vec();
    let with_report = |answer: &dyn Fn(&Report) -> Response| match report() {
        Ok(report) => answer(&report),
        Err(error) => Response::failure(EXIT_BAD_CONFIG, &error),
    };
    match words.iter().map(|word| &**word).collect_vec()[..] {
        ["check", ..] => match Options::parse(&arguments[1..]) {
            Ok(options) if options.manifests.is_empty() => check::plain(&report(), options.format),
            Ok(options) => check_manifests(&options),
            Err(reason) => Response::failure(EXIT_USAGE, &format_args!("{reason}\n\n{}", USAGE.trim_end())),
        },
        ["diff", ..] => match diff_options(&arguments[1..]) {
            Some((path, accepted)) => diff(schema, &loader.settings, path, &accepted),
            None => Response::failure(EXIT_USAGE, &USAGE.trim_end()),
        },
        ["show"] => with_report(&|report| Response::prose(report.to_string()).judging(report.problems())),
        ["show", "--json"] => {
            with_report(&|report| Response::document(report.to_json()).judging(report.problems()))
        }
        ["explain", name] => match schema.help_for(name) {
            Some((help, own_name)) => with_report(&|report| {
                let name = own_name.unwrap_or(name);
                let is_path = loader.path_variables().any(|(variable, _)| variable == name);
                let report =
                    if is_path { report.about(name).with_sources_of(report) } else { report.about(name) };
                Response::prose(format!("{help}\n{report}")).judging(report.problems())
            }),
            None => {
                let near = nearest(name, &mut schema.names())
                    .map(|near| format!("; did you mean {near}?"))
                    .unwrap_or_default();
                Response::failure(
                    EXIT_USAGE,
                    &format_args!("this program does not read {}{near}", Escaped(name)),
                )
            }
        },
        ["help"] => Response::prose(schema.to_help()),
        ["--help" | "-h"] => Response::prose(USAGE.to_owned()),
        ["template"] => Response::document(schema.to_dotenv()),
        ["template", "--format", "yaml"] => Response::document(of_type.to_yaml()),
        ["template", "--format", "toml"] => Response::document(of_type.to_toml()),
        ["markdown"] => Response::document(schema.to_markdown()),
        ["json"] => Response::document(schema.to_json()),
        ["json-schema"] => Response::document(of_type.to_json_schema()),
        ["update", path] if !path.starts_with('-') => match schema.update_dotenv(&arguments[1]) {
            Ok(added) if added.is_empty() => Response::document(format!("{} lacks nothing\n", Escaped(path))),
            Ok(added) => Response::document(added.iter().map(|name| format!("added {name}\n")).collect()),
            Err(error) if error.problems()[0].kind() == crate::ProblemKind::Io => {
                Response::failure(EXIT_IO, &error)
            }
            Err(error) => Response::failure(EXIT_BAD_CONFIG, &error),
        },
        _ => Response::failure(EXIT_USAGE, &USAGE.trim_end()),
    }
}
