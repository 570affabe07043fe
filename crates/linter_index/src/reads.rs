//! Records what a piece of work reads of the project, so that the cache can tell which edits bear on it.
//!
//! Salsa knows this too, but only within one process. A memoised query does not run again, so it
//! keeps its own reads and adds them to each caller's: see [`Recorded`].

use std::cell::RefCell;
use std::sync::Arc;

use linter_source::File;
use linter_source::catalog::Word;
use rustc_hash::FxHashSet;

use crate::limit::Limit;

thread_local! {
    /// A frame for each piece of work that is being recorded, the innermost last.
    static FRAMES: RefCell<Vec<Frame>> = const { RefCell::new(Vec::new()) };
}

/// One question that was asked of the project.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Read {
    /// All of a file's text, with its comments and positions.
    Text(File),
    /// The code of a file outside the bodies of its functions.
    Outline(File),
    /// The body of a file's outermost function with this number, counted from 1.
    Body(File, u32),
    /// Types in a file, which depend on its interface and on those of all that it imports.
    Types(File),
    /// Where in a file a word is mentioned, and how.
    Mentions(File, Word),
    /// Which files mention a word, and how.
    Search(Word),
}

impl Read {
    /// The file that it is about. A search is about all.
    pub fn file(self) -> Option<File> {
        match self {
            Self::Text(file)
            | Self::Outline(file)
            | Self::Body(file, _)
            | Self::Types(file)
            | Self::Mentions(file, _) => Some(file),
            Self::Search(_) => None,
        }
    }

    pub fn record(self) {
        FRAMES.with_borrow_mut(|frames| {
            if let Some(frame) = frames.last_mut() {
                frame.own.insert(self);
            }
        });
    }
}

#[derive(Default)]
struct Frame {
    own: FxHashSet<Read>,
    inherited: Vec<Reads>,
    limit: Option<&'static Limit>,
}

/// What some work read, itself or through memoised queries.
#[derive(Clone, Default)]
pub struct Reads(Arc<Node>);

#[derive(Default)]
struct Node {
    own: Box<[Read]>,
    inherited: Box<[Reads]>,
    limit: Option<&'static Limit>,
    conclusion: Option<Conclusion>,
}

/// What some reads led to. After an edit in a function's body the question can be asked again, and
/// if the answer is the same, nothing has changed for those who asked it.
#[derive(Debug, PartialEq, Eq)]
pub struct Conclusion {
    /// The file that the question is about.
    pub file: File,
    /// The question, in words that hold in another run.
    pub question: String,
    /// A hash of the answer.
    pub answer: u64,
}

impl Reads {
    /// The result of `work`, and what it read on this thread. Work around it does not get those.
    pub fn of<R>(work: impl FnOnce() -> R) -> (R, Self) {
        /// Takes the frame away when `work` unwinds too.
        struct Truncate(usize);
        impl Drop for Truncate {
            fn drop(&mut self) {
                FRAMES.with_borrow_mut(|frames| frames.truncate(self.0));
            }
        }
        let _truncate = FRAMES.with_borrow_mut(|frames| {
            frames.push(Frame::default());
            Truncate(frames.len() - 1)
        });
        let result = work();
        let mut frame = FRAMES.with_borrow_mut(Vec::pop).unwrap_or_default();
        frame.inherited.sort_unstable_by_key(Self::address);
        frame.inherited.dedup_by_key(|reads| reads.address());
        let node = Node {
            own: frame.own.into_iter().collect(),
            inherited: frame.inherited.into(),
            limit: frame.limit,
            conclusion: None,
        };
        (result, Self(Arc::new(node)))
    }

    /// Adds these to the reads of the work that is being recorded.
    pub fn replay(&self) {
        FRAMES.with_borrow_mut(|frames| {
            let Some(frame) = frames.last_mut() else {
                return;
            };
            frame.limit = frame.limit.or(self.0.limit);
            let is_empty = self.0.own.is_empty() && self.0.inherited.is_empty();
            if !is_empty && frame.inherited.last().map(Self::address) != Some(self.address()) {
                frame.inherited.push(self.clone());
            }
        });
    }

    /// The first limit at which the work gave something up.
    pub fn limit_reached(&self) -> Option<&'static Limit> {
        self.0.limit
    }

    pub fn to_set(&self) -> FxHashSet<Read> {
        let (mut all, mut seen) = (FxHashSet::default(), FxHashSet::default());
        let mut pending = vec![self];
        while let Some(Self(node)) = pending.pop() {
            all.extend(&node.own);
            pending.extend((node.inherited.iter()).filter(|reads| seen.insert(reads.address())));
        }
        all
    }

    /// These reads, which led to `conclusion` and are of no other use.
    #[must_use]
    pub fn concluded(self, conclusion: Conclusion) -> Self {
        // Those who get the answer go on to look into its classes.
        let types = self.to_set().into_iter();
        Self(Arc::new(Node {
            own: types
                .filter(|read| matches!(read, Read::Types(_)))
                .collect(),
            limit: self.0.limit,
            inherited: [self].into(),
            conclusion: Some(conclusion),
        }))
    }

    /// Like [`Self::to_set`], with conclusions about other files than `own` in place of their reads.
    pub fn abridged(&self, own: Option<File>) -> (FxHashSet<Read>, Vec<(&Conclusion, &Self)>) {
        let (mut all, mut seen) = (FxHashSet::default(), FxHashSet::default());
        let (mut pending, mut conclusions) = (vec![self], Vec::new());
        while let Some(reads @ Self(node)) = pending.pop() {
            all.extend(&node.own);
            match node.conclusion.as_ref().filter(|it| Some(it.file) != own) {
                Some(conclusion) => conclusions.push((conclusion, reads)),
                None => {
                    pending.extend((node.inherited.iter()).filter(|it| seen.insert(it.address())))
                }
            }
        }
        (all, conclusions)
    }

    fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl Limit {
    /// Takes note that an analysis stopped here, so that its answer may lack something.
    pub fn give_up(&'static self, subject: impl std::fmt::Display) {
        self.log(subject);
        FRAMES.with_borrow_mut(|frames| {
            if let Some(frame) = frames.last_mut() {
                frame.limit.get_or_insert(self);
            }
        });
    }
}

/// The value of a memoised query, with what was read for it.
pub struct Recorded<T> {
    value: T,
    reads: Reads,
}

impl<T> Recorded<T> {
    pub fn of(work: impl FnOnce() -> T) -> Self {
        let (value, reads) = Reads::of(work);
        Self { value, reads }
    }

    /// See [`Reads::concluded`].
    #[must_use]
    pub fn concluded(self, conclusion: Conclusion) -> Self {
        let reads = self.reads.concluded(conclusion);
        Self { reads, ..self }
    }

    /// The value. Its reads become the caller's too.
    pub fn replay(&self) -> &T {
        self.reads.replay();
        &self.value
    }
}

/// Only a database's first state is cached, so the reads need not follow later edits.
impl<T: PartialEq> PartialEq for Recorded<T> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value && self.reads.0.limit == other.reads.0.limit
    }
}

/// Makes a function a memoised query that keeps its reads. Callers get a reference to its result.
///
/// Use it in place of `#[salsa::tracked]` for whatever looks at a file through the index.
#[macro_export]
macro_rules! query {
    (
        $(#[$attribute:meta])*
        $visibility:vis fn $name:ident($db:ident: &dyn Db, $($key:ident: $type:ty),+ $(,)?) -> $result:ty
        $body:block
    ) => {
        $(#[$attribute])*
        $visibility fn $name($db: &dyn Db, $($key: $type),+) -> &$result {
            fn compute($db: &dyn Db, $($key: $type),+) -> $result $body
            // Salsa interns a key only if it has several parts.
            #[salsa::tracked(returns(ref))]
            fn memoized(db: &dyn Db, key: ($($type,)+), _: ()) -> $crate::Recorded<$result> {
                let ($($key,)+) = key;
                $crate::Recorded::of(|| compute(db, $($key),+))
            }
            memoized($db, ($($key,)+), ()).replay()
        }
    };
}
