//! Which of the equal spellings of a type the project prefers.

use itertools::Itertools;
use linter_index::syntax::{each_nested_statement, each_part, last_name, signature};
use linter_semantic::Module;
use linter_semantic::names::BindingKind;
use ruff_python_ast::{Expr, Stmt};

/// How many of the modules that it imports from speak for a module with no annotations of its own.
const NEIGHBOURS: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Style {
    /// `Optional[int]` for `int | None`.
    pub(super) names_unions: bool,
    /// `List[int]` for `list[int]`.
    pub(super) uses_typing_aliases: bool,
}

impl Style {
    pub(super) fn of(module: Module<'_>) -> Self {
        let mut votes = Votes::default();
        votes.count(module);
        if votes == Votes::default() {
            let scope = module.global_scope();
            let globals = scope.names().flat_map(|name| scope.bindings(name));
            let imports = globals.filter(|it| it.kind() == BindingKind::FromImport);
            let homes = imports.filter_map(|it| Some(it.resolve().first()?.binding()?.module()));
            let homes = homes.filter(|it| it.is_first_party()).unique();
            homes.take(NEIGHBOURS).for_each(|home| votes.count(home));
        }
        // A project that has shown only one of its habits most likely has the other too.
        let prefers_old = |own: isize, other: isize| if own == 0 { other > 0 } else { own > 0 };
        Self {
            names_unions: prefers_old(votes.unions, votes.generics),
            uses_typing_aliases: votes.generics > 0,
        }
    }
}

/// How many more annotations have the old spelling than the new one.
#[derive(Default, PartialEq)]
struct Votes {
    unions: isize,
    generics: isize,
}

impl Votes {
    fn count(&mut self, module: Module<'_>) {
        let parsed = module.parsed();
        each_nested_statement(parsed.suite(), &mut |statement| match statement {
            Stmt::FunctionDef(function) => signature(function).for_each(|it| self.add(it)),
            Stmt::AnnAssign(assignment) => self.add(&assignment.annotation),
            _ => {}
        });
    }

    fn add(&mut self, annotation: &Expr) {
        each_part(annotation, |part| match part {
            Expr::BinOp(_) => self.unions -= 1,
            Expr::Subscript(it) => match last_name(&it.value) {
                Some("Optional" | "Union") => self.unions += 1,
                Some("List" | "Dict" | "Set" | "Tuple" | "Type") => self.generics += 1,
                Some("list" | "dict" | "set" | "tuple" | "type") => self.generics -= 1,
                _ => {}
            },
            _ => {}
        });
    }
}
