//! Helpers for text that know nothing of configuration.

mod build;
mod bytes;
mod constant;
mod distance;
mod escape;
mod json;
mod key;
mod name;
mod scan;
pub(crate) mod unicode;

pub(crate) use build::{concat, replace};
pub(crate) use bytes::{
    char_count, find, is_windows_path, leading, lowercase, os_str, starts_with, trim, trim_end, trim_start,
};
pub(crate) use constant::ConstText;
pub(crate) use distance::{is_within, nearest, typo_distance};
pub(crate) use escape::{Escaped, excerpt, is_hidden, unescape_json, write_json_string};
pub(crate) use json::{Json, is_json_literal, is_meant_as_json};
pub(crate) use key::{flatten_key, has_hump, respell_keys, typed_piece, write_flat_key};
pub(crate) use name::Name;
pub(crate) use scan::find_any;
