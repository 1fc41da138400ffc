//! Drawing inputs from the corpus.

use fastrand::Rng;

use crate::corpus::{SUBJECTS, Subject};
use crate::input::{EntryPoint, Format, Input, Layer, Setting, Style};

const FORMATS: &[Format] = {
    use Format::*;
    &[Vars, Vars, Dotenv, SecretsDir, Yaml, Yaml, Yaml, Json, Toml, Toml, Ini, Ini]
};

const HABITS: &[Style] = {
    use Style::*;
    &[CamelCase, KebabCase, DottedKeys, OtherName, JsonText, ItemsApart, Indented, Comments]
};

/// Each value of the corpus alone, in each format.
pub fn single_settings() -> Vec<Input> {
    let mut formats = FORMATS.to_vec();
    formats.dedup();
    let mut inputs = Vec::new();
    for subject in SUBJECTS.iter() {
        for setting in &subject.settings {
            for &format in &formats {
                let layer = Layer { format, style: Style::Plain, settings: vec![setting.clone()] };
                inputs.push(Input { subject, entry_point: EntryPoint::Loader, layers: vec![layer] });
            }
        }
    }
    inputs
}

/// One to three layers, each with one to three settings.
pub fn mixed(rng: &mut Rng) -> Input {
    let subject = rng.choice(SUBJECTS.iter()).unwrap();
    let entry_point = match rng.u8(..20) {
        0 => EntryPoint::FromEnv,
        1 => EntryPoint::FromVars,
        2..=4 => EntryPoint::StrictLoader,
        _ => EntryPoint::Loader,
    };
    let formats = match entry_point {
        EntryPoint::FromEnv | EntryPoint::FromVars => vec![Format::Vars],
        _ => (0..rng.u8(1..=3)).map(|_| *rng.choice(FORMATS).unwrap()).collect(),
    };
    // Layers meet only where they set the same field, so most settings are for one.
    let focus = rng.choice(&subject.settings).unwrap().field();
    let layers = formats.into_iter().map(|format| layer(rng, subject, format, focus)).collect();
    Input { subject, entry_point, layers }
}

fn layer(rng: &mut Rng, subject: &Subject, format: Format, focus: &str) -> Layer {
    let in_focus: Vec<_> =
        subject.settings.iter().filter(|setting| setting.field().starts_with(focus)).collect();
    let mut settings = Vec::<Setting>::new();
    for _ in 0..rng.u8(1..=3) {
        let setting = match rng.u8(..3) {
            0 => rng.choice(&subject.settings).unwrap(),
            _ => *rng.choice(&in_focus).unwrap(),
        };
        // A file with a key twice is not an ordinary one.
        if !settings.iter().any(|other| overlap(other.path, setting.path)) {
            settings.push(setting.clone());
        }
    }
    let style = if rng.bool() { Style::Plain } else { *rng.choice(HABITS).unwrap() };
    Layer { format, style, settings }
}

/// Whether one path is the other, or leads into it.
fn overlap(one: &str, other: &str) -> bool {
    one.split('.').zip(other.split('.')).all(|(a, b)| a == b)
}
