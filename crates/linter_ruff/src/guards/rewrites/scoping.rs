//! Scopes: what was a lambda's own for each call is not shared by all turns of a comprehension.

use linter_facts::Evidence;
use linter_index::syntax::{callee_name, find_part};
use ruff_python_ast::{Expr, ExprLambda};
use ruff_text_size::Ranged;

use super::syntax::{has_name, is_edited, survives};
use super::value::CONSUMERS;
use super::view::Rewrite;

pub(super) fn check(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let Rewrite { before, after, .. } = rewrite;
    let old = (before.expressions.iter())
        .find(|it| it.is_lambda_expr() && is_edited(rewrite, **it) && !survives(rewrite, it))?;
    let lambda = old.as_lambda_expr()?;
    let mut loops = after.expressions.iter().filter_map(|it| match it {
        Expr::Generator(it) => it.generators.first(),
        Expr::ListComp(it) => it.generators.first(),
        Expr::SetComp(it) => it.generators.first(),
        Expr::DictComp(it) => it.generators.first(),
        _ => None,
    });
    let parameters = lambda.parameters.as_ref()?;
    let name = loops.find_map(|repeat| {
        let mut names = parameters.iter().map(|it| it.name().as_str());
        names.find(|name| has_name(&repeat.target, name))
    })?;
    if let Some(closure) = late_reader(lambda, name) {
        let code = before.quote(closure);
        return Some(rewrite.evidence(
            closure,
            format!("{code} reads `{name}` when it runs, and the loop may have moved on by then"),
        ));
    }
    let assignment = find_part(&lambda.body, Expr::as_named_expr)?;
    Some(rewrite.evidence(
        assignment,
        format!(
            "{} would be bound outside the lambda",
            before.quote(&*assignment.target)
        ),
    ))
}

/// A lambda or generator in the body that reads `name`, and is not used up on the spot.
fn late_reader<'a>(lambda: &'a ExprLambda, name: &str) -> Option<&'a Expr> {
    let is_used_up = |closure: &Expr| {
        let consumer = find_part(&lambda.body, |part| {
            let callee = callee_name(part).filter(|it| !matches!(*it, "enumerate" | "zip"))?;
            let arguments = part.as_call_expr()?.arguments.range();
            ((callee == "next" || CONSUMERS.contains(&callee))
                && arguments.contains_range(closure.range()))
            .then_some(())
        });
        consumer.is_some()
    };
    find_part(&lambda.body, |part| {
        let reads_late = match part {
            Expr::Lambda(it) => {
                has_name(&it.body, name) && !it.parameters.iter().any(|it| it.includes(name))
            }
            // The first iterable is evaluated at once.
            Expr::Generator(it) => {
                let tests = it.generators.iter().flat_map(|it| &it.ifs);
                let inner = it.generators.iter().skip(1).map(|it| &it.iter);
                (tests.chain(inner).chain([&*it.elt])).any(|it| has_name(it, name))
                    && !it.generators.iter().any(|it| has_name(&it.target, name))
            }
            _ => false,
        };
        (reads_late && !is_used_up(part)).then_some(part)
    })
}
