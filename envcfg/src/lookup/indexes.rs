//! Finding the indexes of a list among the names that are set.

use super::Lookup;
use super::members::{Member, Members};
use super::store::{Listed, ListedKind, Query, Reset, Wanted, without_file_framing};
use crate::common::error::Fault;
use crate::common::list::CollectVec;
use crate::common::text::concat;
use crate::schema::{Arity, Blank, Layers, Path, is_index, split_index};
use crate::value::{Item, ItemKey, Place, Raw};
use crate::{Problem, ProblemKind};

struct Indexes {
    /// Items `0..count` are there.
    count: usize,
    /// Some item lies beyond them.
    gap: Option<Problem>,
}

/// Calls its argument with each name.
type Lister<'a> = dyn Fn(&mut dyn FnMut(Listed<'_>)) + 'a;

impl<'r> Lookup<'r> {
    /// Visits the names like `HOSTS_0`.
    pub(crate) fn list_indexed(&self, prefix: &Path<'_>, blank: Blank, visit: &mut dyn FnMut(Listed<'_>)) {
        self.store.list(prefix, blank, &mut |listed| {
            if listed.kind != ListedKind::Item && is_index(listed.rest) {
                visit(listed);
            }
        });
    }

    /// Where the highest `PREFIX<index>` is.
    pub(super) fn highest_index(&self, prefix: &Path<'_>, blank: Blank) -> Option<Place> {
        // Two look-ups spare a scan of the environment. The second catches counting from 1.
        let starts = |index| self.find(&prefix.join(index), Wanted::text(blank)).is_some();
        if self.store.policy().is_process && !starts("0") && !starts("1") {
            return None;
        }
        let mut highest = None;
        self.list_indexed(prefix, blank, &mut |listed| highest = highest.or(Some(listed.place)));
        highest
    }

    /// Gathers `NAME_0`, `NAME_1` and so on, from the one layer that `place` lies in.
    pub(super) fn indexed_items(
        &self,
        prefix: &Path<'_>,
        blank: Blank,
        place: Place,
    ) -> Result<Raw<'r>, Fault> {
        let prefix = prefix.reborrow().within(Layers::only(place.layer));
        let Indexes { count, gap } = self.indexes(&prefix, &|visit| self.list_indexed(&prefix, blank, visit));
        if let Some(gap) = gap {
            let hint = "a list is replaced whole, so all its items must be in one source";
            return Err(if place.layer > 0 { gap.hinting(hint) } else { gap }.into());
        }
        let mut items = Vec::new();
        for index in (0..count).map(|index| index.to_string()) {
            let query = Query { path: &prefix.join(&index), root: self.root, wanted: Wanted::text(blank) };
            let Some(mut found) = self.store.find(&query) else { continue };
            self.store.complete(&mut found, &query)?;
            let raw = without_file_framing(found.raw, found.is_file_content);
            items.push(Item { key: ItemKey::NONE, raw, place: found.place });
        }
        Ok(Raw::List(items))
    }

    /// The items of a list of groups, and the place of the list that replaced a lower one, if any did.
    pub(crate) fn items(&self, list: &Path<'_>) -> (Members, Option<Place>) {
        self.items_down_to(list, list.layers.end)
    }

    /// Like [`items`](Self::items), but with the lists from the layer `overlaid` up laid over the lower
    /// ones, item by item.
    pub(crate) fn items_down_to(&self, list: &Path<'_>, overlaid: u32) -> (Members, Option<Place>) {
        let state = self.group_state_at(&list.reborrow().within(list.layers.below(overlaid)), Arity::List);
        let layers = list.layers.from(state.layers.lowest);
        let visible = list.reborrow().within(layers);
        let Indexes { count, gap } = self.indexes(list, &|visit| self.list_members(&visible, visit));
        let mut members = Members {
            all: (0..count)
                .map(|index| Member { segment: index.to_string(), key: None, layers })
                .collect_vec(),
            problems: state
                .fault
                .map(|fault| fault.problem.named(list.label()))
                .into_iter()
                .chain(gap)
                .collect_vec(),
            cleared_at: None,
        };
        members.all.retain(|member| {
            let Some(fault) = member.with_path(list, |item| self.group_state_at(item, Arity::One).fault)
            else {
                return true;
            };
            members.problems.push(fault.problem.named(list.join(&member.segment).name()));
            false
        });
        let mut replaced_at = None;
        match state.reset {
            Some(Reset::Cleared(place) | Reset::Emptied(place)) => members.cleared_at = Some(place),
            Some(Reset::Replaced(place)) => {
                let lower = list.reborrow().within(list.layers.below(place.layer));
                self.list_members(&lower, &mut |_| replaced_at = Some(place));
            }
            None => {}
        }
        (members, replaced_at)
    }

    /// Counts the indexes among the names that `list` gives. `HOSTS_0`, `HOSTS_1` and `HOSTS_3` make two
    /// items and a gap.
    fn indexes(&self, prefix: &Path<'_>, list: &Lister<'_>) -> Indexes {
        let mut seen = Vec::new();
        list(&mut |listed| {
            if let Some((digits, _)) = split_index(listed.rest, prefix.convention.joiner_in(listed.case)) {
                let is_canonical = digits == "0" || !digits.starts_with('0');
                let index = digits.parse().ok().filter(|_| is_canonical).unwrap_or(usize::MAX);
                seen.push((index, listed.rest.to_owned(), listed.place));
            }
        });
        // Sized by how many names there are, never by an index.
        let mut present = vec![false; seen.len()];
        for (index, ..) in &seen {
            if let Some(present) = present.get_mut(*index) {
                *present = true;
            }
        }
        let count = present.iter().take_while(|present| **present).count();
        let prefix = prefix.name();
        let beyond = seen.iter().filter(|(index, ..)| *index > count).min_by_key(|(index, ..)| *index);
        let gap = beyond.map(|(_, rest, place)| {
            let message = format!("there is a gap: {prefix}{rest} is set, but {prefix}{count} is not");
            Problem::new(ProblemKind::Invalid, message)
                .named(&concat(&[prefix, rest]))
                .at(self.store.origin(*place))
                .hinting("indexes count up from 0, with no leading zeros")
        });
        Indexes { count, gap }
    }
}
