//! A class's subclasses in the project.

use itertools::Itertools;
use linter_source::{Db, File, Unbilled};
use ruff_python_ast::AnyNodeRef;
use ruff_text_size::{Ranged, TextRange};
use rustc_hash::FxHashSet;

use super::search::Cluster;
use super::values::{Resolver, Target};
use crate::definition::{Definition, DefinitionId};
use crate::file::IndexedFile;
use crate::query;
use crate::summary::mentions::{Form, Role, Uses};
use crate::summary::table::{Kind, OUTLINE};
use crate::summary::term::Term;

const BASE: Uses = Uses::roles(&[Role::Base]);
const BASE_OR_ALIAS: Uses = Uses::roles(&[Role::Base, Role::Assigned]);

impl<'db> Definition<'db> {
    /// The project's classes that list this one as a base.
    pub fn direct_subclasses(self) -> impl Iterator<Item = Self> + use<'db> {
        let db = self.db();
        direct_subclasses(db, self.id())
            .iter()
            .filter_map(move |class| class.get(db))
    }

    /// The project's classes that inherit from this one, the nearest first.
    pub fn subclasses(self) -> impl Iterator<Item = Self> + use<'db> {
        let db = self.db();
        subclasses(db, self.id())
            .iter()
            .filter_map(move |class| class.get(db))
    }

    /// The calls of `__subclasses__` on this class, by its name or as the `cls` of its own methods.
    pub fn subclass_listings(self) -> Vec<(File, TextRange)> {
        let all = subclass_listings(self.db(), self.file.cluster()).iter();
        let own = all.filter(|(class, ..)| *class == self.id());
        own.map(|&(_, file, range)| (file, range)).collect()
    }
}

query!(
    fn subclass_listings(db: &dyn Db, cluster: Cluster) -> Vec<(DefinitionId, File, TextRange)> {
        let _unbilled = Unbilled::start();
        let (word, wanted) = ("__subclasses__", Uses::ANY.only(Form::Attribute));
        let mut found = Vec::new();
        for file in cluster.files_using(db, word, wanted) {
            let code = file.code();
            for occurrence in file.occurrences(word, wanted) {
                if let [_, AnyNodeRef::ExprAttribute(read), around, ..] =
                    code.covering(file, occurrence.range)[..]
                {
                    for target in Resolver::new(db).expression(file, &read.value) {
                        if let Target::Class(class) = target {
                            found.push((class, file.id(), around.range()));
                        }
                    }
                }
            }
        }
        found
    }
);

query!(
    fn direct_subclasses(db: &dyn Db, class: DefinitionId) -> Vec<DefinitionId> {
        // The class, and then each `Alias = Class[int]` that it goes by.
        let (mut names, mut next) = (Vec::from_iter(class.get(db)), 0);
        let mut found = Vec::new();
        while let Some(&name) = names.get(next) {
            next += 1;
            for (file, word) in name.users(|_| BASE_OR_ALIAS) {
                for definition in candidates(file, word, name.is_local()) {
                    match &definition.kind {
                        Kind::Class(data)
                            if data.bases.iter().any(|base| is_headed_by(base, word)) =>
                        {
                            found.push(definition);
                        }
                        Kind::Alias(_) | Kind::Value
                            if is_headed_by(&definition.value, word)
                                && !names.contains(&definition) =>
                        {
                            names.push(definition);
                        }
                        _ => {}
                    }
                }
            }
        }
        let heirs = found
            .into_iter()
            .filter(|heir| heir.bases().contains(&class));
        heirs.map(Definition::id).unique().collect()
    }
);

/// The definitions of `file` that may have `word` as a base or as their value. The file is parsed
/// only if a function in it defines such a class.
fn candidates<'db>(file: IndexedFile<'db>, word: &str, is_local: bool) -> Vec<Definition<'db>> {
    let mut parts = file.parts_using(word, BASE);
    if is_local {
        let occurrences = file.occurrences(word, BASE_OR_ALIAS).into_iter();
        parts.extend(occurrences.map(|occurrence| file.part_at(occurrence.range.start())));
    }
    let parts = std::iter::once(OUTLINE).chain(parts).unique();
    parts.flat_map(|part| file.definitions_in(part)).collect()
}

/// Whether `term` is `word`, `module.word` or `word[...]`.
fn is_headed_by(term: &Term, word: &str) -> bool {
    match term {
        Term::Path(path) => path
            .strip_suffix(word)
            .is_some_and(|it| it.is_empty() || it.ends_with('.')),
        Term::Subscript(generic) => is_headed_by(generic, word),
        Term::Either(choices) => choices.iter().any(|choice| is_headed_by(choice, word)),
        _ => false,
    }
}

query!(
    fn subclasses(db: &dyn Db, class: DefinitionId) -> Vec<DefinitionId> {
        let (mut found, mut next) = (vec![class], 0);
        let mut seen = FxHashSet::from_iter([class]);
        while let Some(&base) = found.get(next) {
            next += 1;
            found.extend(
                direct_subclasses(db, base)
                    .iter()
                    .filter(|heir| seen.insert(**heir)),
            );
        }
        found.split_off(1)
    }
);
