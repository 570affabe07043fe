//! The files in which an edit can change a type, found a global at a time.

use itertools::Itertools;
use linter_source::{Db, File};
use ruff_python_ast::name::Name;
use ruff_text_size::{Ranged, TextRange};
use rustc_hash::FxHashSet;

use super::imports::EdgeKind;
use super::references::READS;
use crate::definition::Scope;
use crate::file::IndexedFile;
use crate::query;
use crate::summary::mentions::{Form, Role, Uses};

const AS_ATTRIBUTE: Uses = Uses::ANY.without(Uses::ANY.only(Form::Name));
const AS_ALIAS: Uses = Uses::roles(&[Role::Assigned]);

impl<'db> IndexedFile<'db> {
    /// The globals whose types an edit at one of `places` can change: those that are bound in the
    /// same statement of the module, as `limit` is for `DEBUG` in `if DEBUG: limit = 1`.
    pub fn globals_at(self, places: &[TextRange]) -> Vec<Name> {
        if places.is_empty() {
            return Vec::new();
        }
        let code = self.code();
        let statements = code.outline(self);
        let around = places.iter().flat_map(|place| {
            let rest = &statements
                [statements.partition_point(|statement| statement.end() < place.start())..];
            rest.iter()
                .take_while(|statement| statement.start() <= place.end())
        });
        let mut touched: Vec<_> = around.map(Ranged::range).collect();
        touched.sort_unstable_by_key(Ranged::start);
        let is_touched = |offset| {
            let after = touched.partition_point(|statement| statement.start() <= offset);
            touched[..after]
                .last()
                .is_some_and(|statement| statement.contains(offset))
        };
        let globals = self.globals().into_iter().flat_map(Scope::definitions);
        let found = globals.filter(|global| is_touched(global.start()));
        found.map(|global| global.name.clone()).unique().collect()
    }

    /// The other files that take one of these `globals`, or a global of any module whose type may be
    /// drawn from one, and so on:
    ///
    /// ```python
    /// class Order: ...              # a.py, where `Order` changes
    /// def latest() -> Order: ...    # b.py
    /// latest().total                # c.py, which does not import a.py
    /// ```
    pub fn dependents(self, globals: &[Name]) -> Vec<File> {
        let mut seen = FxHashSet::default();
        self.further_dependents(globals, |file, name| seen.insert((file, name.clone())))
    }

    /// Like [`Self::dependents`], through only the globals for which `is_new` holds. It must do so
    /// at most once for each.
    pub fn further_dependents(
        self,
        globals: &[Name],
        mut is_new: impl FnMut(File, &Name) -> bool,
    ) -> Vec<File> {
        let mut pending: Vec<_> = globals
            .iter()
            .map(|name| (self.id(), name.clone()))
            .collect();
        let mut found = FxHashSet::default();
        while let Some((file, name)) = pending.pop() {
            if is_new(file, &name) {
                for (user, carried) in carriers(self.db(), file, name) {
                    found.insert(*user);
                    pending.extend(carried.iter().map(|name| (*user, name.clone())));
                }
            }
        }
        found.remove(&self.id());
        let mut found = Vec::from_iter(found);
        found.sort_by_key(|file| file.path(self.db()).as_str());
        found
    }
}

query!(
    /// The files that use the global `name` of `file` directly, each with those of its own globals
    /// that carry the type on.
    fn carriers(db: &dyn Db, file: File, name: Name) -> Vec<(File, Vec<Name>)> {
        let file = IndexedFile::new(db, file);
        let mut found = vec![(file.id(), carried(file, &name, READS))];
        for (import, kind) in file.importers() {
            let (user, bound) = (import.file, &import.bound);
            let names = match kind {
                // What a star import brings is not known from the importer, so any name may be it.
                _ if ["*", "__all__", "__getattr__"].contains(&name.as_str()) => {
                    vec![bound.clone()]
                }
                EdgeKind::Member if import.is_star() => vec![name.clone()],
                EdgeKind::Member if import.member.as_ref() == Some(&name) => vec![bound.clone()],
                // `backend = module` passes on all of the module.
                EdgeKind::Module if user.uses_of(bound).meets(AS_ALIAS) => {
                    carried(user, bound, AS_ALIAS)
                }
                _ => continue,
            };
            found.push((user.id(), names));
        }
        // `package.module.name` needs no import of the module itself.
        let names = file.names();
        let by_attribute = file.neighbours_using(&name, AS_ATTRIBUTE);
        let by_attribute = by_attribute.filter(|user| names.iter().any(|word| user.mentions(word)));
        found.extend(by_attribute.map(|user| (user.id(), carried(user, &name, AS_ATTRIBUTE))));
        found
    }
);

/// The globals of `file` whose types may be drawn from its `uses` of `word`.
fn carried(file: IndexedFile<'_>, word: &str, uses: Uses) -> Vec<Name> {
    let occurrences = file
        .uses_of(word)
        .meets(uses)
        .then(|| file.occurrences(word, uses));
    let places = occurrences
        .into_iter()
        .flatten()
        .map(|occurrence| occurrence.range);
    file.globals_at(
        &places
            .filter(|place| file.is_in_interface(*place))
            .collect_vec(),
    )
}
