//! The types of one module's expressions, kept while its rules run. A dozen rules ask for each callee.

use std::cell::RefCell;

use ruff_python_ast::{ExprRef, HasNodeIndex};
use rustc_hash::FxHashMap;

use super::inferred::{Witness, forget_dead_ends, note, take_witness};
use super::tree::Type;
use crate::mode::{Basis, Mode, Purpose};
use crate::module::Module;

const WIDEST: Mode = Mode {
    basis: Basis::Callers,
    purpose: Purpose::Screening,
    call: None,
};

/// A type, with the caller that it rests on.
type Answer<'db> = (Type<'db>, Option<Box<Witness>>);

pub struct TypeTable<'db> {
    module: Module<'db>,
    /// By node index.
    known: RefCell<FxHashMap<u32, Answer<'db>>>,
}

impl<'db> TypeTable<'db> {
    pub fn new(module: Module<'db>) -> Self {
        // A check that was cancelled may have left these behind.
        take_witness();
        forget_dead_ends();
        Self {
            module,
            known: RefCell::default(),
        }
    }

    /// What [`Module::type_of`] gives in `mode`.
    pub fn type_of(&self, expr: ExprRef<'_>, mode: Mode) -> Type<'db> {
        let ask = |mode| self.module.in_mode(mode).type_of(expr);
        let is_screening = mode.basis != Basis::Checker && mode.with_basis(WIDEST.basis) == WIDEST;
        // What was parsed from a string has no index.
        let Some(index) = expr.node_index().load().as_u32().filter(|_| is_screening) else {
            return ask(mode);
        };
        let known = self.known.borrow().get(&index).cloned();
        let (found, witness) = known.unwrap_or_else(|| {
            let earlier = take_witness();
            let answer = (ask(WIDEST), take_witness().map(Box::new));
            earlier.into_iter().for_each(note);
            self.known.borrow_mut().insert(index, answer.clone());
            answer
        });
        match witness {
            Some(_) if mode.basis != Basis::Callers => return self.module.checked_type_of(expr),
            Some(witness) => note(*witness),
            None => {}
        }
        found
    }

    /// Is called between functions, so that the work on each records all that it reads.
    pub fn clear(&self) {
        self.known.borrow_mut().clear();
        forget_dead_ends();
    }
}
