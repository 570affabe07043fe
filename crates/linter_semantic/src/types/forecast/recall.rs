//! The forecasts that were made for the file at hand. Many rules ask about the same values.
//!
//! They are not the database's to keep: there is one for most expressions, of no use afterwards.

use std::cell::RefCell;

use ruff_text_size::TextRange;
use rustc_hash::FxHashMap;
use salsa::plumbing::{AsId, FromId};
use ty_python_core::definition::Definition;

use super::Shape;
use crate::names::Binding;
use crate::{Db, File};

type Forecasts = FxHashMap<Subject, Option<Vec<Kept>>>;

thread_local! {
    static FORECASTS: RefCell<Option<Forecasts>> = const { RefCell::new(None) };
}

/// Runs `work`, in which no forecast is made twice. It must keep to one state of one database.
pub fn sharing_forecasts<R>(work: impl FnOnce() -> R) -> R {
    struct Restore(Option<Forecasts>);

    impl Drop for Restore {
        fn drop(&mut self) {
            FORECASTS.set(self.0.take());
        }
    }

    let _outer = Restore(FORECASTS.replace(Some(Forecasts::default())));
    work()
}

/// What a forecast is of.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Subject {
    Expression(File, TextRange),
    /// What tests and assignments add to the expression.
    Narrowings(File, TextRange),
    Binding(salsa::Id),
}

impl Subject {
    pub(super) fn of(binding: Binding<'_>) -> Self {
        Self::Binding(binding.definition.as_id())
    }

    pub(super) fn recall(self, db: &dyn Db) -> Option<Option<Vec<Shape<'_>>>> {
        FORECASTS.with_borrow(|all| {
            let kept = all.as_ref()?.get(&self)?.as_ref();
            Some(kept.and_then(|it| it.iter().map(|it| it.restore(db)).collect()))
        })
    }

    pub(super) fn keep(self, shapes: Option<&[Shape<'_>]>) {
        FORECASTS.with_borrow_mut(|all| {
            if let Some(all) = all {
                all.insert(self, shapes.map(|it| it.iter().map(Kept::of).collect()));
            }
        });
    }
}

/// A [`Shape`] that does not borrow the database.
#[derive(Clone, Copy)]
enum Kept {
    Untyped,
    None,
    Instance(salsa::Id),
    Class(salsa::Id),
    Function(salsa::Id),
    Coroutine(salsa::Id),
}

impl Kept {
    fn of(shape: &Shape<'_>) -> Self {
        let id = |it: Binding<'_>| it.definition.as_id();
        match shape {
            Shape::Untyped => Self::Untyped,
            Shape::None => Self::None,
            Shape::Instance(it) => Self::Instance(id(it.binding())),
            Shape::Class(it) => Self::Class(id(it.binding())),
            Shape::Function(it) => Self::Function(id(it.binding())),
            Shape::Coroutine(it) => Self::Coroutine(id(it.binding())),
        }
    }

    fn restore(self, db: &dyn Db) -> Option<Shape<'_>> {
        let binding = |id| Binding::new(db, Definition::from_id(id));
        match self {
            Self::Untyped => Some(Shape::Untyped),
            Self::None => Some(Shape::None),
            Self::Instance(id) => binding(id).as_class().map(Shape::Instance),
            Self::Class(id) => binding(id).as_class().map(Shape::Class),
            Self::Function(id) => binding(id).as_function().map(Shape::Function),
            Self::Coroutine(id) => binding(id).as_function().map(Shape::Coroutine),
        }
    }
}
