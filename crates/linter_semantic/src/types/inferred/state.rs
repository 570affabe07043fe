//! One question about a type, with its limits and what its answer rests on.

use std::cell::{Cell, RefCell};

use linter_index::Limit;
use ruff_db::files::{File, FileRange};
use ruff_python_ast::name::Name;
use ruff_text_size::TextRange;
use rustc_hash::FxHashSet;

use crate::mode::{Mode, Purpose};
use crate::module::Module;
use crate::types::tree::{Kind, Type};

/// It bounds what a run on one file infers of others, and ends recursion.
pub(super) static DEPTH: Limit = Limit {
    most: 3,
    of: "functions and attributes that a value is followed through",
};

/// In a loop, `x = x.next` leads back to itself.
static STEPS: Limit = Limit {
    most: 48,
    of: "expressions that a value is followed through in one function",
};

/// A longer union tells a rule no more than an unknown type does.
static MEMBERS: Limit = Limit {
    most: 8,
    of: "members of an inferred union",
};

thread_local! {
    static LAST_WITNESS: RefCell<Option<Witness>> = const { RefCell::new(None) };
    /// Many rules ask about the same expression, and of most nothing can be told.
    static DEAD_ENDS: RefCell<FxHashSet<(File, TextRange)>> = RefCell::default();
}

/// The argument that a parameter's type was taken from.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Witness {
    pub place: FileRange,
    pub parameter: Name,
    /// Its type, as displayed.
    pub passed: String,
    /// Where the calls pass several types: for each, the number of a call that passes it.
    pub variants: Vec<u8>,
}

/// The first caller that a type has rested on, on this thread, since [`take_witness`].
pub fn witness() -> Option<Witness> {
    LAST_WITNESS.with_borrow(Clone::clone)
}

pub fn take_witness() -> Option<Witness> {
    LAST_WITNESS.take()
}

pub(in crate::types) fn forget_dead_ends() {
    DEAD_ENDS.with_borrow_mut(FxHashSet::clear);
}

pub(in crate::types) fn note(witness: Witness) {
    LAST_WITNESS.with_borrow_mut(|last| _ = last.get_or_insert(witness));
}

pub(in crate::types) struct Inference {
    pub(super) mode: Mode,
    /// How many functions and attributes the question has led through.
    pub(super) depth: usize,
    steps: Cell<usize>,
    pub(super) witnesses: RefCell<Vec<Witness>>,
}

impl Inference {
    pub(in crate::types) fn new(mode: Mode, depth: usize) -> Self {
        Self {
            mode,
            depth,
            steps: Cell::new(0),
            witnesses: RefCell::default(),
        }
    }

    /// What `derive` gives for the expression at `range`, unless it is known to give nothing.
    pub(super) fn unless_dead_end<T>(
        &self,
        module: Module<'_>,
        range: TextRange,
        derive: impl FnOnce() -> Option<T>,
    ) -> Option<T> {
        if self.depth > 0 || self.mode.purpose != Purpose::Screening || self.mode.call.is_some() {
            return derive();
        }
        let key = (module.file(), range);
        if DEAD_ENDS.with_borrow(|known| known.contains(&key)) {
            return None;
        }
        let found = derive();
        if found.is_none() {
            DEAD_ENDS.with_borrow_mut(|known| known.insert(key));
        }
        found
    }

    /// For another value of the same function or class, which gets steps of its own.
    pub(super) fn restart(&self) {
        self.steps.set(0);
    }

    pub(super) fn may_step(&self, module: Module<'_>) -> bool {
        self.steps.set(self.steps.get() + 1);
        self.steps.get() <= STEPS.most + 1 && STEPS.allows(self.steps.get(), module.path())
    }
}

impl<'db> Type<'db> {
    /// Whether it or one of its members is unknown, whatever its type variables are bound to.
    pub(super) fn has_gap(&self) -> bool {
        (self.members().iter()).any(|member| matches!(member.kind(), Kind::Unknown))
    }

    /// Itself, if it tells something.
    pub(super) fn known(self) -> Option<Self> {
        (!self.has_gap() && !self.is_never()).then_some(self)
    }

    /// The union of `types`, if all are known.
    pub(super) fn join(
        module: Module<'db>,
        types: impl IntoIterator<Item = Option<Self>>,
    ) -> Option<Self> {
        let types = types.into_iter().map(|it| it.filter(|it| !it.has_gap()));
        let union = Self::union(module, types.collect::<Option<Vec<_>>>()?);
        let is_long = union.members().len() > MEMBERS.most;
        let union = if is_long { union.widened() } else { union };
        (union.known()).filter(|union| MEMBERS.allows(union.members().len(), module.path()))
    }

    /// An instance of the named class.
    pub(super) fn generic(module: Module<'db>, class: &str, arguments: Vec<Self>) -> Option<Self> {
        let class = module.class_named(class)?;
        Some(Self::new(module, Kind::Instance { class, arguments }))
    }
}
