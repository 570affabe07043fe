//! Which code may read the annotations of what it is given, told by its words alone.
//!
//! Instances and their attributes are passed everywhere. They are followed only into such code.

use std::collections::BTreeSet;

use itertools::Itertools;
use ruff_db::files::File;
use rustc_hash::FxHashSet;

use super::libraries;
use crate::facts::bindings::{Binding, Kind, bindings};
use crate::facts::definition::{mentions, occurrences};
use crate::facts::words::{files_with, has_word};
use crate::{Db, Module};
use linter_source::Unbilled;

/// Words that show reading. Where one is common, the file must have the second too.
const SIGNS: &[(&str, &str)] = &[
    ("get_type_hints", ""),
    ("get_annotations", ""),
    ("__annotations__", ""),
    ("__dataclass_fields__", ""),
    ("__attrs_attrs__", ""),
    ("__required_keys__", ""),
    ("__optional_keys__", ""),
    ("eval_str", ""),
    ("TypeAdapter", ""),
    ("validate_call", ""),
    ("structure", "cattrs"),
    ("unstructure", ""),
    ("dumps", "cattrs"),
    ("decode", "msgspec"),
    ("convert", "msgspec"),
    ("from_dict", "dacite"),
    ("Depends", "fastapi"),
    ("add_api_route", ""),
    ("Decoder", "msgspec"),
    ("run", "typer"),
    ("fields", "dataclasses"),
    ("fields", "attrs"),
    ("model_fields", "annotation"),
    ("__fields__", "outer_type_"),
    ("signature", "annotation"),
    ("signature", "return_annotation"),
];

/// How many modules away a caller of reading code still counts.
const MAX_DISTANCE: usize = 2;
/// How many calls within one module a caller of reading code may be away.
const MAX_CALLS: usize = 3;

#[derive(Debug, Default, PartialEq, Eq)]
struct Takers {
    /// The names of functions, methods and classes that lead to reading.
    names: FxHashSet<String>,
    /// The files that read, or name a global that does.
    files: FxHashSet<File>,
    /// The files that show a sign themselves.
    readers: FxHashSet<File>,
    /// The words in the arguments of the signs, and of the globals that lead to them.
    handed: FxHashSet<String>,
}

/// Whether a callee whose name ends in `name` may read annotations, or hand its argument back.
pub(super) fn may_take(db: &dyn Db, name: &str) -> bool {
    libraries::is_known(name) || is_taker(db, name)
}

/// Whether `name` is a sign of reading, or the name of the project's code that leads to it.
pub(super) fn is_taker(db: &dyn Db, name: &str) -> bool {
    takers(db).names.contains(name)
}

/// Whether `name` is written in the arguments of a call of reading code.
pub(crate) fn is_handed(db: &dyn Db, name: &str) -> bool {
    takers(db).handed.contains(name)
}

/// Whether `name` stands in a file that may read annotations.
pub(crate) fn is_near_reading(db: &dyn Db, name: &str) -> bool {
    takers(db).files.iter().any(|it| has_word(db, *it, name))
}

/// Whether `file` itself shows a sign of reading.
pub(super) fn reads(db: &dyn Db, file: File) -> bool {
    takers(db).readers.contains(&file)
}

/// What stands between the parentheses that `text` starts with.
fn arguments(text: &str) -> &str {
    let mut depth = 0_i32;
    let end = text.find(|character: char| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        depth <= 0
    });
    &text[..end.unwrap_or(0)]
}

#[salsa::tracked(returns(copy))]
pub(crate) fn may_read(db: &dyn Db, file: File) -> bool {
    takers(db).files.contains(&file)
}

#[salsa::tracked(returns(ref))]
fn takers(db: &dyn Db) -> Takers {
    let _unbilled = Unbilled::start();
    let settings = &db.project().runtime_evaluated;
    let listed = settings.decorators.iter().chain(&settings.functions);
    let listed = listed.filter_map(|it| it.rsplit('.').next());
    let signs = SIGNS.iter().copied().chain(listed.map(|it| (it, "")));
    let mut signs = signs
        .map(|it| (it.0.to_owned(), it.1.to_owned()))
        .collect_vec();
    let mut takers = Takers::default();
    takers.names.extend(signs.iter().map(|it| it.0.clone()));
    let mut searched = FxHashSet::default();
    for distance in 0..=MAX_DISTANCE {
        let found = signs.iter().flat_map(|(word, beside)| {
            let files =
                files_with(db, word).filter(|it| beside.is_empty() || has_word(db, *it, beside));
            files.map(|file| (file, word.clone())).collect_vec()
        });
        let mut next = BTreeSet::new();
        for (file, mut words) in found.into_group_map() {
            takers.files.insert(file);
            if distance == 0 {
                takers.readers.insert(file);
            }
            let source = Module::new(db, file).source();
            for call in words.iter().flat_map(|it| occurrences(&source, it)) {
                let arguments = arguments(&source[call.end().to_usize()..]);
                let handed = arguments.split(|it: char| !it.is_alphanumeric() && it != '_');
                takers.handed.extend(handed.map(str::to_owned));
            }
            if distance == MAX_DISTANCE {
                continue;
            }
            let module = Module::new(db, file);
            let imports = bindings(db, file).imports.iter();
            let renamed = imports.filter(|it| {
                words
                    .iter()
                    .any(|word| it.member.as_deref() == Some(word.as_str()))
            });
            let renamed = renamed.map(|it| it.bound.to_string()).collect_vec();
            takers.names.extend(renamed.iter().cloned());
            words.extend(renamed);
            let package = module.name().and_then(|it| it.rsplit('.').next());
            for name in leading_to(module, words) {
                let is_function = |it: &Binding| matches!(it.kind, Kind::Function(_));
                if bindings(db, file)
                    .globals()
                    .get(&name)
                    .iter()
                    .any(is_function)
                {
                    // A short name is many things, so its module must be named beside it.
                    let is_telling = name.trim_matches('_').contains('_');
                    let beside = package.filter(|_| !is_telling).unwrap_or_default();
                    next.insert((name.clone(), beside.to_owned()));
                }
                takers.names.insert(name);
            }
        }
        signs = next
            .into_iter()
            .filter(|it| searched.insert(it.clone()))
            .collect();
    }
    takers
}

/// The functions, methods and classes of `module` whose text has one of `words`, or the name of
/// another that does.
fn leading_to(module: Module<'_>, mut words: Vec<String>) -> Vec<String> {
    let (table, source) = (bindings(module.db(), module.file()), module.source());
    let bodies = table
        .globals()
        .names
        .values()
        .flatten()
        .filter(|it| matches!(it.kind, Kind::Class(_)));
    let scopes = [table.globals()]
        .into_iter()
        .chain(bodies.filter_map(|it| table.body_of(it)));
    let mut rest = Vec::new();
    for (name, all) in scopes.flat_map(|it| &it.names) {
        let definitions = all
            .iter()
            .filter(|it| matches!(it.kind, Kind::Class(_) | Kind::Function(_)));
        rest.extend(
            definitions.filter_map(|it| Some((name, source.get(it.statement.to_std_range())?))),
        );
    }
    let mut found = Vec::new();
    for _ in 0..MAX_CALLS {
        let leading = rest.extract_if(.., |it| words.iter().any(|word| mentions(it.1, word)));
        let names = leading.map(|it| it.0.to_string()).collect_vec();
        words = names
            .iter()
            .filter(|it| !it.starts_with("__"))
            .cloned()
            .collect();
        found.extend(names);
    }
    found
}
