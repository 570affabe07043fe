//! What results have concluded from the bodies of other files' functions, such as what one returns.
//! Most edits in a body leave that as it was, and so spare the function's callers a check.

use linter_index::{Conclusion, Reads};
use linter_semantic::Module;
use linter_source::{Database, Db};
use serde::{Deserialize, Serialize};

use super::anchors::Anchors;
use super::keys::{FileKey, Key, KeySet};

#[derive(Serialize, Deserialize)]
pub(super) struct StoredConclusion {
    /// The file's packed path, a line break, and the question.
    subject: String,
    answer: u64,
    pub(super) reads: KeySet,
}

impl StoredConclusion {
    pub(super) fn new(
        db: &dyn Db,
        anchors: &Anchors,
        conclusion: &Conclusion,
        reads: &Reads,
    ) -> Self {
        let path = anchors.pack(conclusion.file.path(db).as_str().as_ref());
        Self {
            subject: format!("{path}\n{}", conclusion.question),
            answer: conclusion.answer,
            reads: KeySet::of(db, reads.to_set()),
        }
    }

    pub(super) fn key(db: &dyn Db, conclusion: &Conclusion) -> Option<Key> {
        Some(FileKey::of(db, conclusion.file)?.conclusion(&conclusion.question))
    }

    /// What the question takes now, if it has the same answer.
    pub(super) fn confirm(&self, db: &Database, anchors: &Anchors) -> Option<KeySet> {
        let ask = || {
            let (path, question) = self.subject.rsplit_once('\n')?;
            let module = Module::at(db, anchors.unpack(path))?;
            let (_, reads) = Reads::of(|| module.ask_again(question));
            let (_, conclusions) = reads.abridged(None);
            let [(now, reads)] = conclusions[..] else {
                return None;
            };
            (now.answer == self.answer).then(|| KeySet::of(db, reads.to_set()))
        };
        db.budget().spend(ask).ok()?
    }
}
