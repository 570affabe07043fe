//! Dispatch: where a fix asks an object by another method, the object has it, and answers alike.

use linter_facts::Evidence;
use linter_semantic::types::Class;
use ruff_python_ast::{CmpOp, Expr, ExprContext};
use ruff_text_size::Ranged;

use super::syntax::{is_edited, survives};
use super::view::{Rewrite, Side};

/// The call of a method, written out or by an operator.
struct Message<'a> {
    expr: &'a Expr,
    receiver: &'a Expr,
    method: &'a str,
}

pub(super) fn check(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let Rewrite { before, after, .. } = rewrite;
    let old = messages(before, |expr| is_edited(rewrite, expr));
    if old.is_empty() {
        return None;
    }
    let (all_old, new) = (messages(before, |_| true), messages(after, |_| true));
    old.iter().find_map(|lost| {
        let code = before.text(lost.receiver);
        let was_sent = |method: &str| {
            (all_old.iter()).any(|it| it.method == method && before.text(it.receiver) == code)
        };
        let to_same = || new.iter().filter(|it| after.text(it.receiver) == code);
        if let Some(kept) = to_same().find(|it| it.method == lost.method) {
            return lost_argument(rewrite, lost, kept);
        }
        let gained = to_same().find(|it| it.expr.is_call_expr() && !was_sent(it.method))?;
        other_method(rewrite, lost, gained.method)
    })
}

fn messages<'a>(side: &Side<'a>, counts: impl Fn(&Expr) -> bool) -> Vec<Message<'a>> {
    let message = |expr: &'a Expr| {
        let (receiver, method) = match expr {
            Expr::Call(call) => {
                let method = call.func.as_attribute_expr()?;
                (&*method.value, method.attr.as_str())
            }
            Expr::Subscript(item) => match item.ctx {
                ExprContext::Store => (&*item.value, "__setitem__"),
                ExprContext::Del => (&*item.value, "__delitem__"),
                _ => (&*item.value, "__getitem__"),
            },
            Expr::Compare(test) if matches!(*test.ops, [CmpOp::In | CmpOp::NotIn]) => {
                (test.comparators.first()?, "__contains__")
            }
            _ => return None,
        };
        (matches!(receiver, Expr::Name(_) | Expr::Attribute(_) | Expr::Call(_)) && counts(expr))
            .then_some(Message {
                expr,
                receiver,
                method,
            })
    };
    side.expressions
        .iter()
        .copied()
        .filter_map(message)
        .collect()
}

/// Whether the project defines `method` for `class`.
fn is_own(class: Class<'_>, method: &str) -> bool {
    (class.member(method)).is_some_and(|it| it.class.module().is_first_party())
}

/// The methods of the builtin classes do not call each other, unlike those of `Mapping`.
fn is_builtin(class: Class<'_>, method: &str) -> bool {
    let is_concrete = ["builtins.dict", "builtins.list", "builtins.set"]
        .iter()
        .any(|it| class.inherits_from(it));
    is_concrete && class.member(method).is_some() && !is_own(class, method)
}

fn other_method(rewrite: &Rewrite<'_>, lost: &Message<'_>, new: &str) -> Option<Evidence> {
    let (facts, old) = (rewrite.case.facts, lost.method);
    let lacks = |class: Class<'_>| {
        is_own(class, old)
            && !class.has_unknown_base()
            && class.instance_member(new).is_none()
            && class.member("__getattr__").is_none()
    };
    let missing = facts.operand_of(lost.receiver, &format!("has no `{new}`"), |class, _| {
        lacks(class)
    });
    missing
        .or_else(|| {
            let predicate = format!("overrides `{old}`, and `{new}` would not call that");
            facts.operand_of(lost.receiver, &predicate, |class, _| {
                is_own(class, old) && is_builtin(class, new)
            })
        })
        .or_else(|| {
            let predicate = format!("overrides `{new}`, and `{old}` does not call that");
            facts.operand_of(lost.receiver, &predicate, |class, _| {
                is_builtin(class, old)
                    && (is_own(class, new)
                        || new == "update" && class.inherits_from("collections.Counter"))
            })
        })
}

/// `a.get(b, None)` becomes `a.get(b)`.
fn lost_argument(rewrite: &Rewrite<'_>, old: &Message<'_>, new: &Message<'_>) -> Option<Evidence> {
    let (old_arguments, new_arguments) = (
        &old.expr.as_call_expr()?.arguments,
        &new.expr.as_call_expr()?.arguments,
    );
    let position = new_arguments.args.len();
    (old_arguments.keywords.len() == new_arguments.keywords.len()
        && old_arguments.args.len() == position + 1
        && !survives(rewrite, old.expr))
    .then_some(())?;
    let lost = (old_arguments.args.last()).filter(|it| it.is_literal_expr())?;
    let code = rewrite.before.text(lost);
    let predicate = format!(
        "has its own `{}`, whose default is not `{code}`",
        old.method
    );
    (rewrite.case.facts).operand_of(old.receiver, &predicate, |class, _| {
        let method = class.member(old.method).and_then(|it| it.function());
        method.is_some_and(|method| {
            let (module, syntax) = (method.module(), method.syntax());
            let default = (syntax.parameters.iter().nth(position + 1)).and_then(|it| it.default());
            module.is_first_party()
                && default
                    .is_some_and(|it| it.is_literal_expr() && module.source()[it.range()] != *code)
        })
    })
}
