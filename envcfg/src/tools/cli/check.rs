//! `env check`.

use std::ffi::OsString;

use super::response::Response;
use crate::common::error::Listing;
use crate::common::list::CollectVec;
use crate::common::secret::shown_name;
use crate::tools::findings::{Findings, notice};
use crate::{Error, FromEnv, Loader, Report};

#[derive(Default)]
pub(super) struct Options {
    pub(super) format: Format,
    pub(super) manifests: Vec<OsString>,
    container: Option<String>,
    images: Vec<String>,
    is_strict: bool,
    assumed: Vec<(String, String)>,
    image_root: Option<OsString>,
}

#[derive(Clone, Copy, Default)]
pub(super) enum Format {
    #[default]
    Text,
    Json,
    Github,
}

impl Options {
    pub(super) fn parse(arguments: &[OsString]) -> Result<Self, String> {
        let mut options = Self::default();
        let mut arguments = arguments.iter();
        while let Some(option) = arguments.next().map(|option| option.to_string_lossy()) {
            let mut value = || arguments.next().cloned().ok_or_else(|| format!("{option} needs a value"));
            let mut text =
                || value()?.into_string().map_err(|_| format!("the value of {option} is not valid UTF-8"));
            match &*option {
                "--strict" => options.is_strict = true,
                "--container" => options.container = Some(text()?),
                "--image" => options.images.push(text()?),
                "--assume" => match text()?.split_once('=').filter(|(name, _)| !name.is_empty()) {
                    Some((name, value)) => options.assumed.push((name.to_owned(), value.to_owned())),
                    None => return Err("--assume takes NAME=VALUE".to_owned()),
                },
                "--format" => {
                    options.format = match &*text()? {
                        "text" => Format::Text,
                        "json" => Format::Json,
                        "github" => Format::Github,
                        _ => return Err("--format takes text, json or github".to_owned()),
                    }
                }
                "--manifest" => options.manifests.push(value()?),
                "--image-root" => options.image_root = Some(value()?),
                // Any other word may be the rest of an assumed secret.
                other if other.starts_with("--") => {
                    return Err(format!("check has no option --{}", shown_name(&other[2..])));
                }
                _ => return Err("check takes only options; put --manifest before each path".to_owned()),
            }
        }
        let Self { container, images, is_strict, assumed, image_root, .. } = &options;
        let needs_manifest = container.is_some()
            || !images.is_empty()
            || *is_strict
            || !assumed.is_empty()
            || image_root.is_some();
        if needs_manifest && options.manifests.is_empty() {
            return Err("all options but --format need --manifest".to_owned());
        }
        Ok(options)
    }
}

pub(super) fn plain(report: &Result<Report, Error>, format: Format) -> Response {
    let findings = Findings::of(report.as_ref());
    let summary = if findings.problems.is_empty() { "the configuration is valid\n" } else { "" };
    let response = match format {
        Format::Json => Response::document(findings.to_json().to_document()),
        Format::Github => Response::document(findings.to_github() + &notice(summary)),
        Format::Text => {
            let (notes, warnings) = findings.notes_and_warnings();
            let lists = [("warning", &warnings[..]), ("note", &notes), ("problem", &findings.problems)];
            let listings = Listing::of_each(&lists).map(|listing| format!("{listing}\n"));
            Response { stderr: listings.collect_vec().join("\n"), ..Response::prose(summary.to_owned()) }
        }
    };
    response.judging(&findings.problems)
}

#[cfg(feature = "yaml")]
pub(super) fn manifests<T: FromEnv>(loader: &Loader, options: &Options) -> Response {
    use crate::Manifests;

    let mut all = Manifests::default();
    all = options
        .manifests
        .iter()
        .fold(all, |all, path| if path == "-" { all.stdin() } else { all.path(path) });
    all = options.container.iter().fold(all, Manifests::container);
    all = options.images.iter().fold(all, Manifests::image);
    all = options.assumed.iter().fold(all, |all, (name, value)| all.assume(name, value));
    all = options.image_root.iter().fold(all, Manifests::image_root);
    let check = if options.is_strict { all.strict() } else { all }.check::<T>(loader);
    let response = match options.format {
        Format::Json => Response::document(check.to_json()),
        Format::Github => Response::document(check.to_github()),
        Format::Text if check.problems().is_empty() => Response::prose(check.to_string()),
        Format::Text => Response { stderr: check.to_string(), ..Response::prose(String::new()) },
    };
    response.judging(check.problems())
}

#[cfg(not(feature = "yaml"))]
#[expect(clippy::extra_unused_type_parameters, reason = "it stands in for the one above")]
pub(super) fn manifests<T: FromEnv>(_: &Loader, _: &Options) -> Response {
    Response::failure(
        super::EXIT_USAGE,
        &"--manifest needs envcfg's `yaml` feature; turn it on in Cargo.toml",
    )
}
