//! What can be told of an `if` without running it.

use std::cmp::Ordering;

use ruff_python_ast::{CmpOp, Expr, PythonVersion};

use crate::syntax::{last_name, string_value};

/// What is known of the test of an `if`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Condition {
    /// It has this value on the target version and on every later one.
    Known(bool),
    /// It has this value for a type checker, and the other at run time.
    TypeChecking(bool),
    /// `__name__ == "__main__"`.
    Main,
    Unknown,
}

impl Condition {
    pub fn of(test: &Expr, oldest: PythonVersion) -> Self {
        match test {
            Expr::BooleanLiteral(literal) if literal.value => Self::Known(true),
            // `if False` is the old spelling of `if TYPE_CHECKING`.
            Expr::BooleanLiteral(_) => Self::TypeChecking(true),
            Expr::UnaryOp(not) if not.op.is_not() => match Self::of(&not.operand, oldest) {
                Self::Known(value) => Self::Known(!value),
                Self::TypeChecking(value) => Self::TypeChecking(!value),
                Self::Main | Self::Unknown => Self::Unknown,
            },
            Expr::Compare(compare) => match (&*compare.ops, &*compare.comparators) {
                ([CmpOp::Eq], [right])
                    if is_main_test(&compare.left, right) || is_main_test(right, &compare.left) =>
                {
                    Self::Main
                }
                ([op], [right]) => version_test(&compare.left, *op, right, oldest)
                    .map_or(Self::Unknown, Self::Known),
                _ => Self::Unknown,
            },
            _ if matches!(last_name(test), Some("TYPE_CHECKING" | "MYPY")) => {
                Self::TypeChecking(true)
            }
            _ => Self::Unknown,
        }
    }
}

fn version_test(left: &Expr, op: CmpOp, right: &Expr, oldest: PythonVersion) -> Option<bool> {
    let left = left.as_subscript_expr().map_or(left, |slice| &slice.value);
    last_name(left).filter(|name| *name == "version_info")?;
    let number = |expr: &Expr| expr.as_number_literal_expr()?.value.as_int()?.as_u8();
    let parts = right.as_tuple_expr()?.iter().map(number);
    let bound = parts.collect::<Option<Vec<_>>>()?;
    match (op, [oldest.major, oldest.minor, 0].as_slice().cmp(&bound)) {
        (_, Ordering::Less) => None,
        (CmpOp::GtE, _) => Some(true),
        (CmpOp::Lt, _) => Some(false),
        _ => None,
    }
}

fn is_main_test(name: &Expr, text: &Expr) -> bool {
    name.as_name_expr()
        .is_some_and(|name| name.id == "__name__")
        && string_value(text) == Some("__main__")
}
