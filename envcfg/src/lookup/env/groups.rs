//! Variables that hold a whole group as JSON, as `APP_PEERS=[{"host": "a"}]` does.
//!
//! They become trees just below their own source. So they merge as a file would, and `APP_PEERS_0_HOST`
//! beside one patches it. So do those that hold an inline table for a field, as `APP_LIMITS={forms=1}` does.

use super::Env;
use super::merge::differing;
use crate::common::list::{CollectVec, sort_by};
use crate::common::text::is_meant_as_json;
use crate::layer::format::{GroupTree, Holder, Refusal};
use crate::layer::{Budget, Builder, Context, EntryKind, Layer, LayerKind, References, Repeats};
use crate::lookup::Store;
use crate::schema::{Base, Field, Layers, Reading, Readings, Role, Root, Target};
use crate::value::{Input, Place, Raw, inline};
use crate::{Problem, ProblemKind};

/// One such variable.
struct Json<'s> {
    place: Place,
    readings: Readings<'s>,
    holder: Holder,
    /// Its name with placeholders. The variables of a source that share it make one tree.
    pattern: String,
    /// Where a structured file would have it.
    keys: Vec<String>,
}

impl Env {
    /// The same sources with each such variable read, if there is any.
    pub(super) fn with_groups_parsed(&self, root: &Root<'_>) -> Option<Self> {
        // With no group or table to fill, skip the scan, which would make each `get` go through all variables.
        if !root
            .group
            .any_field(&mut |field| !matches!(field, Field::Value(variable) if !variable.takes_table()))
        {
            return None;
        }
        let mut all = self.json_groups(root);
        if all.is_empty() {
            return None;
        }
        // An item's pattern is longer than that of its list, so it lies above that and patches it.
        sort_by(&mut all, |a, b| {
            (a.pattern.len(), &a.pattern, &a.keys).cmp(&(b.pattern.len(), &b.pattern, &b.keys))
        });
        sort_by(&mut all, |a, b| a.place.layer.cmp(&b.place.layer));
        let mut budget = Budget::default();
        let alike = all.chunk_by(|a, b| a.place.layer == b.place.layer && a.pattern == b.pattern);
        let trees =
            alike.map(|alike| (alike[0].place.layer, self.tree_of(alike, root, &mut budget))).collect_vec();
        Some(self.with_layers_below(trees, &all.iter().map(|json| json.place).collect_vec()))
    }

    fn json_groups<'s>(&self, root: &Root<'s>) -> Vec<Json<'s>> {
        let mut all = Vec::new();
        for (position, layer) in self.layers(Layers::ALL).filter(|(_, layer)| !layer.kind.is_tree()) {
            for entry in
                layer.range().filter(|&entry| is_meant_as_json(layer.bytes(layer.entry(entry).value)))
            {
                let name = layer.name(entry);
                if layer.entry(entry).kind == EntryKind::Unset
                    || !layer.is_current(entry)
                    || !self.is_visible(layer, &name, &name)
                {
                    continue;
                }
                let readings = root.resolve(&name, layer.kind.notation());
                let of_group =
                    readings.whole_group().map(|(reading, whole)| (reading, Holder::Groups(whole.arity)));
                let of_field = || {
                    table_field(&readings, layer.bytes(layer.entry(entry).value))
                        .map(|reading| (reading, Holder::Field))
                };
                if let Some((reading, holder)) = of_group.or_else(of_field) {
                    let pattern = reading.pattern.clone();
                    let keys = reading.keys();
                    all.push(Json {
                        place: Place { layer: position, entry },
                        readings,
                        holder,
                        pattern,
                        keys,
                    });
                }
            }
        }
        all
    }

    /// `alike` are of one source, and in the order of their keys.
    fn tree_of(&self, alike: &[Json<'_>], root: &Root<'_>, budget: &mut Budget) -> Layer {
        let source = self.layer(alike[0].place.layer);
        let text = |json: &Json<'_>| source.bytes(source.entry(json.place.entry).value);
        let context = Context { references: References::Nowhere, ..self.snapshot.settings.context(&[], 0) };
        // Past a limit, what was built is given up, and each variable gets that reason.
        let mut too_large: Option<String> = None;
        'anew: loop {
            let layer = Layer::new(source.source().clone(), LayerKind::Tree(Repeats::Clash));
            let mut tree = GroupTree::new(Builder::new(layer, context, budget));
            for spellings in alike.chunk_by(|a, b| a.keys == b.keys) {
                let json = &spellings[0];
                let refusal = |reason: &str| match json.readings.whole_group() {
                    Some((reading, whole)) => reading.refusal(whole, reason),
                    None => Problem::new(ProblemKind::Invalid, format_args!("its value {reason}")),
                };
                tree.start(&json.keys, source.origin(json.place.entry), self.is_tainted(json.place, root));
                let other = spellings.iter().find(|other| text(other) != text(json));
                let problem = match (&too_large, other) {
                    (Some(reason), _) => refusal(reason),
                    (None, Some(other)) => {
                        differing(&source.name(json.place.entry), &source.name(other.place.entry))
                    }
                    (None, None) => match tree.read(text(json), json.holder) {
                        Ok(()) => continue,
                        Err(Refusal::Malformed(reason)) => refusal(&reason),
                        Err(Refusal::TooLarge(reason)) => {
                            too_large = Some(reason);
                            continue 'anew;
                        }
                    },
                };
                tree.refuse(problem);
            }
            return tree.finish();
        }
    }
}

/// The field for which `text` is a table, if that is the only one to go by the name.
fn table_field<'r, 's>(readings: &'r Readings<'s>, text: &[u8]) -> Option<&'r Reading<'s>> {
    let [reading @ Reading { target: Target::Variable(variable, spelling), .. }] = readings.iter().as_slice()
    else {
        return None;
    };
    let is_in_files = spelling.role == Role::Name && !matches!(spelling.base, Base::Fallback(_));
    let is_as_typed = !variable.options.file && variable.rules.encoding.is_none();
    let table = inline::parse(text).filter(|raw| matches!(raw, Raw::Table(_)) && variable.takes_table())?;
    // A `serde` field may be one that wants text, such as a template.
    let loads = |raw: &Raw<'_>| variable.codec.read(Input::new(raw, variable.rules, None), &mut ()).is_ok();
    (is_in_files && is_as_typed && (!loads(&Raw::borrowed(text)) || loads(&table))).then_some(reading)
}
