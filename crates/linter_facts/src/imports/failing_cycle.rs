//! Import cycles that fail whichever of their modules is imported first.

use itertools::Itertools;
use linter_index::{IndexedFile, Limit, breadth_first};
use linter_source::File;
use ruff_text_size::TextRange;

use super::load_order::{Playthrough, Reentry, Unit, steps};
use crate::facts::{Evidence, Facts};

/// Every file is searched from, so the search must not grow with the project. It goes to the
/// nearest modules first, and a cycle that nobody can import is a short one.
static SEARCHED: Limit = Limit {
    most: 32,
    of: "modules searched for an import cycle",
};

impl<'db> Facts<'db> {
    /// The imports of this module that can be the one to fail, in a cycle that no entry gets through.
    /// The evidence is the import that the other module is still in.
    pub fn failing_imports(self) -> Vec<(TextRange, Evidence)> {
        let own = self.file.id();
        if !self.is_on_cycle() {
            return Vec::new();
        }
        let first = self.play(own);
        let mut near = (first.reentries.iter())
            .filter(|reentry| [reentry.importer, reentry.module].contains(&own));
        if !near.any(|reentry| self.missed_name(reentry).is_some()) {
            return Vec::new();
        }
        let mut failures = Vec::new();
        for entry in self.leading_back(&first) {
            let played = self.play(entry);
            let mut reentries = played.reentries.iter();
            let Some((reentry, name)) =
                reentries.find_map(|reentry| Some((reentry, self.missed_name(reentry)?)))
            else {
                return Vec::new();
            };
            if reentry.importer == own {
                failures.extend(self.describe(reentry, &name));
            }
        }
        failures
            .into_iter()
            .unique_by(|(range, _)| *range)
            .collect()
    }

    /// Loading `package.name` binds `name` in the package, wherever the package binds it itself.
    fn missed_name(self, reentry: &Reentry<'_>) -> Option<String> {
        let (name, _) = reentry.failure(self.file)?;
        let importer = IndexedFile::new(self.file.db(), reentry.importer);
        let module = reentry.step.name.as_ref()?.loaded(importer)?;
        module.submodule(&name).is_none().then_some(name)
    }

    fn play(self, entry: File) -> Playthrough<'db> {
        let db = self.file.db();
        Playthrough::of(IndexedFile::new(db, entry), steps(db, entry))
    }

    fn own_loads(self, file: File) -> impl Iterator<Item = File> + use<'db> {
        let db = self.file.db();
        let loaded = IndexedFile::new(db, file)
            .loads()
            .map(|edge| edge.to)
            .dedup();
        loaded.filter(move |to| *to != file && IndexedFile::new(db, *to).is_first_party())
    }

    fn is_on_cycle(self) -> bool {
        let own = self.file.id();
        let mut searched = 0;
        let mut reached = breadth_first(self.own_loads(own), |file, distance| {
            searched += 1;
            // What it imports itself is always searched.
            let is_near = distance == 0 || searched <= SEARCHED.most;
            is_near.then(|| self.own_loads(file)).into_iter().flatten()
        });
        reached.any(|file| file == own)
    }

    /// This module, and those that it loads and that load it in turn.
    fn leading_back(self, played: &Playthrough<'_>) -> Vec<File> {
        let in_order = played
            .ended
            .iter()
            .sorted_by_key(|(_, position)| **position);
        let loaded = in_order.filter_map(|(unit, _)| match unit {
            Unit::Own(file) => Some(*file),
            _ => None,
        });
        let importers = loaded
            .flat_map(|file| self.own_loads(file).map(move |to| (to, file)))
            .into_group_map();
        breadth_first([self.file.id()], |file, _| {
            importers.get(&file).cloned().unwrap_or_default()
        })
        .collect()
    }

    fn describe(self, reentry: &Reentry<'_>, name: &str) -> Option<(TextRange, Evidence)> {
        let module = IndexedFile::new(self.file.db(), reentry.module);
        let sentence = format!(
            "`{}` has not bound `{name}` yet",
            module.name().or(module.last_name())?
        );
        let waiting = reentry.progress.last()?.range(module);
        Some((
            reentry.step.range(self.file),
            Evidence::new(reentry.module, waiting, sentence),
        ))
    }
}
