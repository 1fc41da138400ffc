//! A higher source that looks as if it had a say in a variable, and has none.

use super::Noter;
use super::values::Doubt;
use crate::load::{Resolution, State};
use crate::lookup::{Absence, Query, Wanted};
use crate::schema::Base;
use crate::value::Place;

impl Noter<'_> {
    pub(super) fn in_blank(&self, resolution: &Resolution<'_>) -> Option<(Place, Doubt)> {
        let Resolution { variable, group, state, .. } = *resolution;
        let above = resolution.place.map_or(group.layers.lowest, |place| place.layer + 1);
        let path = &Base::Own.path(variable, group).within(group.layers.from(above));
        let query = &Query { path, root: self.lookup.root, wanted: Wanted::of(variable) };
        let is_from_lower = resolution.place.is_some();
        let null = (
            "null cannot clear what is not optional, so a lower source's value stays",
            "write the value that you want, or remove the key",
        );
        let Some(blank) = self.lookup.store.find(query).filter(|found| !found.is_set()) else {
            if state == State::Default {
                let doubt = (
                    "it refers to a variable that is not defined, so the default is used",
                    "define that variable, or write ${NAME:-} if it is optional",
                );
                return Some((self.env.undefined_reference(query)?, doubt));
            }
            return Some((self.env.null_on_the_way(path, self.lookup.root).filter(|_| is_from_lower)?, null));
        };
        let entry = self.env.layer(blank.place.layer).entry(blank.place.entry);
        // A blank line for an option that is unset anyway is a habit, and a secret has a remark of its own.
        let stays = is_from_lower
            || state == State::Default && resolution.raw.text().is_some_and(|text| !text.is_empty());
        let could_clear = variable.ty().may_be_unset && stays && !resolution.secret;
        let is_passed_on = self.env.layer(blank.place.layer).referents(blank.place.entry).next().is_some();
        let doubt = match blank.absence {
            Absence::Omitted if entry.is_anchor => (
                "YAML takes a value that starts with & for an anchor, so this is not set",
                "put it in quotes",
            ),
            Absence::Omitted if entry.is_before_comment && (is_from_lower || resolution.secret) => (
                "YAML takes a value that starts with # for a comment, so this is not set",
                "put it in quotes",
            ),
            Absence::Null if is_from_lower => null,
            Absence::Empty if could_clear && !is_passed_on && !variable.ty().is_one() => (
                "it is empty, which counts as not set, so the items of a lower source or of the default stay",
                "for no items, write []",
            ),
            Absence::Empty if could_clear && !is_passed_on => (
                "it is empty, which counts as not set, so the value of a lower source or the default stays",
                "remove it; an empty value clears only a field with `allow_empty`",
            ),
            _ => return None,
        };
        Some((blank.place, doubt))
    }
}
