//! Expressions, cut down to what names alone can follow.

use ruff_python_ast::Expr;
use ruff_python_ast::helpers::map_callable;
use ruff_python_ast::name::Name;
use serde::{Deserialize, Serialize};

use crate::syntax::{dotted, last_name};

/// `FastAPI().get` is `Attribute(Call(Path("FastAPI")), "get")`. Arguments are left out.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Term {
    /// Names tell nothing of it.
    #[default]
    Unknown,
    /// A name or a dotted name.
    Path(Name),
    Attribute(Box<Term>, Name),
    Call(Box<Term>),
    Subscript(Box<Term>),
    /// Any of these, as of `a or b`.
    Either(Box<[Term]>),
    /// `super()`.
    Super,
}

impl Term {
    pub(crate) fn of(expr: &Expr) -> Self {
        match expr {
            Expr::Name(name) => Self::Path(name.id.clone()),
            Expr::Attribute(attribute) => match dotted(expr) {
                Some(path) => Self::Path(path.into()),
                None => Self::of(&attribute.value)
                    .within(|owner| Self::Attribute(owner, attribute.attr.id.clone())),
            },
            // These give the function or value that they are given, or one that stands for it.
            Expr::Call(call) => match (last_name(&call.func), &*call.arguments.args) {
                (Some("partial"), [inner, ..]) | (Some("cast"), [_, inner]) => Self::of(inner),
                (_, [inner]) if !inner.is_literal_expr() && is_cache(&call.func) => Self::of(inner),
                (Some("super"), _) => Self::Super,
                _ => Self::of(&call.func).within(Self::Call),
            },
            Expr::Subscript(item) => Self::of(&item.value).within(Self::Subscript),
            Expr::If(choice) => {
                Self::either([&choice.body, &choice.orelse].map(|arm| Self::of(arm)))
            }
            Expr::BoolOp(choice) => Self::either(choice.values.iter().map(Self::of)),
            _ => Self::Unknown,
        }
    }

    /// The values that `annotation` admits: `Optional[App]` is taken as `App()`.
    pub(super) fn of_annotation(annotation: &Expr) -> Self {
        match annotation {
            Expr::BinOp(union) => {
                Self::either([&union.left, &union.right].map(|member| Self::of_annotation(member)))
            }
            Expr::Subscript(item)
                if matches!(
                    last_name(&item.value),
                    Some("Optional" | "Final" | "ClassVar")
                ) =>
            {
                Self::of_annotation(&item.slice)
            }
            Expr::StringLiteral(text) => Self::Path(text.value.to_str().into()).within(Self::Call),
            _ => Self::of(annotation).within(Self::Call),
        }
    }

    pub(super) fn either(choices: impl IntoIterator<Item = Self>) -> Self {
        let mut known: Vec<_> = choices
            .into_iter()
            .filter(|it| *it != Self::Unknown)
            .collect();
        match known.len() {
            0 | 1 => known.pop().unwrap_or_default(),
            _ => Self::Either(known.into()),
        }
    }

    fn within(self, outer: impl FnOnce(Box<Self>) -> Self) -> Self {
        match self {
            Self::Unknown => Self::Unknown,
            known => outer(Box::new(known)),
        }
    }
}

fn is_cache(callee: &Expr) -> bool {
    matches!(last_name(map_callable(callee)), Some("cache" | "lru_cache"))
}
