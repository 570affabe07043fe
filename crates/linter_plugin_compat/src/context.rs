//! `Context`.

use std::marker::PhantomData;
use std::sync::Mutex;

use linter_plugin::ast::{AnyNodeRef, ExprRef, StmtFunctionDef, StmtRef};
use linter_plugin::facts::Facts;
use linter_plugin::types::Type;
use linter_plugin::{Context, Editor, FileRange, Finding, Module, OptionsError, Ranged};

fn context<'a, Node: Ranged>() {
    let _: fn(&Context<'a>) -> Editor<'a> = Context::editor;
    let _: fn(&Context<'a>, Node) -> Option<&'a StmtFunctionDef> = Context::enclosing_function;
    let _: fn(&Context<'a>) -> Facts<'a> = Context::facts;
    let _: fn(&Context<'a>) -> Module<'a> = Context::module;
    let _: fn(&Context<'a>) -> Option<AnyNodeRef<'a>> = Context::parent;
    let _: fn(&Context<'a>, Node) -> FileRange = Context::place;
    let _: fn(&Context<'a>, Node) -> String = Context::quote;
    let _: fn(&Context<'a>, Finding) = Context::report;
    let _: fn(&Context<'a>) -> Option<StmtRef<'a>> = Context::statement;
    let _: for<'s> fn(&'s Context<'a>, Node) -> &'s str = Context::text;

    fn ancestors<'a>(context: &Context<'a>) -> impl Iterator<Item = AnyNodeRef<'a>> + Clone {
        Context::ancestors(context)
    }
    fn type_of<'a, 'ast>(context: &Context<'a>, expr: impl Into<ExprRef<'ast>>) -> Type<'a> {
        Context::type_of(context, expr)
    }
}

/// Options need only be `Deserialize` and `Default`. These are not `Clone`, `Send` or `'static`.
fn options<'a, 'o>() {
    type Bare<'o> = Mutex<PhantomData<*const &'o ()>>;
    let _: fn(&Context<'a>, &str) -> Result<Bare<'o>, OptionsError> = Context::options;
}
