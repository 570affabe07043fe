//! The one way to find files: by a word that their summaries mention.

use linter_source::catalog::Word;
use linter_source::{Db, File, Unbilled};
use ruff_db::files::system_path_to_file;

use crate::file::IndexedFile;
use crate::reads::Read;
use crate::summary::fingerprint::all_uses;
use crate::summary::mentions::Uses;

/// Files that no import leads out of, known by the first of them. Code outside the project has
/// none, and can be used from anywhere in it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Cluster(Option<File>);

impl Cluster {
    pub const WHOLE_PROJECT: Self = Self(None);

    /// Its files that use `word` in one of the `wanted` ways, in the order of their paths.
    pub fn files_using<'db>(
        self,
        db: &'db dyn Db,
        word: &str,
        wanted: Uses,
    ) -> impl Iterator<Item = IndexedFile<'db>> + use<'db> {
        let found = self
            .users(db, word)
            .filter(move |(_, uses)| uses.meets(wanted));
        found.map(|(file, _)| file)
    }

    /// Its files that mention `word`, each with how it does.
    pub fn users<'db>(
        self,
        db: &'db dyn Db,
        word: &str,
    ) -> impl Iterator<Item = (IndexedFile<'db>, Uses)> + use<'db> {
        let word = Word::of(word);
        Read::Search(word).record();
        (users(db, self, word).iter()).map(move |&(file, uses)| (IndexedFile::new(db, file), uses))
    }
}

impl<'db> IndexedFile<'db> {
    /// The files that can reach this one's code, or that it can reach.
    pub fn cluster(self) -> Cluster {
        if self.is_first_party() {
            cluster_of(self.db(), self.id())
        } else {
            Cluster::WHOLE_PROJECT
        }
    }

    /// The files of its cluster that use `word` in one of the `wanted` ways.
    pub fn neighbours_using(
        self,
        word: &str,
        wanted: Uses,
    ) -> impl Iterator<Item = Self> + use<'db> {
        self.cluster().files_using(self.db(), word, wanted)
    }
}

#[salsa::tracked(returns(copy))]
fn cluster_of(db: &dyn Db, file: File) -> Cluster {
    let first = || db.clusters().first_file(file.path(db).as_system_path()?);
    Cluster(first().and_then(|path| system_path_to_file(db, path).ok()))
}

/// The catalog's words only spare files the parser. The summary decides.
#[salsa::tracked(returns(deref))]
fn users(db: &dyn Db, cluster: Cluster, word: Word) -> Vec<(File, Uses)> {
    let _unbilled = Unbilled::start();
    let member = cluster.0.and_then(|file| file.path(db).as_system_path());
    let candidates = db.clusters().candidates(member, word).into_iter();
    let confirmed = candidates.filter_map(|path| {
        let file = system_path_to_file(db, path).ok()?;
        let uses = all_uses(IndexedFile::new(db, file).fingerprint().mentions_of(word));
        (!uses.is_empty()).then_some((file, uses))
    });
    confirmed.collect()
}
