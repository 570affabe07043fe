//! What annotations name, with no type inferred.

use ruff_python_ast::Expr;
use ruff_python_ast::helpers::map_subscript;

use ty_python_core::definition::DefinitionKind;

use super::binding::Binding;
use super::scope::Scope;
use super::symbol::Symbol;
use super::syntax::Syntax;
use crate::module::Module;
use linter_index::syntax::unquote;

/// How many aliases one question follows.
const MAX_HOPS: usize = 5;

/// Forms that mean their first argument.
const WRAPPERS: &[&str] = &["typing.Annotated", "typing.Final", "typing.ClassVar"];

/// One member of an annotation's union, without its arguments: `list` for `list[int]`.
///
/// Unlike a type, heads keep a member that another covers, such as the `bool` of `bool | int`.
#[derive(Clone)]
pub enum Head<'db> {
    /// `None`.
    None,
    /// A class, a type variable or a special form such as `Never`.
    Named(Symbol<'db>),
}

impl<'db> Head<'db> {
    /// Whether it is what `qualified_name` names.
    pub fn is(&self, qualified_name: &str) -> bool {
        matches!(self, Self::Named(symbol) if symbol.is(qualified_name))
    }

    /// Whether it is `Never` or `NoReturn`.
    pub fn is_never(&self) -> bool {
        self.is("typing.Never") || self.is("typing.NoReturn")
    }
}

impl<'db> Module<'db> {
    /// The members of an annotation of this module, through unions, strings and aliases.
    pub fn heads(self, annotation: &Expr) -> Vec<Head<'db>> {
        let mut heads = Vec::new();
        let scope = self.scope_of(annotation).unwrap_or(self.global_scope());
        scope.collect_heads(annotation, 0, &mut heads);
        heads
    }
}

impl<'db> Binding<'db> {
    /// What a type alias stands for, in any of its spellings.
    pub fn aliased(self) -> Option<Syntax<Expr>> {
        match self.details() {
            DefinitionKind::TypeAlias(it) => self.expression(|tree| Some(&it.node(tree).value)),
            _ => self.value().filter(|it| !it.is_call_expr()),
        }
    }
}

impl<'db> Scope<'db> {
    fn collect_heads(self, annotation: &Expr, hops: usize, heads: &mut Vec<Head<'db>>) {
        match annotation {
            _ if hops > MAX_HOPS => heads.push(Head::Named(Symbol::Unknown)),
            Expr::NoneLiteral(_) => heads.push(Head::None),
            Expr::BinOp(it) => {
                self.collect_heads(&it.left, hops, heads);
                self.collect_heads(&it.right, hops, heads);
            }
            Expr::StringLiteral(it) => match unquote(it.value.to_str()) {
                Some(quoted) => self.collect_heads(&quoted, hops + 1, heads),
                None => heads.push(Head::Named(Symbol::Unknown)),
            },
            _ => self.collect_named(annotation, hops, heads),
        }
    }

    fn collect_named(self, annotation: &Expr, hops: usize, heads: &mut Vec<Head<'db>>) {
        let symbols = self.resolve(map_subscript(annotation));
        let is = |name: &str| symbols.iter().any(|it| it.is(name));
        let arguments = subscript_arguments(annotation);
        if is("typing.Optional") {
            heads.push(Head::None);
        }
        let members = if is("typing.Optional") || is("typing.Union") {
            arguments
        } else if WRAPPERS.iter().copied().any(is) && !arguments.is_empty() {
            &arguments[..1]
        } else {
            for symbol in &symbols {
                let alias = symbol.binding().and_then(|it| Some((it, it.aliased()?)));
                match alias.filter(|(it, _)| it.module.name() != Some("typing")) {
                    Some((alias, value)) => alias.scope().collect_heads(&value, hops + 1, heads),
                    None => heads.push(Head::Named(symbol.clone())),
                }
            }
            return;
        };
        for member in members {
            self.collect_heads(member, hops, heads);
        }
    }
}

/// What stands between the brackets of `X[A, B]`. Any other expression has no arguments.
pub fn subscript_arguments(annotation: &Expr) -> &[Expr] {
    match annotation.as_subscript_expr().map(|it| &*it.slice) {
        Some(Expr::Tuple(tuple)) => &tuple.elts,
        Some(only) => std::slice::from_ref(only),
        None => &[],
    }
}
