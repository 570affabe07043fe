//! Whether an import is needed for what its module does when it runs.

mod registration;
mod shared_state;

use ruff_db::files::File;
use ruff_text_size::TextRange;
use rustc_hash::FxHashSet;

use super::bindings::Import;
use super::imports::is_package;
use super::loading::{edges, is_inside, reach};
use super::{Evidence, Facts, View};
use crate::Module;
use registration::effect;

/// Modules outside the project that are imported for what they install in others.
const INSTALLERS: &[&str] = &[
    "cf_xarray",
    "encodings.idna",
    "hdf5plugin",
    "hvplot.pandas",
    "hvplot.polars",
    "hvplot.xarray",
    "pillow_avif",
    "pint_pandas",
    "pint_xarray",
    "readline",
    "rioxarray",
    "rlcompleter",
    "scienceplots",
    "sklearn.experimental.enable_halving_search_cv",
    "sklearn.experimental.enable_iterative_imputer",
    "tensorflow_text",
    "twisted.internet.reactor",
];

/// How far ordinary imports are followed. A package's imports are followed from any distance.
const MAX_DISTANCE: usize = 3;

impl Facts<'_> {
    /// What the import at `range` brings about that nothing else in this module does, once the
    /// imports at `leaving` are gone.
    pub fn import_effect(self, range: TextRange, leaving: &[TextRange]) -> Option<Evidence> {
        let import = self
            .import_at(range)
            .filter(|it| it.branch.runs() && !self.module.is_stub())?;
        let db = self.module.db();
        let loaded = import.loaded(self.module, View::RunTime)?;
        let staying = self.staying(import, leaving);
        if loaded.first_party().is_none() {
            return self.installer(import, &staying);
        }

        // This module's own packages have run before it.
        let is_new = |file: &File| {
            let module = Module::new(db, *file);
            module != self.module && module.is_first_party() && !is_inside(self.module, module)
        };
        let next = |file, distance| {
            let goes_on = distance < MAX_DISTANCE || is_package(Module::new(db, file));
            let next = edges(db, file).iter().map(|it| it.to);
            if goes_on {
                next.filter(is_new).collect()
            } else {
                Vec::new()
            }
        };
        let starts = import
            .edges(self.module)
            .into_iter()
            .map(|it| it.to)
            .filter(is_new);
        let mut anyway = None;
        reach(starts, next).find_map(|file| {
            let found = effect(db, file).as_ref()?;
            let anyway: &FxHashSet<File> = anyway.get_or_insert_with(|| {
                self.loaded_anyway(&staying, Module::is_first_party)
                    .collect()
            });
            (!anyway.contains(&file)).then(|| Evidence {
                sentence: format!("importing `{}` {}", loaded.name, found.sentence),
                ..found.clone()
            })
        })
    }

    fn installer(self, import: &Import, staying: &[&Import]) -> Option<Evidence> {
        let installed = |import: &Import| {
            let module = import.module.to_string();
            let member = import.member.as_ref().map(|it| format!("{module}.{it}"));
            INSTALLERS
                .iter()
                .find(|it| **it == module || member.as_deref() == Some(it))
        };
        let name = installed(import)
            .filter(|name| staying.iter().all(|it| installed(it) != Some(name)))?;
        Some(self.evidence(
            import,
            format!("importing `{name}` adds features to other modules"),
        ))
    }
}
