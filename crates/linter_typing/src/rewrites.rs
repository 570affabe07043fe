//! Fixes that several rules offer.

use linter_plugin::TextSize;
use linter_plugin::ast::OperatorPrecedence;
use linter_plugin::prelude::*;

/// Makes a list of the iterable `source`.
pub(crate) fn collect_into_list(context: &Context<'_>, source: &Expr, title: &str) -> Option<Fix> {
    let mut editor = context.editor();
    match source {
        Expr::Generator(generator) if generator.parenthesized => {
            let bracket = TextSize::of('(');
            editor.replace(TextRange::at(generator.start(), bracket), "[");
            editor.replace(TextRange::at(generator.end() - bracket, bracket), "]");
        }
        Expr::Generator(_) | Expr::Yield(_) | Expr::YieldFrom(_) => return None,
        _ => {
            let list = editor.import("builtins", "list", source)?;
            editor.wrap(source, &format!("{list}("), ")");
        }
    }
    Some(editor.unsafe_fix(title))
}

/// The text of `expr`, in parentheses unless it is as tight as a call.
pub(crate) fn operand(context: &Context<'_>, expr: &Expr) -> String {
    let text = context.text(expr);
    if expr.precedence() < OperatorPrecedence::CallAttribute || text.contains('\n') {
        return format!("({text})");
    }
    text.to_owned()
}

/// Puts `item in container` in the place of `call`, which is the current node.
pub(crate) fn test_membership(
    context: &Context<'_>,
    call: &ast::ExprCall,
    item: &Expr,
    container: &Expr,
) -> Option<Fix> {
    let mut ancestors = context.ancestors().peekable();
    let negation =
        ancestors.next_if(|node| node.expr_unary_op().is_some_and(|unary| unary.op.is_not()));
    let (range, operator) = negation.map_or((call.range(), "in"), |node| (node.range(), "not in"));
    let mut editor = context.editor();
    if editor.has_comments(range) || item.is_starred_expr() {
        return None;
    }
    let test = format!(
        "{} {operator} {}",
        operand(context, item),
        operand(context, container)
    );
    editor.replace(range, as_child(ancestors.next()?, test));
    Some(editor.unsafe_fix(format!("Test with `{operator}`")))
}

/// The text of a binary operation, in parentheses if `parent` could tear it apart.
pub(crate) fn as_child(parent: AnyNodeRef<'_>, operation: String) -> String {
    use NodeKind::{
        ExprAttribute, ExprAwait, ExprBinOp, ExprCall, ExprCompare, ExprStarred, ExprSubscript,
        ExprUnaryOp,
    };
    match parent.kind() {
        ExprAttribute | ExprAwait | ExprBinOp | ExprCall | ExprCompare | ExprStarred
        | ExprSubscript | ExprUnaryOp => format!("({operation})"),
        _ => operation,
    }
}
