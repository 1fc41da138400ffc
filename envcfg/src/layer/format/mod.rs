//! File formats: from bytes to a layer. Nothing here knows the types of fields.

pub(crate) mod decode;
pub(crate) mod dotenv;
mod group;
mod ini;
mod json;
mod node;
mod query;
mod tally;
#[cfg(feature = "toml")]
mod toml;
mod tree;
#[cfg(feature = "yaml")]
mod yaml;

use std::path::Path;
use std::sync::Arc;

pub(crate) use group::{GroupTree, Holder, Refusal};
pub(crate) use json::parse as parse_json;
pub use node::{Node, SyntaxError};
#[cfg(feature = "yaml")]
pub(crate) use yaml::parse_stream as parse_yaml_stream;

use crate::common::limits::LimitKind;
use crate::common::secret::Buffer;
use crate::layer::{Builder, IndentedPairs, LayerKind, Repeats, ShortLists};
use crate::{Problem, ProblemKind};

/// The format of a file or of text.
///
/// Every variant always exists. Reading one whose feature is off is an error that names the feature.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Format {
    /// `.env`, `.env.*` and `*.env`.
    Dotenv,
    /// `*.json` and `*.jsonc`, with comments and trailing commas. Needs the `json` feature.
    Json,
    /// `*.yaml` and `*.yml`. Needs the `yaml` feature.
    Yaml,
    /// `*.toml`. Needs the `toml` feature.
    Toml,
    /// `*.ini` and `*.cfg`, as people write them.
    Ini,
    /// A parser of your own. It gets decoded text with `\n` line ends; see [`Node`].
    Custom(fn(&str) -> Result<Node<'_>, SyntaxError>),
    /// `*.gitconfig`, exactly as git reads it.
    GitConfig,
}

impl PartialEq for Format {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Custom(a), Self::Custom(b)) => std::ptr::fn_addr_eq(*a, *b),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl Eq for Format {}

impl Format {
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
        Self::of_extension(&name)
            .or(name.split(['.', '-', '_']).any(|word| word == "env").then_some(Self::Dotenv))
    }

    /// By the end of a file's name alone, which `app.env.bak` does not pass.
    pub(crate) fn of_extension(name: &str) -> Option<Self> {
        match name.rsplit('.').next()?.to_ascii_lowercase().as_str() {
            "env" => Some(Self::Dotenv),
            "json" | "jsonc" => Some(Self::Json),
            "yaml" | "yml" => Some(Self::Yaml),
            "toml" => Some(Self::Toml),
            "ini" | "cfg" => Some(Self::Ini),
            "gitconfig" => Some(Self::GitConfig),
            _ => None,
        }
    }

    fn is_ini(self) -> bool {
        matches!(self, Self::Ini | Self::GitConfig)
    }

    /// Fills the builder's layer from the bytes of a file.
    pub(crate) fn read(self, bytes: Arc<Buffer>, builder: &mut Builder<'_>) -> Result<(), Problem> {
        self.read_with(bytes, ShortLists::default(), builder)
    }

    fn read_with(
        self,
        bytes: Arc<Buffer>,
        short_lists: ShortLists<'_>,
        builder: &mut Builder<'_>,
    ) -> Result<(), Problem> {
        builder.check(LimitKind::FileSize, bytes.len(), 0)?;
        let decoded = decode::decode(bytes).map_err(|error| builder.locate(error.line, error))?;
        if self == Self::Dotenv {
            builder.layer.kind = LayerKind::Dotenv;
            return dotenv::read(decoded, builder);
        }
        let coexists = self.is_ini() || matches!(self, Self::Custom(_));
        builder.layer.kind = LayerKind::Tree(if coexists { Repeats::Coexist } else { Repeats::Clash });
        let text = decoded.text.as_str();
        let limits = builder.context.limits;
        let tree = match self {
            Self::Ini => ini::parse_common(text, limits, short_lists).map(
                |ini::File { root, directives, keys_over_pairs, pairs_after_gaps }| {
                    let message =
                        "this directive is not followed; add its files with `Loader::file` or `Loader::dir`";
                    directives
                        .into_iter()
                        .for_each(|line| builder.warn(line, |_| Problem::new(ProblemKind::Ignored, message)));
                    if !keys_over_pairs.is_empty() || !pairs_after_gaps.is_empty() {
                        let text = Arc::clone(&decoded.text);
                        let read_again =
                            Box::new(move |short_lists: ShortLists<'_>, builder: &mut Builder<'_>| {
                                Self::Ini.read_with(Arc::clone(&text), short_lists, builder)
                            });
                        builder.layer.indented_pairs =
                            Some(Arc::new(IndentedPairs { keys_over_pairs, pairs_after_gaps, read_again }));
                    }
                    root
                },
            ),
            Self::GitConfig => ini::parse_git(text, limits).map(|file| file.root),
            Self::Custom(parse) => parse(text).map_err(|error| vec![error]),
            #[cfg(feature = "json")]
            Self::Json => json::parse(text, limits).map_err(|error| vec![error]),
            #[cfg(feature = "yaml")]
            Self::Yaml => yaml::parse(text, limits).map_err(|error| vec![error]),
            #[cfg(feature = "toml")]
            Self::Toml => toml::parse(text, limits).map_err(|error| vec![error]),
            _ => {
                let feature = format!("{self:?}").to_ascii_lowercase();
                let message =
                    format!("this format needs envcfg's `{feature}` feature; turn it on in Cargo.toml");
                return Err(builder.locate(0, Problem::new(ProblemKind::Refused, message)));
            }
        };
        match tree {
            Ok(root) => tree::fill(&root, &decoded, self, builder),
            Err(errors) => {
                errors.into_iter().try_for_each(|error| builder.error(error.line, decoded.explain(error)))
            }
        }
    }
}
