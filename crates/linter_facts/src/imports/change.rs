//! The imports of one body of statements, before and after an edit.

use linter_index::{ImportPath, ImportedModule, IndexedFile, View};
use ruff_python_ast::Stmt;
use ruff_python_ast::name::Name;
use ruff_text_size::{Ranged, TextRange};
use rustc_hash::FxHashSet;

/// The import statements that stand directly in one body, name by name.
#[derive(Debug, Clone)]
pub struct ImportChange {
    pub(super) before: Vec<ImportedName>,
    pub(super) after: Vec<ImportedName>,
    pub(super) added: Vec<ImportedName>,
    pub(super) removed: Vec<ImportedName>,
    pub(super) runs_on_import: bool,
}

/// One name of an import statement, which need not be in the file yet.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ImportedName {
    pub(super) module: ImportPath,
    pub(super) member: Option<Name>,
    pub(super) alias: Option<Name>,
    /// Where it stands in the text as it is now, or where the edit puts it.
    pub range: TextRange,
}

impl ImportChange {
    /// `runs_on_import` is whether the body runs when the module is imported.
    pub fn new(before: Vec<ImportedName>, after: Vec<ImportedName>, runs_on_import: bool) -> Self {
        let only_in = |these: &[ImportedName], others: &[ImportedName]| {
            let others: FxHashSet<_> = others.iter().map(ImportedName::spelling).collect();
            these
                .iter()
                .filter(|name| !others.contains(&name.spelling()))
                .cloned()
                .collect()
        };
        Self {
            added: only_in(&after, &before),
            removed: only_in(&before, &after),
            before,
            after,
            runs_on_import,
        }
    }

    pub fn before(&self) -> &[ImportedName] {
        &self.before
    }

    pub fn after(&self) -> &[ImportedName] {
        &self.after
    }

    pub fn runs_on_import(&self) -> bool {
        self.runs_on_import
    }

    /// Whether the edit does no more than take imports out.
    pub(super) fn only_removes(&self) -> bool {
        let mut before = self.before.iter();
        (self.after.iter())
            .all(|new| before.any(|old| old.is_same(new) && new.range.contains_range(old.range)))
    }

    /// The imports of either side, but for those at the start and the end that stay where they are.
    pub(super) fn changed(&self) -> impl Iterator<Item = &ImportedName> {
        let stays = |(old, new): &(&ImportedName, &ImportedName)| {
            old.is_same(new) && new.range.contains_range(old.range)
        };
        let first = self
            .before
            .iter()
            .zip(&self.after)
            .take_while(stays)
            .count();
        let (before, after) = (&self.before[first..], &self.after[first..]);
        let last = before
            .iter()
            .rev()
            .zip(after.iter().rev())
            .take_while(stays)
            .count();
        (before[..before.len() - last].iter()).chain(&after[..after.len() - last])
    }
}

impl ImportedName {
    /// The names that `statement` imports as it runs. A `lazy` import loads nothing then.
    pub fn all_of(statement: &Stmt) -> Vec<Self> {
        let (names, from) = match statement {
            Stmt::Import(import) if !import.is_lazy => (&import.names, None),
            Stmt::ImportFrom(import) if !import.is_lazy => (&import.names, Some(import)),
            _ => return Vec::new(),
        };
        let names = names.iter().map(|alias| Self {
            module: from.map_or_else(|| ImportPath::absolute(&alias.name), ImportPath::of),
            member: from.map(|_| alias.name.id.clone()),
            alias: alias.asname.as_ref().map(|name| name.id.clone()),
            range: alias.range(),
        });
        names.collect()
    }

    /// Whether the two are spelled alike, wherever they stand.
    pub fn is_same(&self, other: &Self) -> bool {
        self.spelling() == other.spelling()
    }

    fn spelling(&self) -> (&Option<Name>, &ImportPath, &Option<Name>) {
        (&self.member, &self.module, &self.alias)
    }

    pub(super) fn is_among(&self, names: &[Self]) -> bool {
        names.iter().any(|other| self.is_same(other))
    }

    /// `a` for `import a.b`, and `*` for a star import.
    pub(super) fn bound(&self) -> &str {
        (self.alias.as_deref().or(self.member.as_deref())).unwrap_or_else(|| self.top())
    }

    pub(super) fn top(&self) -> &str {
        self.module.name.split('.').next().unwrap_or_default()
    }

    pub(super) fn is_star(&self) -> bool {
        self.bound() == "*"
    }

    pub(super) fn source<'db>(&self, importer: IndexedFile<'db>) -> Option<ImportedModule<'db>> {
        self.module.resolve(importer, View::RunTime)
    }

    /// The innermost module that it loads.
    pub(super) fn loaded<'db>(&self, importer: IndexedFile<'db>) -> Option<ImportedModule<'db>> {
        let source = self.source(importer)?;
        let submodule = self.member.as_ref().and_then(|name| source.submodule(name));
        Some(submodule.unwrap_or(source))
    }

    /// Whether it binds `name`. A star import of a module that cannot be read binds nothing.
    pub(super) fn binds(&self, importer: IndexedFile<'_>, name: &str) -> bool {
        if !self.is_star() {
            return self.bound() == name;
        }
        let source = self.source(importer).and_then(|source| source.file);
        source.is_some_and(|source| source.offers_to_star(name, View::RunTime))
    }
}
