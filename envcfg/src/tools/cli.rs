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

use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use crate::common::error::{EXIT_BAD_CONFIG, Listing};
use crate::common::list::CollectVec;
use crate::common::text::{Escaped, nearest};
use crate::lookup::env::Settings;
use crate::{Error, FromEnv, Loader, Report, Schema};

const EXIT_USAGE: u8 = 64;
const EXIT_DATA: u8 = 65;
const EXIT_IO: u8 = 74;

const USAGE: &str = "\
Usage: env <command>

  check           load the configuration, and list its problems
  check --manifest PATH [--container NAME]
                  the same for a Kubernetes or Compose file; - is standard input
  diff OLD.json   compare with an earlier release's `env json`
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
    respond(
        &T::schema(),
        loader,
        &report,
        &|path, container| check_manifest::<T>(loader, path, container),
        &arguments,
    )
    .print()
}

/// `--format=yaml` is `--format yaml`.
fn split_at_sign(argument: OsString) -> Vec<OsString> {
    match argument.to_str().filter(|text| text.starts_with("--")).and_then(|text| text.split_once('=')) {
        Some((option, value)) => vec![option.into(), value.into()],
        None => vec![argument],
    }
}

#[cfg(feature = "yaml")]
fn check_manifest<T: FromEnv>(loader: &Loader, path: &OsStr, container: Option<&str>) -> Response {
    use crate::tools::manifest::Manifest;
    let manifest = if path == "-" { Manifest::from_stdin() } else { Manifest::read(path.as_ref()) };
    match manifest.map_err(Error::from).and_then(|manifest| manifest.check::<T>(loader, container)) {
        Ok(check) if check.problems().is_empty() => Response::prose(check.to_string()),
        Ok(check) => {
            let problems = Listing { noun: "problem", problems: check.problems() };
            Response::failure(EXIT_BAD_CONFIG, &format_args!("{check}\n{problems}"))
        }
        Err(error) => Response::failure(EXIT_BAD_CONFIG, &error),
    }
}

#[cfg(not(feature = "yaml"))]
#[expect(clippy::extra_unused_type_parameters, reason = "it stands in for the one above")]
fn check_manifest<T: FromEnv>(_: &Loader, _: &OsStr, _: Option<&str>) -> Response {
    Response::failure(EXIT_USAGE, &"--manifest needs envcfg's `yaml` feature; turn it on in Cargo.toml")
}

fn diff(schema: &Schema, settings: &Settings, path: &OsStr) -> Response {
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
        Ok(diff) => Response {
            status: if diff.breaks().is_empty() { 0 } else { EXIT_BAD_CONFIG },
            ..Response::document(diff.to_string())
        },
        Err(reason) => {
            Response::failure(EXIT_DATA, &format_args!("{}: {reason}", Escaped(&path.to_string_lossy())))
        }
    }
}

#[derive(Default)]
struct Response {
    stdout: String,
    stderr: String,
    status: u8,
    /// For people, and so in colour on a terminal.
    is_prose: bool,
}

fn respond(
    schema: &Schema,
    loader: &Loader,
    report: &dyn Fn() -> Result<Report, Error>,
    check_manifest: &dyn Fn(&OsStr, Option<&str>) -> Response,
    arguments: &[OsString],
) -> Response {
    let (of_type, schema) = (schema, &schema.clone().with_variables_of(loader));
    let words = arguments.iter().map(|argument| argument.to_string_lossy()).collect_vec();
    let with_report = |answer: &dyn Fn(&Report) -> Response| match report() {
        Ok(report) => answer(&report),
        Err(error) => Response::failure(EXIT_BAD_CONFIG, &error),
    };
    match words.iter().map(|word| &**word).collect_vec()[..] {
        ["check"] => with_report(&check),
        ["check", "--manifest", _] => check_manifest(&arguments[2], None),
        ["check", "--manifest", _, "--container", name] => check_manifest(&arguments[2], Some(name)),
        ["check", "--container", name, "--manifest", _] => check_manifest(&arguments[4], Some(name)),
        ["diff", path] if !path.starts_with('-') => diff(schema, &loader.settings, &arguments[1]),
        ["show"] => with_report(&|report| Response::prose(report.to_string()).judging(report)),
        ["show", "--json"] => with_report(&|report| Response::document(report.to_json()).judging(report)),
        ["explain", name] => match schema.help_for(name) {
            Some((help, own_name)) => with_report(&|report| {
                let report = report.about(own_name.unwrap_or(name));
                Response::prose(format!("{help}\n{report}")).judging(&report)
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

fn check(report: &Report) -> Response {
    let doubts = report.warnings().iter().cloned().chain(report.only_unknown()).collect_vec();
    let lists = [("warning", &doubts[..]), ("note", report.notes()), ("problem", report.problems())];
    let listings = Listing::of_each(&lists).map(|listing| format!("{listing}\n"));
    let stdout = if report.problems().is_empty() { "the configuration is valid\n" } else { "" }.to_owned();
    Response { stderr: listings.collect_vec().join("\n"), ..Response::prose(stdout) }.judging(report)
}

impl Response {
    fn document(stdout: String) -> Self {
        Self { stdout, ..Self::default() }
    }

    fn prose(stdout: String) -> Self {
        Self { stdout, is_prose: true, ..Self::default() }
    }

    fn failure(status: u8, message: &dyn std::fmt::Display) -> Self {
        Self { stderr: format!("{message}\n"), status, is_prose: true, ..Self::default() }
    }

    fn judging(self, report: &Report) -> Self {
        Self { status: if report.problems().is_empty() { 0 } else { EXIT_BAD_CONFIG }, ..self }
    }

    /// Returns the exit status.
    fn print(self) -> u8 {
        let wants_colour = self.is_prose
            && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        let styled = |text: &str, is_terminal: bool| {
            if wants_colour && is_terminal { colour(text) } else { text.to_owned() }
        };
        let (mut stdout, mut stderr) = (io::stdout(), io::stderr());
        let _ = stderr.write_all(styled(&self.stderr, stderr.is_terminal()).as_bytes());
        match stdout
            .write_all(styled(&self.stdout, stdout.is_terminal()).as_bytes())
            .and_then(|()| stdout.flush())
        {
            // A reader such as `head` has seen enough.
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                let _ = writeln!(stderr, "cannot write the output: {error}");
                EXIT_IO
            }
            _ => self.status,
        }
    }
}

/// Colours the lines that head a listing. All else is indented, or a row of the table.
fn colour(text: &str) -> String {
    let styled = text.lines().map(|line| {
        let mut words = line.split_whitespace();
        let style = match (words.next(), words.next()) {
            _ if line.starts_with(' ') => return format!("{line}\n"),
            (_, Some("problem" | "problems" | "missing" | "invalid")) => "31",
            (_, Some("warning" | "warnings" | "note" | "notes" | "unknown")) => "33",
            (None, _) | (_, Some("set" | "default" | "unset" | "cleared" | "inactive")) => {
                return format!("{line}\n");
            }
            _ => "1",
        };
        format!("\x1b[{style}m{line}\x1b[0m\n")
    });
    styled.collect()
}
