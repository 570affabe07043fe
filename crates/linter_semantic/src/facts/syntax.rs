//! Small questions about syntax that several facts ask.

use std::cmp::Ordering;

use ruff_python_ast::find_node::covering_node;
use ruff_python_ast::name::UnqualifiedName;
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{AnyNodeRef, CmpOp, Expr, ModModule, PythonVersion, Stmt};
use ruff_text_size::{Ranged, TextRange};

use super::imports::ImportPath;

/// The text of `a` or `a.b.c`.
pub fn dotted(expr: &Expr) -> Option<String> {
    UnqualifiedName::from_expr(expr).map(|name| name.segments().join("."))
}

/// The `c` of `c` or `anything.c`.
pub fn last_name(expr: &Expr) -> Option<&str> {
    match expr {
        Expr::Name(name) => Some(&name.id),
        Expr::Attribute(attribute) => Some(&attribute.attr),
        _ => None,
    }
}

pub fn string_value(expr: &Expr) -> Option<&str> {
    Some(expr.as_string_literal_expr()?.value.to_str())
}

/// The nodes that cover `range`, from the smallest out to the module.
pub fn covering(syntax: &ModModule, range: TextRange) -> Vec<AnyNodeRef<'_>> {
    if !syntax.range().contains_range(range) {
        return Vec::new();
    }
    covering_node(syntax.into(), range).ancestors().collect()
}

/// Calls `each` with every expression in `body`, outer ones first.
pub fn each_expression<'a>(body: &'a [Stmt], each: impl FnMut(&'a Expr)) {
    Expressions(each).visit_body(body);
}

/// Calls `each` with `expr` and every expression in it, outer ones first.
pub fn each_part<'a>(expr: &'a Expr, each: impl FnMut(&'a Expr)) {
    Expressions(each).visit_expr(expr);
}

struct Expressions<F>(F);

impl<'a, F: FnMut(&'a Expr)> Visitor<'a> for Expressions<F> {
    fn visit_expr(&mut self, expr: &'a Expr) {
        (self.0)(expr);
        visitor::walk_expr(self, expr);
    }
}

/// The module that `import_module("a.b")` or `sys.modules["a.b"]` gives.
pub(crate) fn imported_by_call(expr: &Expr) -> Option<ImportPath> {
    let (importer, name) = match expr {
        Expr::Call(call) => (&call.func, call.arguments.args.first()?),
        Expr::Subscript(item) => (&item.value, &*item.slice),
        _ => return None,
    };
    let imports = matches!(
        last_name(importer)?,
        "import_module" | "importorskip" | "modules"
    );
    string_value(name)
        .filter(|_| imports)
        .map(ImportPath::parse)
}

/// What is known of the test of an `if`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Condition {
    /// It has this value on the target version and on every later one.
    Known(bool),
    /// It has this value for a type checker, and the other at run time.
    TypeChecking(bool),
    /// `__name__ == "__main__"`.
    Main,
    Unknown,
}

impl Condition {
    pub(crate) fn of(test: &Expr, oldest: PythonVersion) -> Self {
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
                ([CmpOp::Eq], [right]) if string_value(right) == Some("__main__") => Self::Main,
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
    let left = left.as_subscript_expr().map_or(left, |it| &it.value);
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
