//! `needs_restart`: in a reload, such a field is read from the sources as they were at the start.

use super::Scope;

impl Scope<'_, '_> {
    /// Calls `load` for the field at `index`. In a reload, one with `needs_restart` sees the sources of the start.
    #[inline]
    #[cfg_attr(not(feature = "watch"), expect(unused_variables))]
    pub(super) fn with_sources_of_field<T>(
        &mut self,
        index: usize,
        load: impl FnOnce(&mut Scope<'_, '_>) -> T,
    ) -> T {
        #[cfg(feature = "watch")]
        if self.fields[index].options().needs_restart {
            let mut load = Some(load);
            let mut loaded = None;
            self.as_started(index, &mut |scope| loaded = load.take().map(|load| load(scope)));
            return loaded.expect("it is called once");
        }
        load(self)
    }

    #[cold]
    #[cfg(feature = "watch")]
    fn as_started(&mut self, index: usize, load: &mut dyn FnMut(&mut Scope<'_, '_>)) {
        // A flattened group has no name of its own, so its position tells it from its siblings.
        let name = &format!("{}#{index}", self.path.field(&self.fields[index]).name());
        let current = self.run.lookup.store;
        let (store, layers) = current.as_started(name).unwrap_or((current, self.path.layers));
        self.run.lookup.store = store;
        self.run.audience.observer.iter_mut().for_each(|observer| observer.needs_restart(name, layers));
        load(&mut Scope { run: self.run, path: &self.path.reborrow().within(layers), ..*self });
        self.run.audience.observer.iter_mut().for_each(|observer| observer.end_of_needs_restart());
        self.run.lookup.store = current;
    }
}
