//! `names`.

use std::fmt::Debug;
use std::hash::Hash;
use std::ops::{BitOr, Deref};

use linter_plugin::ast::{AnyNodeRef, Expr, Stmt};
use linter_plugin::names::{
    Binding, BindingKind, Exits, Head, Paths, Scope, ScopeKind, Symbol, Syntax,
    subscript_arguments, suite_holding,
};
use linter_plugin::types::{Class, Function, Type};
use linter_plugin::{FileRange, Module, Ranged, TextRange};

use crate::assertions::{PlainData, implements, is};

fn binding<'db>() {
    implements!(Binding<'db>: Copy + Debug + Eq + Hash + Ranged);
    let _: fn(Binding<'db>) -> Option<Syntax<Expr>> = Binding::aliased;
    let _: fn(Binding<'db>) -> Option<Syntax<Expr>> = Binding::annotation;
    let _: fn(Binding<'db>) -> Option<Class<'db>> = Binding::as_class;
    let _: fn(Binding<'db>) -> Option<Function<'db>> = Binding::as_function;
    let _: fn(Binding<'db>) -> Option<Type<'db>> = Binding::declared_type;
    let _: fn(Binding<'db>, &str) -> bool = Binding::is;
    let _: fn(Binding<'db>) -> bool = Binding::is_augmented_assignment;
    let _: fn(Binding<'db>) -> bool = Binding::is_from_nested_scope;
    let _: fn(Binding<'db>) -> bool = Binding::is_receiver;
    let _: fn(Binding<'db>) -> bool = Binding::is_type_checking_only;
    let _: fn(Binding<'db>) -> BindingKind = Binding::kind;
    let _: fn(Binding<'db>) -> Module<'db> = Binding::module;
    let _: fn(Binding<'db>) -> &'db str = Binding::name;
    let _: fn(Binding<'db>) -> FileRange = Binding::place;
    let _: fn(Binding<'db>) -> String = Binding::qualified_name;
    let _: fn(Binding<'db>) -> Vec<Symbol<'db>> = Binding::resolve;
    let _: fn(Binding<'db>) -> Scope<'db> = Binding::scope;
    let _: fn(Binding<'db>) -> Option<Syntax<Expr>> = Binding::value;
}

fn binding_kind(binding_kind: BindingKind) {
    implements!(BindingKind: Copy + Debug + Eq + PlainData);
    match binding_kind {
        BindingKind::Import
        | BindingKind::FromImport
        | BindingKind::Function
        | BindingKind::Class
        | BindingKind::Parameter
        | BindingKind::Assignment
        | BindingKind::Declaration
        | BindingKind::Other => {}
    }
}

fn exits(exits: Exits) {
    implements!(Exits: BitOr<Output = Exits> + Copy + Debug + Default + Eq + PlainData);
    let Exits {
        falls_through,
        breaks,
        continues,
    } = exits;
    is::<bool>(falls_through);
    is::<bool>(breaks);
    is::<bool>(continues);
}

fn head<'db>(head: Head<'db>) {
    implements!(Head<'db>: Clone);
    match head {
        Head::None => {}
        Head::Named(value) => is::<Symbol<'db>>(value),
    }
    let _: fn(&Head<'db>) -> Option<Class<'db>> = Head::class;
    let _: fn(&Head<'db>, &str) -> bool = Head::is;
    let _: fn(&Head<'db>) -> bool = Head::is_never;
}

fn paths<'db>() {
    let _: for<'s> fn(&'s Paths<'db>, TextRange) -> Vec<AnyNodeRef<'s>> = Paths::ancestors;
    let _: fn(&Paths<'db>, TextRange, TextRange) -> bool = Paths::can_follow;
    let _: for<'s> fn(&'s Paths<'db>, TextRange) -> Vec<AnyNodeRef<'s>> = Paths::loops_repeating;

    fn exits<'ast>(paths: &Paths<'_>, statements: impl IntoIterator<Item = &'ast Stmt>) -> Exits {
        Paths::exits(paths, statements)
    }
}

fn scope<'db>() {
    implements!(Scope<'db>: Copy + PartialEq);
    let _: fn(Scope<'db>, &str) -> Vec<Binding<'db>> = Scope::bindings;
    let _: fn(Scope<'db>, TextRange) -> bool = Scope::is_type_checking_only;
    let _: fn(Scope<'db>) -> ScopeKind = Scope::kind;
    let _: fn(Scope<'db>, &str) -> Vec<Binding<'db>> = Scope::lookup;
    let _: fn(Scope<'db>, &str) -> bool = Scope::mentions;
    let _: fn(Scope<'db>) -> Option<Binding<'db>> = Scope::owner;
    let _: fn(Scope<'db>, &Expr) -> Vec<Symbol<'db>> = Scope::resolve;

    fn ancestors<'db>(scope: Scope<'db>) -> impl Iterator<Item = Scope<'db>> {
        Scope::ancestors(scope)
    }
    fn names<'db>(scope: Scope<'db>) -> impl Iterator<Item = &'db str> {
        Scope::names(scope)
    }
}

fn symbol<'db>(symbol: Symbol<'db>) {
    implements!(Symbol<'db>: Clone);
    match symbol {
        Symbol::Unknown => {}
        Symbol::Defined(value) => is::<Binding<'db>>(value),
        Symbol::Imported { name, module } => is::<(String, Option<Module<'db>>)>((name, module)),
    }
    let _: fn(&Symbol<'db>) -> Option<Binding<'db>> = Symbol::binding;
    let _: fn(&Symbol<'db>, &str) -> bool = Symbol::is;
}

fn syntax() {
    implements!(Syntax<Expr>: Deref<Target = Expr> + PlainData);
}

fn functions() {
    let _: fn(&Expr) -> &[Expr] = subscript_arguments;
    let _: for<'ast> fn(AnyNodeRef<'ast>, TextRange) -> Option<&'ast [Stmt]> = suite_holding;
}

fn scope_kind(kind: ScopeKind) {
    implements!(ScopeKind: Copy + Debug + Eq + PlainData);
    match kind {
        ScopeKind::Module
        | ScopeKind::TypeParams
        | ScopeKind::Class
        | ScopeKind::Function
        | ScopeKind::Lambda
        | ScopeKind::Comprehension
        | ScopeKind::TypeAlias => {}
    }
    let _: fn(ScopeKind) -> bool = ScopeKind::is_class;
    let _: fn(ScopeKind) -> bool = ScopeKind::is_function_like;
    let _: fn(ScopeKind) -> bool = ScopeKind::is_module;
    let _: fn(ScopeKind) -> bool = ScopeKind::is_non_lambda_function;
}
