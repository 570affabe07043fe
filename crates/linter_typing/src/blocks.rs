//! The statements that share a block with the current one.

use linter_plugin::names::suite_holding;
use linter_plugin::prelude::*;

/// The statements of its block that stand before `statement`, which is the current node.
pub(crate) fn statements_before<'a>(context: &Context<'a>, statement: impl Ranged) -> &'a [Stmt] {
    let block = block(context, statement.range());
    block
        .split_at(block.partition_point(|it| it.end() <= statement.start()))
        .0
}

/// The statement of its block that follows `statement`, which is the current node.
pub(crate) fn statement_after<'a>(
    context: &Context<'a>,
    statement: impl Ranged,
) -> Option<&'a Stmt> {
    (block(context, statement.range()).iter()).find(|it| it.start() >= statement.end())
}

fn block<'a>(context: &Context<'a>, statement: TextRange) -> &'a [Stmt] {
    (context.parent().and_then(|it| suite_holding(it, statement))).unwrap_or_default()
}
