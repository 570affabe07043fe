//! Places where Python asks whether a value is true.

use linter_plugin::ast::token::parenthesized_range;
use linter_plugin::prelude::*;

/// The kinds of expression whose type a rule about truth tests may want.
pub(crate) const TESTED_KINDS: &[NodeKind] = &[
    NodeKind::ExprName,
    NodeKind::ExprAttribute,
    NodeKind::ExprCall,
    NodeKind::ExprSubscript,
    NodeKind::ExprAwait,
    NodeKind::ExprNamed,
];

pub(crate) struct TruthTest<'a> {
    pub(crate) value: &'a Expr,
    /// The node directly around the value.
    pub(crate) parent: AnyNodeRef<'a>,
    /// Whether nothing but its truth matters. In `x = a or b`, the value of `a` does too.
    pub(crate) is_condition: bool,
}

impl<'a> TruthTest<'a> {
    /// The test of `node`, which is the current one.
    pub(crate) fn of(context: &Context<'a>, node: AnyNodeRef<'_>) -> Option<Self> {
        let parent = context.parent()?;
        let condition = condition(context, node.range());
        let value = match parent {
            AnyNodeRef::ExprBoolOp(chain) => {
                let value = chain.values.iter().find(|it| it.range() == node.range())?;
                let mut chains = context.ancestors().take_while(|it| it.is_expr_bool_op());
                let is_followed = chains.any(|it| ends_later(it, node.range()));
                (is_followed || condition.is_some()).then_some(value)?
            }
            _ => condition?,
        };
        Some(Self {
            value,
            parent,
            is_condition: condition.is_some(),
        })
    }

    /// A fix that tests for `None` instead.
    pub(crate) fn compare_with_none(&self, context: &Context<'_>) -> Option<Fix> {
        let tree = context.module().parsed();
        let outer = |it: &Expr| {
            parenthesized_range(it.into(), self.parent, tree.tokens()).unwrap_or(it.range())
        };
        let (mut editor, operand) = (context.editor(), outer(self.value));
        let test = match self.parent {
            AnyNodeRef::ExprUnaryOp(negation) => {
                let keyword = TextRange::new(negation.start(), operand.start());
                if editor.has_comments(keyword) {
                    return None;
                }
                editor.replace(keyword, "");
                "is None"
            }
            AnyNodeRef::ExprBoolOp(chain) if !self.is_condition => {
                // Of `a or b or c`, `b` goes first, which leaves `a or (...)` for the next round.
                let [earlier @ .., value, default] = &chain.values[..] else {
                    return None;
                };
                let operator = TextRange::new(outer(value).end(), outer(default).start());
                let has_effect =
                    |it: &Expr| it.is_call_expr() || it.is_await_expr() || it.is_named_expr();
                if !chain.op.is_or()
                    || value.range() != self.value.range()
                    || editor.has_comments(operator)
                    || ast::helpers::any_over_expr(value, has_effect)
                {
                    return None;
                }
                let choice = format!("if {} is not None else", context.text(value));
                editor.replace(operator, context.text(operator).replacen("or", &choice, 1));
                if !earlier.is_empty()
                    || !context.ancestors().nth(1).is_some_and(takes_any_expression)
                {
                    editor.parenthesize(operand.cover(outer(default)));
                }
                return Some(editor.unsafe_fix("Test `is not None`"));
            }
            _ => "is not None",
        };
        if self.value.is_named_expr() && operand == self.value.range() {
            editor.wrap(operand, "(", &format!(") {test}"));
        } else {
            editor.insert(operand.end(), format!(" {test}"));
        }
        Some(editor.unsafe_fix(format!("Test `{test}`")))
    }
}

/// Whether `a if b else c` needs no parentheses as a child of `node`.
fn takes_any_expression(node: AnyNodeRef<'_>) -> bool {
    node.is_statement()
        || node.is_arguments()
        || node.is_keyword()
        || node.is_expr_list()
        || node.is_expr_tuple()
}

/// Whether some operand of `chain` follows `operand`.
fn ends_later(chain: AnyNodeRef<'_>, operand: TextRange) -> bool {
    let last = chain.expr_bool_op().and_then(|it| it.values.last());
    last.is_some_and(|it| it.start() >= operand.end())
}

/// The condition that the node at `range` is, alone or as an operand of `and` and `or`.
fn condition<'a>(context: &Context<'a>, mut range: TextRange) -> Option<&'a Expr> {
    let mut ancestors = context.ancestors();
    let tested: &[Expr] = loop {
        break std::slice::from_ref(match ancestors.next()? {
            AnyNodeRef::ExprBoolOp(chain) => {
                range = chain.range();
                continue;
            }
            AnyNodeRef::Comprehension(it) => break &it.ifs,
            AnyNodeRef::StmtIf(it) => &*it.test,
            AnyNodeRef::StmtWhile(it) => &*it.test,
            AnyNodeRef::StmtAssert(it) => &*it.test,
            AnyNodeRef::ExprIf(it) => &*it.test,
            AnyNodeRef::ElifElseClause(it) => it.test.as_ref()?,
            AnyNodeRef::MatchCase(it) => it.guard.as_deref()?,
            AnyNodeRef::ExprUnaryOp(it) if it.op.is_not() => &*it.operand,
            AnyNodeRef::Arguments(_) => {
                let call = ancestors.next()?.expr_call()?;
                let is_bool = call.func.as_name_expr().is_some_and(|it| it.id == "bool")
                    && context.module().refers_to(&call.func, "builtins.bool");
                call.arguments.args.first().filter(|_| is_bool)?
            }
            _ => return None,
        });
    };
    tested.iter().find(|it| it.range() == range)
}
