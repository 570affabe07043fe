//! What a lambda or a generator looks up at each turn is not looked up once, when it may still change.

use linter_facts::Evidence;
use linter_index::syntax::{
    callee_name, each_nested_statement, find_expression, find_part, find_statement,
};
use linter_semantic::names::Symbol;
use ruff_python_ast::{Expr, Stmt};
use ruff_text_size::{Ranged, TextRange};

use super::syntax::{mutated, replacement, scope, stored_name, survives};
use super::usage::{Use, uses};
use super::view::Rewrite;
use crate::guards::case::Case;

/// `lambda: self.run()` becomes `self.run`, and `lambda row: row[i]` becomes `itemgetter(i)`.
pub(super) fn bound_early(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let case = rewrite.case;
    let mut all = rewrite.before.expressions.iter();
    all.find(|it| (it.is_lambda_expr() || it.is_generator_expr()) && it.range() == case.range)?;
    let (old, new) = replacement(rewrite)?;
    let late = match old {
        Expr::Lambda(it) if !new.is_lambda_expr() => &it.body,
        // Only a generator that is kept can be overtaken.
        Expr::Generator(it)
            if callee_name(new) == Some("starmap")
                && (uses(case, it.range).iter()).any(|(place, how)| {
                    *place != it.range || matches!(how, Use::Stored | Use::Returned)
                }) =>
        {
            &it.elt.as_call_expr()?.func
        }
        _ => return None,
    };
    find_part(late, |part| {
        let owner = match part {
            Expr::Name(_) => None,
            Expr::Attribute(it) => Some(&*it.value),
            Expr::Subscript(it) => Some(&*it.value),
            _ => return None,
        };
        survives(rewrite, part).then_some(())?;
        let code = rewrite.before.quote(part);
        let sentence = format!("{code} is assigned later, and the fix would look it up only once");
        if let Some(place) = assignment(case, old.range(), part) {
            return Some(rewrite.evidence(place, sentence));
        }
        if let Some(evidence) = rebound_elsewhere(case, part, &sentence) {
            return Some(evidence);
        }
        let owner = owner.filter(|it| case.facts.may_be_none(it))?;
        let owner = rewrite.before.quote(owner);
        let sentence = format!("{code} would be looked up at once, and {owner} may be `None`");
        Some(rewrite.evidence(part, sentence))
    })
}

/// `settings.hook`, where a function of that module sets the variable.
fn rebound_elsewhere(case: &Case<'_>, read: &Expr, sentence: &str) -> Option<Evidence> {
    let (read, module) = (read.as_attribute_expr()?, case.facts.module());
    let home = module
        .resolve(&read.value)
        .into_iter()
        .find_map(|owner| match owner {
            Symbol::Imported { module, .. } => module.filter(|it| it.is_first_party()),
            _ => None,
        })?;
    let place = declared_global(&home.parsed().syntax().body, &read.attr)?;
    Some(Evidence::new(home.file(), place, sentence))
}

fn declared_global(body: &[Stmt], name: &str) -> Option<TextRange> {
    let mut found = None;
    each_nested_statement(body, &mut |statement| {
        let names = statement.as_global_stmt().map(|it| &it.names);
        found = found.or(names
            .into_iter()
            .flatten()
            .find(|it| *it == name)
            .map(Ranged::range));
    });
    found
}

/// Where `read` may get another value after the lambda or generator at `made` is made.
fn assignment(case: &Case<'_>, made: TextRange, read: &Expr) -> Option<TextRange> {
    let (owner, body) = scope(case, made);
    match read {
        Expr::Attribute(read) => find_expression(&case.syntax().body, |expr| {
            let stored = expr
                .as_attribute_expr()
                .filter(|it| it.ctx.is_store() && it.attr.id == read.attr.id)?;
            let in_other_method = || {
                let method = scope(case, stored.range).0.stmt_function_def();
                method.is_some_and(|it| &it.name != "__init__" && it.range != owner.range())
            };
            (stored.start() > made.end() || in_other_method()).then_some(stored.range)
        }),
        Expr::Name(read) => {
            let later = find_expression(body, |expr| {
                let stored = stored_name(expr)?;
                (stored.id == read.id && stored.start() > made.end()).then_some(stored.range)
            });
            let defined = || {
                find_statement(body, |statement| {
                    let name = match statement {
                        Stmt::FunctionDef(it) => &it.name,
                        Stmt::ClassDef(it) => &it.name,
                        _ => return None,
                    };
                    let is_later = name.id == read.id && name.start() > made.end();
                    (is_later && !owner.is_stmt_class_def()).then_some(name.range)
                })
            };
            later.or_else(defined).or_else(|| {
                case.source().contains("global ").then_some(())?;
                declared_global(&case.syntax().body, &read.id)
            })
        }
        Expr::Subscript(read) => find_expression(body, |expr| {
            let is_changed = case.text(mutated(expr)?) == case.text(&*read.value);
            (is_changed && expr.start() > made.end()).then(|| expr.range())
        }),
        _ => None,
    }
}
