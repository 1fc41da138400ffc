//! `enabled_by`: the variable that turns an optional group on or off.

use super::{Field, FieldDefault, Nested, Options, Path, Variable};
use crate::value::Rules;
use crate::value::codec::Codec;

impl<'a> Field<'a> {
    pub const fn switch(name: &'a str) -> Self {
        let doc =
            "Turns this group on or off. If it is not set, any other variable of the group turns it on.";
        let options = &Options { secret: Some(false), ..Options::NONE };
        Self::value(name, doc, Codec::of::<Option<bool>>(), FieldDefault::None, &Rules::NONE, options)
    }
}

impl<'a> Nested<'a> {
    /// The field of the group that is its switch too.
    pub(crate) fn switch_field(&self) -> Option<&'a Variable<'a>> {
        let name = self.options.enabled_by?.own_name();
        self.group.fields.iter().find_map(|field| match field {
            Field::Value(variable) if variable.name.strip_prefix(self.group.prefix) == Some(name) => {
                Some(variable)
            }
            _ => None,
        })
    }

    /// Its switch, unless one of its fields is that.
    pub(crate) fn extra_switch(&self) -> Option<&'a Field<'a>> {
        self.options.enabled_by.filter(|_| self.switch_field().is_none())
    }

    /// Calls `use_switch` with that, and with the path that its name follows. `path` is this field's.
    pub(crate) fn with_extra_switch<T>(
        &self,
        path: &Path<'_>,
        use_switch: impl FnOnce(&'a Field<'a>, &Path<'_>) -> T,
    ) -> Option<T> {
        Some(use_switch(self.extra_switch()?, &path.join(self.group.prefix)))
    }
}
