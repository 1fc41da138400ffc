//! Reading a type that does not say what it wants.
//!
//! A tagged or untagged enum, and a struct with `flatten`, take a whole table before they look at it. So
//! nothing tells whether `V_PORT=1` is a number, or whether `V_TLS_CERT` is `tlsCert` or `tls: {cert}`.
//! We find out by trying: an error says which value to offer in another form, and a key is read if a
//! value that no type takes changes the outcome.

use std::collections::{HashMap, HashSet};

use super::error::{Cause, Error};
use crate::common::secret::Buffer;
use crate::value::Place;

/// How one attempt differs from offering each part as it is.
#[derive(Clone, Default)]
pub(super) struct Plan {
    pub(super) forms: HashMap<Place, Form>,
    /// The keys that the end of a variable's name stands for, by its place and that end.
    pub(super) keys: HashMap<(Place, String), Vec<String>>,
    /// This part goes first in its tables, so that no other's error comes before its own.
    pub(super) first: Option<Place>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// Text as a number or a boolean, and those as text.
    Flipped,
    /// Text as a list, or as the JSON that it is.
    Split,
    Word(&'static str),
    Omitted,
    /// Bytes that are no text, which hardly any type takes.
    Poison,
}

/// What one attempt had to offer blindly.
#[derive(Default)]
pub(super) struct Offered {
    /// The ends of variables' names.
    pub(super) names: Vec<(Place, String)>,
    /// Each scalar's key, and its text as an error would quote it.
    pub(super) scalars: Vec<(Place, String, Buffer)>,
    /// Every member of a struct.
    pub(super) members: Vec<Place>,
}

/// Joins the words of one key.
type Style<'a> = dyn Fn(&[&str]) -> String + 'a;

type Outcome = Result<(), Error>;

pub(super) struct Search<'s> {
    pub(super) attempt: &'s mut dyn FnMut(&Plan) -> (Outcome, Offered),
    pub(super) attempts_left: usize,
}

impl Search<'_> {
    /// The outcome of the best plan, which is also the last attempt, and the names that it may not read.
    pub(super) fn run(&mut self) -> Result<Vec<(Place, String)>, Error> {
        let mut plan = Plan::default();
        let mut read = HashSet::new();
        loop {
            let (outcome, offered) = (self.attempt)(&plan);
            let before = self.attempts_left;
            let mended = outcome.as_ref().err().and_then(|error| self.mend(&plan, error, &offered));
            if let Some(better) = mended.or_else(|| self.respell(&plan, &offered, &mut read)) {
                plan = better;
                continue;
            }
            let outcome = if self.attempts_left < before { (self.attempt)(&plan).0 } else { outcome };
            outcome.map_err(|error| locate(error, &offered))?;
            return Ok(offered.names.into_iter().filter(|name| !read.contains(name)).collect());
        }
    }

    /// `None` once there have been too many.
    fn try_plan(&mut self, plan: &Plan) -> Option<Outcome> {
        self.attempts_left = self.attempts_left.checked_sub(1)?;
        Some((self.attempt)(plan).0)
    }

    /// A plan that does not give `error`.
    fn mend(&mut self, plan: &Plan, error: &Error, offered: &Offered) -> Option<Plan> {
        const MOST_ALIKE: usize = 6;
        let form = match &error.0.cause {
            Cause::Type { wants_parts: false, .. } => Form::Flipped,
            Cause::Type { wants_parts: true, .. } => Form::Split,
            Cause::Variant { meant, .. } => Form::Word(meant),
            Cause::Unsplit { place, key, key_len } => {
                let mut split = plan.clone();
                let keys = vec![
                    key[..*key_len].to_owned(),
                    key[*key_len..].trim_start_matches(['_', '.', '-']).to_owned(),
                ];
                self.attempts_left = self.attempts_left.checked_sub(1)?;
                return split.keys.insert((*place, key.clone()), keys).is_none().then_some(split);
            }
            Cause::Duplicate => return self.omit_lower_twin(plan, error, offered),
            Cause::Value { .. } | Cause::Other => return None,
        };
        // Several scalars may have the text that the error quotes, so each choice of them is tried.
        let is_suspect = |(place, _, text): &&(Place, String, Buffer)| {
            error.found() == Some(text) && !plan.forms.contains_key(place)
        };
        let suspects: Vec<_> = offered.scalars.iter().filter(is_suspect).take(MOST_ALIKE).collect();
        for choice in 1..1_usize << suspects.len() {
            let mut changed = plan.clone();
            let chosen = suspects.iter().enumerate().filter(|(bit, _)| choice >> bit & 1 == 1);
            changed.forms.extend(chosen.map(|(_, (place, ..))| (*place, form)));
            let is_same = |other: &Error| {
                other.found() == error.found()
                    && std::mem::discriminant(&other.0.cause) == std::mem::discriminant(&error.0.cause)
            };
            if !self.try_plan(&changed)?.is_err_and(|other| is_same(&other)) {
                return Some(changed);
            }
        }
        None
    }

    /// A field is there under its name and under its `alias`. The higher source wins.
    fn omit_lower_twin(&mut self, plan: &Plan, error: &Error, offered: &Offered) -> Option<Plan> {
        let mut twins = Vec::new();
        for &place in &offered.members {
            let mut without = plan.clone();
            without.forms.insert(place, Form::Omitted);
            if !self.try_plan(&without)?.is_err_and(|other| *other.0.words == *error.0.words) {
                twins.push((place.layer, without));
            }
        }
        // A table around the two ends the error too, so they are the last that were offered.
        let one = twins.pop()?;
        let other = twins.pop()?;
        (one.0 != other.0).then_some(if one.0 < other.0 { one.1 } else { other.1 })
    }

    /// A plan in which one more variable is read. Those that are read as they stand go into `read`.
    fn respell(
        &mut self,
        plan: &Plan,
        offered: &Offered,
        read: &mut HashSet<(Place, String)>,
    ) -> Option<Plan> {
        for name in &offered.names {
            if read.contains(name) {
                continue;
            }
            for (position, keys) in spellings(&name.1).into_iter().enumerate() {
                let mut respelled = plan.clone();
                respelled.keys.insert(name.clone(), keys);
                if self.is_read(&respelled, name.0)? {
                    read.insert(name.clone());
                    if position > 0 {
                        return Some(respelled);
                    }
                    break;
                }
            }
        }
        None
    }

    fn is_read(&mut self, plan: &Plan, place: Place) -> Option<bool> {
        let mut plan = Plan { first: Some(place), ..plan.clone() };
        let as_it_is = self.try_plan(&plan)?;
        plan.forms.insert(place, Form::Poison);
        Some(match (as_it_is, self.try_plan(&plan)?) {
            (Ok(()), Ok(())) => false,
            (Err(one), Err(other)) => *one.0.words != *other.0.words,
            _ => true,
        })
    }
}

/// A type that takes a table whole cannot say which key was wrong, but its error quotes the value.
fn locate(mut error: Error, offered: &Offered) -> Error {
    let mut quoted = offered.scalars.iter().filter(|(_, _, text)| error.found() == Some(text));
    if let (Some((place, key, _)), None) = (quoted.next(), quoted.next()) {
        if error.0.place != Some(*place) || error.0.path.first() != Some(key) {
            error.0.path.insert(0, key.clone());
        }
        error.0.place = Some(*place);
    }
    error
}

/// The keys that `TLS_MAX_SIZE` could stand for, likeliest first: `tls_max_size`, `tlsMaxSize`, `tls: {max_size}`…
fn spellings(name: &str) -> Vec<Vec<String>> {
    const MOST_WORDS: usize = 6;
    let lower = name.to_lowercase();
    let words: Vec<_> = lower.split(['_', '.', '-']).filter(|word| !word.is_empty()).collect();
    let capital = |word: &&str| {
        word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect::<String>()
    };
    let styles: [&Style<'_>; 5] = [
        &|words| words.join("_"),
        &|words| words[0].to_owned() + &words[1..].iter().map(capital).collect::<String>(),
        &|words| words.join("-"),
        &|words| words.iter().map(capital).collect(),
        &|words| words.join("_").to_uppercase(),
    ];
    let mut all = vec![vec![lower.clone()]];
    // Each bit says whether a new table starts after that word.
    let cuts = if (1..=MOST_WORDS).contains(&words.len()) { 1_usize << (words.len() - 1) } else { 0 };
    for (cut, style) in (0..cuts).flat_map(|cut| styles.map(|style| (cut, style))) {
        let mut position = 0;
        let levels = words.chunk_by(|_, _| {
            position += 1;
            cut >> (position - 1) & 1 == 0
        });
        let keys: Vec<_> = levels.map(style).collect();
        if !all.contains(&keys) {
            all.push(keys);
        }
    }
    all
}
