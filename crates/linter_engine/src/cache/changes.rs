//! What differs between two versions of one file, in the terms that results are stored with.

use std::path::Path;

use linter_index::{Fingerprint, IndexedFile};
use linter_source::Database;

use super::journal::Changes;
use super::keys::{FileKey, Key};

/// `None` if any module may depend on `file` with no import.
pub(super) fn of(file: IndexedFile<'_>, scope: &Path, other: &Fingerprint) -> Option<Changes> {
    if file.is_ambient() {
        return None;
    }
    let (path, own) = (Path::new(file.path().as_str()), file.fingerprint());
    let key = FileKey::new(scope, path);
    let reads = other.changes(own, file.id()).into_iter();
    let inside = || path.strip_prefix(scope).unwrap_or(path).to_owned();
    Some(Changes {
        keys: reads
            .filter_map(|read| Key::of(read, |_| Some(key)))
            .collect(),
        interfaces: Vec::from_iter((other.interface != own.interface).then_some(key)),
        attribute_bodies: Vec::from_iter(
            (other.attribute_bodies != own.attribute_bodies).then(inside),
        ),
    })
}

/// For the file at `path`, which one of the two databases may lack.
pub(super) fn between(databases: [&Database; 2], scope: &Path, path: &Path) -> Option<Changes> {
    match databases.map(|db| Some(IndexedFile::new(db, db.file(path)?))) {
        [Some(one), Some(other)] => of(one, scope, other.fingerprint()),
        [Some(only), None] | [None, Some(only)] => {
            let mut changes = of(only, scope, &Fingerprint::default())?;
            // Where it is missing, their imports lead elsewhere.
            let importers = only.importers().map(|(import, _)| import.file.id());
            (changes.interfaces).extend(importers.filter_map(|file| FileKey::of(only.db(), file)));
            // A stub takes the place of its source.
            let hidden = only.is_stub().then(|| path.with_extension("py"));
            (changes.interfaces).extend(hidden.map(|source| FileKey::new(scope, &source)));
            Some(changes)
        }
        [None, None] => Some(Changes::default()),
    }
}
