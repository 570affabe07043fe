//! The reverse search: from a definition, through the modules that import it, to its uses.

use itertools::Itertools;
use linter_source::{Db, File, Unbilled};
use ruff_python_ast::AnyNodeRef;
use ruff_python_ast::name::Name;
use ruff_text_size::{Ranged, TextRange};

use super::imports::EdgeKind;
use super::modules::View;
use super::values::{Resolver, Target};
use crate::definition::{Definition, DefinitionId};
use crate::file::{Import, IndexedFile};
use crate::query;
use crate::summary::mentions::{Form, Occurrence, Role, Uses};
use crate::syntax::{dotted, is_quoted_type};

/// Every use that reads a name.
pub const READS: Uses = Uses::ANY.without(Uses::roles(&[Role::Imported, Role::Stored]));

/// A file in which a plain name may stand for some module's global.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Holder {
    pub file: File,
    pub name: Name,
    /// The import that brings it there. The module itself has none.
    pub import: Option<usize>,
}

impl<'db> IndexedFile<'db> {
    /// The imports that take the global `name` from this module, star imports that may bring it too.
    pub fn imports_of(self, name: &str) -> Vec<Import<'db>> {
        let takes = |import: &Import| {
            let is_brought = || import.is_star() && self.exports().include(name);
            import.file != self && (import.member.as_deref() == Some(name) || is_brought())
        };
        let imports = self
            .importers()
            .filter(|(_, kind)| *kind == EdgeKind::Member);
        imports.map(|(import, _)| import).filter(takes).collect()
    }

    /// This module, and each file that gets its global `name`, directly or through re-exports.
    pub fn holders(self, name: &str) -> &'db [Holder] {
        holders(self.db(), self.id(), Name::new(name))
    }
}

query!(
    fn holders(db: &dyn Db, file: File, name: Name) -> Vec<Holder> {
        let mut found = vec![Holder {
            file,
            name,
            import: None,
        }];
        let mut next = 0;
        while let Some(holder) = found.get(next).cloned() {
            next += 1;
            let module = IndexedFile::new(db, holder.file);
            if holder
                .import
                .and_then(|index| module.import(index))
                .is_some_and(|it| !it.is_global)
            {
                continue;
            }
            for import in module.imports_of(&holder.name) {
                let name = if import.is_star() {
                    &holder.name
                } else {
                    &import.bound
                };
                let new = Holder {
                    file: import.file.id(),
                    name: name.clone(),
                    import: Some(import.index),
                };
                if !found.contains(&new) {
                    found.push(new);
                }
            }
        }
        found
    }
);

impl<'db> Definition<'db> {
    /// The files that may use this definition in a way that is `wanted` there, by their summaries
    /// alone. Each comes with the word that it would use.
    pub fn users(
        self,
        wanted: impl Fn(IndexedFile<'db>) -> Uses,
    ) -> Vec<(IndexedFile<'db>, &'db str)> {
        let _unbilled = Unbilled::start();
        let (db, own) = (self.db(), (self.file, self.name()));
        let uses =
            |file: IndexedFile<'db>, word, form| file.uses_of(word).meets(wanted(file).only(form));
        // `models.Order` and `"models.Order"`
        let qualified = |word: &'db str| {
            let users = self.file.cluster().users(db, word).filter(|(file, uses)| {
                uses.meets(wanted(*file).without(Uses::ANY.only(Form::Name)))
            });
            users.map(move |(file, _)| (file, word)).collect_vec()
        };
        let others = match self.parent() {
            Some(class) if class.is_class() => {
                let mut users = qualified(self.name());
                users.retain(|(file, _)| file.mentions(class.name()));
                users
            }
            Some(_) => return vec![own],
            None => {
                let holders = self.file.holders(self.name());
                let named = holders
                    .iter()
                    .map(|it| (IndexedFile::new(db, it.file), it.name.as_str()));
                let plain = named.filter(|&(file, word)| uses(file, word, Form::Name));
                let words = holders.iter().map(|holder| holder.name.as_str()).unique();
                plain.chain(words.flat_map(qualified)).collect()
            }
        };
        let own = Some(own).filter(|(file, word)| {
            // A summary leaves out the variables of functions, and a class in one is such.
            self.is_local() || file.uses_of(word).meets(wanted(*file))
        });
        own.into_iter().chain(others).unique().collect()
    }

    /// The places that use this definition in a way that is `wanted` in their file, under any alias
    /// that an import gives it. Some are in quoted types. Those of one file stand together.
    pub fn references(self, wanted: impl Fn(IndexedFile<'db>) -> Uses) -> Vec<(File, TextRange)> {
        let users = self.users(&wanted).into_iter();
        let found = users.flat_map(|(file, word)| {
            let occurrences = file.occurrences(word, wanted(file)).into_iter();
            let real = occurrences.filter(move |occurrence| self.is_meant_by(file, occurrence));
            real.map(move |occurrence| (file.id(), occurrence.range))
        });
        found.collect()
    }

    fn is_meant_by(self, file: IndexedFile<'db>, occurrence: &Occurrence) -> bool {
        let (code, word) = (file.code(), occurrence.range);
        let leads_here = |dotted: &str| {
            let origins = file.origins_at(dotted, word.start(), View::Checker);
            origins.iter().any(|origin| origin.steps.contains(&self))
        };
        if occurrence.form == Form::Name {
            return leads_here(code.text(word));
        }
        match code.covering(file, word).as_slice() {
            [_, AnyNodeRef::ExprAttribute(attribute), ..] => {
                let is_method = || {
                    let targets =
                        Resolver::new(file.db()).attribute(file, &attribute.value, &attribute.attr);
                    targets.iter().any(|target| is_function(target, self.id()))
                };
                let owner = dotted(&attribute.value);
                owner.is_some_and(|owner| leads_here(&format!("{owner}.{}", attribute.attr)))
                    || (self.is_function() && self.class().is_some() && is_method())
            }
            [AnyNodeRef::StringLiteral(string), around @ ..] if is_quoted_type(around) => {
                let text = code.text(TextRange::new(string.start(), word.end()));
                let is_outside = |letter: char| !letter.is_alphanumeric() && !"_.".contains(letter);
                leads_here(text.rsplit(is_outside).next().unwrap_or_default())
            }
            _ => false,
        }
    }
}

fn is_function(target: &Target, wanted: DefinitionId) -> bool {
    matches!(target, Target::Function { function, .. } if *function == wanted)
}
