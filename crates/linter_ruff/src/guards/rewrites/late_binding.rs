//! What a lambda looks up at each call is not looked up once, when it may still change.

use linter_facts::Evidence;
use linter_index::syntax::{find_expression, find_part, find_statement};
use ruff_python_ast::{Expr, ExprLambda};
use ruff_text_size::{Ranged, TextRange};

use super::syntax::{replacement, scope, stored_name, survives};
use super::view::Rewrite;
use crate::guards::case::Case;

/// `lambda: self.run()` becomes `self.run`, and `lambda row: row[i]` becomes `itemgetter(i)`.
pub(super) fn bound_early(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let case = rewrite.case;
    let mut all = rewrite.before.expressions.iter();
    all.find(|it| it.is_lambda_expr() && it.range() == case.range)?;
    let (Expr::Lambda(old), new) = replacement(rewrite)? else {
        return None;
    };
    (!new.is_lambda_expr()).then_some(())?;
    let (rebound, code) = find_part(&old.body, |part| {
        let is_kept = (part.is_name_expr() || part.is_attribute_expr()) && survives(rewrite, part);
        Some((is_kept.then(|| assignment(case, old, part))??, part))
    })?;
    let code = rewrite.before.quote(code);
    let sentence = format!("{code} is assigned later, and the fix would look it up only once");
    Some(rewrite.evidence(rebound, sentence))
}

/// Where `read` may get another value after `lambda` is made.
fn assignment(case: &Case<'_>, lambda: &ExprLambda, read: &Expr) -> Option<TextRange> {
    let (owner, body) = scope(case, lambda.range);
    match read {
        Expr::Attribute(read) => find_expression(&case.syntax().body, |expr| {
            let stored = expr
                .as_attribute_expr()
                .filter(|it| it.ctx.is_store() && it.attr.id == read.attr.id)?;
            let in_other_method = || {
                let method = scope(case, stored.range).0.stmt_function_def();
                method.is_some_and(|it| &it.name != "__init__" && it.range != owner.range())
            };
            (stored.start() > lambda.end() || in_other_method()).then_some(stored.range)
        }),
        Expr::Name(read) => {
            let later = find_expression(body, |expr| {
                let stored = stored_name(expr)?;
                (stored.id == read.id && stored.start() > lambda.end()).then_some(stored.range)
            });
            later.or_else(|| {
                case.source().contains("global ").then_some(())?;
                find_statement(&case.syntax().body, |statement| {
                    let mut names = statement.as_global_stmt()?.names.iter();
                    names.find(|it| it.id == read.id).map(Ranged::range)
                })
            })
        }
        _ => None,
    }
}
