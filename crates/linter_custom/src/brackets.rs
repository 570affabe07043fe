//! Says whether an expression needs brackets in the place of another.

use linter_plugin::Ranged;
use linter_plugin::ast::token::{Tokens, parenthesized_range};
use linter_plugin::ast::{AnyNodeRef, Expr, ExprRef, OperatorPrecedence as Precedence};

/// What a place takes without brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slot {
    /// It has brackets of its own.
    Enclosed,
    OnlyArgument,
    /// Between the brackets of a subscript.
    Index,
    /// Before a `.`, where `1` would become a float.
    Receiver,
    /// After the brace of an f-string, where `{` would make an escape.
    Field,
    AtLeast(Precedence),
    Above(Precedence),
}

impl Slot {
    pub(crate) const LOOSE: Self = Self::AtLeast(Precedence::Lambda);

    /// The place of `expr`, which lies directly in `parent`.
    pub(crate) fn of(expr: ExprRef<'_>, parent: AnyNodeRef<'_>, tokens: &Tokens) -> Self {
        if parenthesized_range(expr, parent, tokens).is_some() {
            return Self::Enclosed;
        }
        let is = |other: &Expr| other.range() == expr.range();
        match parent {
            AnyNodeRef::ExprAttribute(_) => Self::Receiver,
            AnyNodeRef::ExprSubscript(subscript) if is(&subscript.slice) => Self::Index,
            AnyNodeRef::ExprSubscript(_) | AnyNodeRef::ExprCall(_) | AnyNodeRef::ExprAwait(_) => {
                Self::AtLeast(Precedence::CallAttribute)
            }
            AnyNodeRef::Arguments(arguments) if arguments.len() == 1 => Self::OnlyArgument,
            AnyNodeRef::ExprUnaryOp(operation) => Self::AtLeast(ExprRef::from(operation).into()),
            AnyNodeRef::ExprBinOp(operation) => {
                let own = Precedence::from(operation.op);
                if is(&operation.left) == own.is_right_associative() {
                    Self::Above(own)
                } else {
                    Self::AtLeast(own)
                }
            }
            AnyNodeRef::ExprBoolOp(operation) => Self::Above(operation.op.into()),
            AnyNodeRef::ExprCompare(_) | AnyNodeRef::ExprStarred(_) => {
                Self::AtLeast(Precedence::BitOr)
            }
            AnyNodeRef::ExprDict(dict)
                if (dict.items.iter()).any(|item| item.key.is_none() && is(&item.value)) =>
            {
                Self::AtLeast(Precedence::BitOr)
            }
            AnyNodeRef::ExprIf(choice) if is(&choice.orelse) => Self::LOOSE,
            AnyNodeRef::ExprIf(_) | AnyNodeRef::Comprehension(_) => Self::AtLeast(Precedence::Or),
            AnyNodeRef::InterpolatedElement(_) => Self::Field,
            _ => Self::LOOSE,
        }
    }

    /// `text`, which spells `expr`, as it must be written here.
    pub(crate) fn fit(self, expr: &Expr, text: &str) -> String {
        let precedence = expr.precedence();
        let needs_brackets = match (self, expr) {
            (Self::Enclosed, _) => false,
            (_, Expr::Tuple(tuple)) => !tuple.parenthesized && self != Self::Index,
            (_, Expr::Generator(it)) => !it.parenthesized && self != Self::OnlyArgument,
            (Self::OnlyArgument | Self::Index, _) => precedence < Precedence::Lambda,
            (Self::Receiver, _) => {
                precedence < Precedence::CallAttribute || expr.is_number_literal_expr()
            }
            (Self::Field, _) => precedence <= Precedence::Lambda || text.starts_with('{'),
            (Self::AtLeast(least), _) => precedence < least,
            (Self::Above(bound), _) => precedence <= bound,
        };
        if needs_brackets {
            format!("({text})")
        } else {
            text.to_owned()
        }
    }
}
