//! The part of an expression by which patterns are indexed: its kind, and a name or an operator.

use linter_plugin::ast::ExprRef;

/// What is called or subscripted, or else `expr` itself.
pub(crate) fn subject(expr: ExprRef<'_>) -> ExprRef<'_> {
    match expr {
        ExprRef::Call(call) => (&*call.func).into(),
        ExprRef::Subscript(subscript) => (&*subscript.value).into(),
        _ => expr,
    }
}

/// `get` for `a.b.get(x)`, and `==` for `a == b`. It is empty where there is no such word.
pub(crate) fn word(expr: ExprRef<'_>) -> &str {
    match subject(expr) {
        ExprRef::Name(name) => name.id.as_str(),
        ExprRef::Attribute(attribute) => attribute.attr.as_str(),
        ExprRef::UnaryOp(operation) => operation.op.as_str(),
        ExprRef::BinOp(operation) => operation.op.as_str(),
        ExprRef::BoolOp(operation) => operation.op.as_str(),
        ExprRef::Compare(comparison) => comparison.ops.first().map_or("", |op| op.as_str()),
        _ => "",
    }
}
