//! What one file says, from its bytes and the Python version alone.
//!
//! A [`Summary`] holds no offsets, so it is stored and compared. What is left out of it, the tables
//! of function bodies and all positions, is read from the syntax tree when a question needs it.

mod builder;
pub(crate) mod exports;
pub(crate) mod exposure;
pub(crate) mod fingerprint;
pub(crate) mod import_path;
pub(crate) mod mentions;
pub(crate) mod parts;
pub(crate) mod source_map;
pub(crate) mod table;
pub(crate) mod term;
mod writer;

use std::sync::Arc;

use linter_source::catalog::Word;
use linter_source::source::digest;
use linter_source::{Db, File, ModuleFile, Unbilled};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use self::builder::{Tables, build};
use self::fingerprint::{Fingerprint, Mention};
use self::mentions::{Form, Occurrence, Role};
use self::parts::Parts;
use self::table::{Kind, OUTLINE, Outline, Table};

#[derive(PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Summary {
    /// First, so that it can be decoded alone.
    pub(crate) fingerprint: Fingerprint,
    outline: Arc<Outline>,
}

/// From the catalog if an earlier database or run has made it, and then the file is not even read.
#[salsa::tracked(returns(ref))]
pub(crate) fn summary(db: &dyn Db, file: File) -> Summary {
    let _unbilled = Unbilled::start();
    let module = ModuleFile::new(db, file);
    // Not the file's own, which only its text can tell.
    let version = db.project().python_version;
    let path = module
        .path()
        .as_system_path()
        .filter(|_| module.is_first_party());
    // The catalog is no input of salsa's, but it forgets a file whenever this changes.
    file.revision(db);
    let stored = path.and_then(|path| db.catalog().summary(path, version));
    if let Some(Ok(summary)) = stored.map(|stored| postcard::from_bytes(&stored.bytes)) {
        return summary;
    }
    let summary = summarize(module);
    if let (Some(path), Ok(bytes)) = (path, postcard::to_stdvec(&summary)) {
        db.catalog().add_summary(path, version, bytes);
    }
    summary
}

/// A query of its own, so that an edit in a function's body stops here.
#[salsa::tracked(returns(deref))]
pub(crate) fn outline(db: &dyn Db, file: File) -> Arc<Outline> {
    summary(db, file).outline.clone()
}

#[salsa::tracked(returns(ref))]
pub(crate) fn parts_of(db: &dyn Db, file: File) -> Parts {
    log::debug!("Indexing the tree of {}", file.path(db));
    Parts::of(ModuleFile::new(db, file).parsed().suite())
}

#[salsa::tracked(returns(ref), no_eq)]
pub(crate) fn tables(db: &dyn Db, file: File) -> Tables {
    let module = ModuleFile::new(db, file);
    let mut tables = build(
        module.parsed().suite(),
        parts_of(db, file),
        module.python_version(),
    );
    // The summary has it.
    tables.outline = Outline::default();
    tables
}

/// Sorted by word, and then by position.
#[salsa::tracked(returns(deref), no_eq)]
pub(crate) fn occurrences(db: &dyn Db, file: File) -> Box<[Occurrence]> {
    let module = ModuleFile::new(db, file);
    let mut all = mentions::collect(module.parsed().suite(), &module.source());
    all.sort_unstable_by_key(|occurrence| (occurrence.word, occurrence.range.start()));
    all.into()
}

fn summarize(module: ModuleFile<'_>) -> Summary {
    let (parsed, text) = (module.parsed(), module.source());
    let parts = parts_of(module.db(), module.file());
    let Tables {
        outline, bodies, ..
    } = build(parsed.suite(), parts, module.python_version());
    let digests = parts.digests(&text, parsed.tokens());
    let (interface, attribute_bodies) = match postcard::to_stdvec(&outline) {
        Ok(encoded) if parsed.has_valid_syntax() => {
            fingerprint::interface(parsed.suite(), &text, &digests, digest(&encoded))
        }
        _ => (digest(text.as_bytes()), 0),
    };
    let occurrences = mentions::collect(parsed.suite(), &text);
    Summary {
        fingerprint: Fingerprint {
            interface,
            attribute_bodies,
            parts: digests,
            mentions: merge(&occurrences, parts, &bodies),
        },
        outline: Arc::new(outline),
    }
}

/// One entry for each word in each part.
fn merge(occurrences: &[Occurrence], parts: &Parts, bodies: &[Table]) -> Vec<Mention> {
    let locals: FxHashSet<(u32, Word)> = ((0..).zip(bodies))
        .flat_map(|(part, table)| {
            let own = table.bindings.iter().filter(|binding| {
                binding.scope == 0 && !matches!(binding.kind, Kind::Module(_) | Kind::Member(..))
            });
            own.map(move |binding| (part, Word::of(&binding.name)))
        })
        .collect();
    let shared = occurrences.iter().filter_map(|occurrence| {
        let (word, part) = (occurrence.word, parts.at(occurrence.range.start()));
        let is_variable = occurrence.form == Form::Name && occurrence.role != Role::Imported;
        let is_local = is_variable && part != OUTLINE && locals.contains(&(part, word));
        (!is_local).then(|| Mention {
            word,
            part,
            uses: occurrence.uses(),
        })
    });
    let mut mentions: Vec<_> = shared.collect();
    mentions.sort_unstable_by_key(|mention| (mention.word, mention.part));
    mentions.dedup_by(|next, kept| {
        let is_same = (next.word, next.part) == (kept.word, kept.part);
        if is_same {
            kept.uses = kept.uses.or(next.uses);
        }
        is_same
    });
    mentions.shrink_to_fit();
    mentions
}
