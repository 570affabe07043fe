//! One file as the index shows it. Each method records what it [reads](Read).

use std::ops::Deref;

use linter_source::catalog::Word;
use linter_source::{Db, File, ModuleFile};
use ruff_db::files::FilePath;
use ruff_db::parsed::ParsedModuleRef;
use ruff_db::source::SourceText;
use ruff_python_ast::{AnyNodeRef, PythonVersion, Stmt};
use ruff_text_size::{Ranged, TextRange, TextSize};

use crate::reads::Read;
use crate::summary::exports::Exports;
use crate::summary::exposure::Visibility;
use crate::summary::fingerprint::{self, Fingerprint, Mention, all_uses};
use crate::summary::mentions::{Occurrence, Uses};
use crate::summary::source_map::{Places, SourceMap};
use crate::summary::table::{ImportData, OUTLINE, Outline, Point, Table};
use crate::summary::{occurrences, outline, parts_of, summary, tables};
use crate::syntax::covering;

/// A file of the project, of an installed package or of the standard library's stubs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct IndexedFile<'db>(pub(crate) ModuleFile<'db>);

impl<'db> From<ModuleFile<'db>> for IndexedFile<'db> {
    fn from(module: ModuleFile<'db>) -> Self {
        Self(module)
    }
}

impl<'db> IndexedFile<'db> {
    pub fn new(db: &'db dyn Db, file: File) -> Self {
        Self(ModuleFile::new(db, file))
    }

    pub fn db(self) -> &'db dyn Db {
        self.0.db()
    }

    pub fn id(self) -> File {
        self.0.file()
    }

    pub fn path(self) -> &'db FilePath {
        self.0.path()
    }

    /// The dotted name that imports this file, if any does.
    pub fn name(self) -> Option<&'db str> {
        self.0.name()
    }

    pub fn python_version(self) -> PythonVersion {
        self.0.python_version()
    }

    pub fn is_first_party(self) -> bool {
        self.0.is_first_party()
    }

    pub fn is_stub(self) -> bool {
        self.0.is_stub()
    }

    pub fn is_package(self) -> bool {
        self.id().is_package(self.db())
    }

    /// This file, and then the same one under the other paths that symbolic links give it.
    pub fn with_aliases(self) -> impl Iterator<Item = Self> {
        std::iter::once(self).chain(self.0.aliases().into_iter().map(Self))
    }

    /// Whether `package` is the `__init__.py` of a folder around this file.
    pub fn is_inside(self, package: Self) -> bool {
        let folder = package
            .path()
            .as_system_path()
            .and_then(|path| path.parent());
        let paths = self.path().as_system_path().zip(folder);
        package.is_package() && paths.is_some_and(|(path, folder)| path.starts_with(folder))
    }

    /// The whole tree. Any edit then bears on the reader, so for another file use [`Self::code`].
    pub fn parsed(self) -> ParsedModuleRef {
        Read::Text(self.id()).record();
        self.0.parsed()
    }

    /// The whole text. See [`Self::parsed`].
    pub fn source(self) -> SourceText {
        Read::Text(self.id()).record();
        self.0.source()
    }

    /// The tree, to be read a function at a time.
    pub fn code(self) -> Code {
        Code {
            parsed: self.0.parsed(),
            source: self.0.source(),
        }
    }

    /// What tells this version of the file from others. Nothing is recorded.
    pub fn fingerprint(self) -> &'db Fingerprint {
        &summary(self.db(), self.id()).fingerprint
    }

    /// Every imported name, those in functions too.
    pub fn imports(self) -> impl Iterator<Item = Import<'db>> + Clone {
        let imports = self.outline().imports.iter().enumerate();
        imports.map(move |(index, data)| Import {
            file: self,
            index,
            data,
        })
    }

    pub fn import(self, index: usize) -> Option<Import<'db>> {
        let data = self.outline().imports.get(index)?;
        Some(Import {
            file: self,
            index,
            data,
        })
    }

    /// The import whose name or `as` clause holds `range`.
    pub fn import_at(self, range: TextRange) -> Option<Import<'db>> {
        let places = &self.source_map().imports;
        let index = places.partition_point(|place| place.end() < range.end());
        places
            .get(index)
            .filter(|place| place.contains_range(range))?;
        self.import(index)
    }

    /// Whether it has `from __future__ import annotations`.
    pub fn stringifies_annotations(self) -> bool {
        let mut future = self
            .imports()
            .take_while(|import| import.module.name == "__future__");
        future.any(|import| import.member.as_deref() == Some("annotations"))
    }

    pub fn exports(self) -> &'db Exports {
        &self.outline().exports
    }

    /// The string that puts `name` into `__all__`.
    pub fn export_place(self, name: &str) -> Option<TextRange> {
        let position = self.exports().position(name)?;
        self.source_map().exports.get(position).copied()
    }

    /// How the file uses `word`, other than as a function's own variable. It is not parsed for this.
    pub fn uses_of(self, word: &str) -> Uses {
        let word = Word::of(word);
        Read::Mentions(self.id(), word).record();
        all_uses(mentions_of(self.db(), self.id(), word))
    }

    pub fn mentions(self, word: &str) -> bool {
        !self.uses_of(word).is_empty()
    }

    /// Whether one function, or else the outline, uses both words, each in one of its ways.
    pub fn uses_together(self, one: (&str, Uses), other: (&str, Uses)) -> bool {
        let parts = self.parts_using(one.0, one.1);
        !parts.is_empty()
            && self
                .parts_using(other.0, other.1)
                .iter()
                .any(|part| parts.contains(part))
    }

    /// The parts that use `word` in one of the `wanted` ways.
    pub(crate) fn parts_using(self, word: &str, wanted: Uses) -> Vec<u32> {
        let word = Word::of(word);
        Read::Mentions(self.id(), word).record();
        let mentions = mentions_of(self.db(), self.id(), word).iter();
        mentions
            .filter(|it| it.uses.meets(wanted))
            .map(|mention| mention.part)
            .collect()
    }

    /// Where the file uses `word` in one of the `wanted` ways, in source order.
    pub fn occurrences(self, word: &str, wanted: Uses) -> Vec<Occurrence> {
        self.occurrences_in(TextRange::up_to(self.end()), word, wanted)
    }

    /// Like [`Self::occurrences`], inside `range`.
    pub fn occurrences_in(self, range: TextRange, word: &str, wanted: Uses) -> Vec<Occurrence> {
        let word = Word::of(word);
        Read::Mentions(self.id(), word).record();
        let all = occurrences(self.db(), self.id());
        let first = all.partition_point(|it| (it.word, it.range.start()) < (word, range.start()));
        let found = all[first..]
            .iter()
            .take_while(|it| it.word == word && it.range.end() <= range.end());
        let found: Vec<_> = found
            .filter(|it| it.uses().meets(wanted))
            .copied()
            .collect();
        let parts = parts_of(self.db(), self.id());
        found
            .iter()
            .for_each(|occurrence| self.record(parts.at(occurrence.range.start())));
        found
    }

    /// Whether an edit of `range` can change a type in another module.
    pub fn is_in_interface(self, range: TextRange) -> bool {
        let known = visibilities(self.db(), self.id());
        self.body_around(range)
            .is_none_or(|body| known.get(body) == Some(&Visibility::Public))
    }

    /// Like [`Self::is_in_interface`], given the statements that the file has after the edits. An
    /// edit then counts too if its function shows more or less of itself than before.
    pub fn interface_across(
        self,
        edited: Option<&[Stmt]>,
    ) -> impl Fn(TextRange) -> bool + use<'db> {
        let before = visibilities(self.db(), self.id());
        let after = edited
            .map(fingerprint::visibilities)
            .filter(|after| after.len() == before.len());
        move |range| {
            let stays_private = |body| {
                after
                    .as_ref()
                    .is_some_and(|after| after.get(body) == before.get(body))
            };
            self.is_in_interface(range) || !self.body_around(range).is_some_and(stays_private)
        }
    }

    /// The position, among the outermost functions, of the one whose body holds all of `range`.
    fn body_around(self, range: TextRange) -> Option<usize> {
        let parts = parts_of(self.db(), self.id());
        let part = parts.at(range.start());
        (part as usize)
            .checked_sub(1)
            .filter(|_| part == parts.at(range.end()))
    }

    /// The bodies of functions in which an edit changes no type in any other module, in order.
    pub fn private_bodies(self) -> Vec<TextRange> {
        let bodies = parts_of(self.db(), self.id()).bodies();
        bodies.filter(|body| !self.is_in_interface(*body)).collect()
    }

    /// Records that the function around `range`, or else the outline, is read.
    pub fn record_read_at(self, range: TextRange) {
        self.record(parts_of(self.db(), self.id()).of_statement_at(range.start()));
    }

    /// An offset past all its code, where the module has run.
    pub fn end(self) -> TextSize {
        TextSize::new(u32::MAX)
    }

    /// Where `offset` is, for looking a name up there.
    pub fn point(self, offset: TextSize) -> Point {
        let in_part = |part| self.places(part)?.point(part, self.table(part)?, offset);
        // A function that the target version rules out has no table.
        (in_part(self.part_at(offset)).or_else(|| in_part(OUTLINE))).unwrap_or_default()
    }

    pub(crate) fn part_at(self, offset: TextSize) -> u32 {
        parts_of(self.db(), self.id()).at(offset)
    }

    pub(crate) fn part_of_statement_at(self, offset: TextSize) -> u32 {
        parts_of(self.db(), self.id()).of_statement_at(offset)
    }

    fn record(self, part: u32) {
        Read::Outline(self.id()).record();
        if part != OUTLINE {
            Read::Body(self.id(), part).record();
        }
    }

    fn outline(self) -> &'db Outline {
        self.record(OUTLINE);
        outline(self.db(), self.id())
    }

    pub(crate) fn table(self, part: u32) -> Option<&'db Table> {
        if part == OUTLINE {
            return Some(&self.outline().table);
        }
        self.record(part);
        tables(self.db(), self.id()).bodies.get(part as usize)
    }

    fn source_map(self) -> &'db SourceMap {
        &tables(self.db(), self.id()).source_map
    }

    pub(crate) fn places(self, part: u32) -> Option<&'db Places> {
        self.source_map().parts.get(part as usize)
    }
}

/// A query of its own, so that an edit which leaves the answer as it is stops here.
#[salsa::tracked(returns(deref))]
fn mentions_of(db: &dyn Db, file: File, word: Word) -> Box<[Mention]> {
    summary(db, file).fingerprint.mentions_of(word).into()
}

#[salsa::tracked(returns(deref))]
fn visibilities(db: &dyn Db, file: File) -> Vec<Visibility> {
    fingerprint::visibilities(ModuleFile::new(db, file).parsed().suite())
}

/// A file's syntax tree. A reader may look at all of the function that holds a node that it was
/// given, and at the outline, but not into other functions.
pub struct Code {
    parsed: ParsedModuleRef,
    source: SourceText,
}

impl Code {
    /// The nodes that cover `range` in `file`, whose code this is, from the smallest outwards.
    pub fn covering(&self, file: IndexedFile<'_>, range: TextRange) -> Vec<AnyNodeRef<'_>> {
        file.record_read_at(range);
        covering(self.parsed.syntax(), range)
    }

    /// The statements of `file`, whose code this is, for a reader that enters no function.
    pub fn outline(&self, file: IndexedFile<'_>) -> &[Stmt] {
        file.record(OUTLINE);
        self.parsed.suite()
    }

    /// The text of a node from [`Self::covering`].
    pub fn text(&self, node: impl Ranged) -> &str {
        self.source
            .get(node.range().to_std_range())
            .unwrap_or_default()
    }
}

/// One name of an import statement.
#[derive(Debug, Clone, Copy)]
pub struct Import<'db> {
    pub file: IndexedFile<'db>,
    /// Its position among the file's imports.
    pub index: usize,
    pub data: &'db ImportData,
}

impl Deref for Import<'_> {
    type Target = ImportData;

    fn deref(&self) -> &ImportData {
        self.data
    }
}

/// The name with its `as` clause.
impl Ranged for Import<'_> {
    fn range(&self) -> TextRange {
        self.file
            .source_map()
            .imports
            .get(self.index)
            .copied()
            .unwrap_or_default()
    }
}
