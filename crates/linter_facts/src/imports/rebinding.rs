//! Whether a name ends up with another object once the imports around it change.
//!
//! ```python
//! from math import *
//! from cmath import sqrt  # wins only while it comes last
//! ```

use itertools::Itertools;
use linter_index::{Form, IndexedFile, READS, View, breadth_first};

use super::change::{ImportChange, ImportedName};
use crate::facts::{Evidence, Facts};

impl<'db> Facts<'db> {
    /// A name in use that two imports bind to different objects, where `change` lets the other win.
    pub fn import_rebinds(self, change: &ImportChange) -> Option<Evidence> {
        let count = change
            .before
            .iter()
            .chain(&change.added)
            .counts_by(ImportedName::bound);
        let stars = count.get("*").copied().unwrap_or_default();
        let starred = change
            .changed()
            .filter(|import| import.is_star() && stars > 1);
        let starred = starred.flat_map(|star| self.star_names(star));
        // The imports that a star passes are among the changed.
        let named = change.changed().map(ImportedName::bound);
        let named = named.filter(|name| *name != "*" && (stars > 0 || count.get(name) > Some(&1)));
        let names = named.chain(starred.collect_vec());
        names.unique().find_map(|name| self.rebinding(change, name))
    }

    fn rebinding(self, change: &ImportChange, name: &str) -> Option<Evidence> {
        let binds = |import: &&ImportedName| import.binds(self.file, name);
        let old = change.before.iter().rfind(binds)?;
        let new = change.after.iter().rfind(binds)?;
        // What the fix imports must win, and else what won before.
        let added = change.added.iter().find(|import| import.bound() == name);
        let hidden = added.filter(|added| !added.is_same(new));
        if added.is_some() && hidden.is_none() && !old.is_among(&change.after) {
            return None;
        }
        let wanted = hidden.unwrap_or(old);
        if wanted.is_same(new) {
            return None;
        }
        let (one, other) = (self.identities(wanted, name), self.identities(new, name));
        if one.iter().any(|identity| other.contains(identity)) {
            return None;
        }
        let reads = self.file.occurrences(name, READS.only(Form::Name));
        let is_needed = hidden.is_some()
            || reads
                .iter()
                .any(|read| read.range.start() > old.range.end())
            || (self.is_global(old.range)
                && (self.file.exports().lists(name)
                    || self.used_elsewhere(name, View::RunTime).is_some()));
        let sentence = format!(
            "`{name}` would come from `{}` instead of `{}`",
            new.module, wanted.module
        );
        is_needed.then(|| self.evidence(old.range, sentence))
    }

    /// The qualified names of the object that `import` binds to `name`.
    fn identities(self, import: &ImportedName, name: &str) -> Vec<String> {
        let Some(source) = import.source(self.file) else {
            return Vec::new();
        };
        let member = match (&import.member, &import.alias) {
            (None, None) => return vec![name.to_owned()],
            (None, Some(_)) => return vec![source.name.to_string()],
            (Some(_), _) if import.is_star() => name,
            (Some(member), _) => member,
        };
        let origins = source
            .file
            .map(|file| file.origins_at(member, file.end(), View::RunTime));
        let further = origins
            .iter()
            .flatten()
            .flat_map(|origin| origin.names().map(str::to_owned));
        let all = further.chain([format!("{}.{member}", source.name)]);
        // The backports stand for the same things.
        all.map(|name| {
            name.replace("typing_extensions.", "typing.")
                .replace("collections.abc.", "typing.")
        })
        .collect()
    }

    /// The names that `star` may bring.
    fn star_names(self, star: &ImportedName) -> Vec<&'db str> {
        let db = self.file.db();
        let further = |file, _| {
            let stars = IndexedFile::new(db, file)
                .imports()
                .filter(|import| import.is_star());
            stars.filter_map(|star| star.source(View::RunTime)?.id())
        };
        breadth_first(
            star.source(self.file).and_then(|source| source.id()),
            further,
        )
        .filter_map(|file| IndexedFile::new(db, file).globals())
        .flat_map(|globals| globals.definitions())
        .map(|global| global.name())
        .filter(|name| *name != "*")
        .collect()
    }
}
