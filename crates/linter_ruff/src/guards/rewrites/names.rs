//! Names: a variable that a fix removes or renames is read by no string, and by no later code.

use linter_facts::Evidence;
use linter_index::syntax::{
    argument_values, callee_name, find_expression, find_part, last_name, mentions, string_value,
};
use ruff_python_ast::{AnyNodeRef, Expr, Identifier, Stmt};
use ruff_text_size::{Ranged, TextRange};

use super::syntax::{is_edited, reads, scope, stored_name};
use super::usage::{Use, uses};
use super::view::{Rewrite, Side};

/// One of these is in the text of any scope where a string reads a variable.
const READER_WORDS: &[&str] = &["eval(", "exec(", "query(", "locals", "vars()"];

pub(super) fn check(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    normalized(rewrite).or_else(|| lost(rewrite))
}

/// Python normalises names and not strings, so `setattr(a, "µ", 1)` and `a.µ = 1` set two attributes.
fn normalized(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let Rewrite { before, after, .. } = rewrite;
    let mut strings = before
        .expressions
        .iter()
        .filter_map(|it| Some((it, string_value(it)?)));
    strings.find_map(|(string, text)| {
        let is_changed = |name: &Identifier| after.text(name) == text && name.id != text;
        let is_name = |expr: &&Expr| match expr {
            Expr::Attribute(it) => is_changed(&it.attr),
            Expr::Call(it) => (it.arguments.keywords.iter())
                .flat_map(|it| &it.arg)
                .any(is_changed),
            _ => false,
        };
        (!text.is_ascii() && after.expressions.iter().any(is_name)).then(|| {
            let sentence = format!("as a name, `{text}` would be normalised to other letters");
            rewrite.evidence(*string, sentence)
        })
    })
}

fn lost(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let mut old = bindings(&rewrite.before);
    old.retain(|(_, place)| is_edited(rewrite, place));
    if old.is_empty() {
        return None;
    }
    let new = bindings(&rewrite.after);
    let mut lost = old
        .iter()
        .filter(|(name, _)| !new.iter().any(|it| it.0 == *name));
    lost.find_map(|&(name, place)| {
        let (owner, body) = scope(rewrite.case, place);
        read_by_string(rewrite, name, owner, body)
            .or_else(|| read_after_loop(rewrite, name, place, body))
            .or_else(|| taken(rewrite, place, owner, body))
    })
}

/// The variables and parameters that `side` binds for the code around it, so not a comprehension's.
fn bindings<'a>(side: &Side<'a>) -> Vec<(&'a str, TextRange)> {
    let loops = side.expressions.iter().flat_map(|expr| match expr {
        Expr::ListComp(it) => &it.generators[..],
        Expr::SetComp(it) => &it.generators,
        Expr::DictComp(it) => &it.generators,
        Expr::Generator(it) => &it.generators,
        _ => &[],
    });
    let private: Vec<_> = loops.map(|it| it.target.range()).collect();
    let variables = (side.expressions.iter().filter_map(|it| stored_name(it)))
        .filter(|name| !private.iter().any(|it| it.contains_range(name.range)));
    let mut found: Vec<_> = variables.map(|it| (it.id.as_str(), it.range)).collect();
    for function in side
        .statements
        .iter()
        .filter_map(|it| it.as_function_def_stmt())
    {
        let names = function.parameters.iter().map(|it| it.name());
        found.extend(
            names
                .chain([&function.name])
                .map(|it| (it.as_str(), it.range)),
        );
    }
    found
}

fn read_by_string(
    rewrite: &Rewrite<'_>,
    name: &str,
    owner: AnyNodeRef<'_>,
    body: &[Stmt],
) -> Option<Evidence> {
    let text = rewrite.case.text(owner);
    READER_WORDS
        .iter()
        .any(|word| text.contains(word))
        .then_some(())?;
    let is_namespace = |expr: &Expr| match expr {
        Expr::Call(call) => {
            call.func.is_name_expr()
                && call.arguments.is_empty()
                && matches!(callee_name(expr), Some("locals" | "vars"))
        }
        _ => expr
            .as_attribute_expr()
            .is_some_and(|it| &it.attr == "f_locals"),
    };
    let evaluated = find_expression(body, |expr| {
        let (call, callee) = (expr.as_call_expr()?, callee_name(expr)?);
        let is_builtin = call.func.is_name_expr();
        matches!(callee, "eval" | "exec" | "query").then_some(())?;
        let code = argument_values(call, 0).next()?;
        let place = find_part(code, |part| {
            let text =
                string_value(part).or(part.is_f_string_expr().then(|| rewrite.case.text(part)))?;
            // A frame's `query` and `eval` mark variables with `@`, and their other names are columns.
            let is_marked = text.split('@').skip(1).any(|rest| {
                rest.strip_prefix(name).is_some_and(|it| {
                    !it.starts_with(|next: char| next.is_alphanumeric() || next == '_')
                })
            });
            (is_marked
                || (is_builtin && callee != "query" || callee == "eval") && mentions(text, name))
            .then_some(part)
        })?;
        Some(rewrite.evidence(
            place,
            format!("the string that `{callee}` evaluates reads `{name}`"),
        ))
    });
    evaluated.or_else(|| {
        let namespace = find_expression(body, |expr| is_namespace(expr).then_some(expr))?;
        let is_handed_on = uses(rewrite.case, namespace.range())
            .iter()
            .any(|(_, how)| match how {
                Use::Passed(call) => !matches!(
                    last_name(&call.func),
                    Some(
                        "eval"
                            | "exec"
                            | "format"
                            | "format_map"
                            | "safe_substitute"
                            | "substitute"
                    )
                ),
                _ => matches!(how, Use::Returned | Use::Iterated),
            });
        if is_handed_on && owner.is_stmt_function_def() {
            let sentence = format!("the variables are handed on by name, `{name}` among them");
            return Some(rewrite.evidence(namespace, sentence));
        }
        let place = find_expression(body, |expr| {
            let text = string_value(expr)?;
            let is_field = ["{", "%(", "$"].iter().any(|opener| {
                text.split(opener).skip(1).any(|rest| {
                    rest.split(|it: char| !it.is_alphanumeric() && it != '_')
                        .next()
                        == Some(name)
                })
            });
            (text == name || is_field).then_some(expr)
        })?;
        Some(rewrite.evidence(
            place,
            format!("a string names `{name}`, in a scope whose variables are looked up by name"),
        ))
    })
}

/// The variable of a loop outlives it, and that of a comprehension does not.
fn read_after_loop(
    rewrite: &Rewrite<'_>,
    name: &str,
    place: TextRange,
    body: &[Stmt],
) -> Option<Evidence> {
    let mut loops = rewrite
        .before
        .statements
        .iter()
        .filter_map(|it| it.as_for_stmt());
    let repeat = loops.find(|it| it.target.range().contains_range(place))?;
    let mut later = reads(body, name);
    // An earlier read follows the loop too, in the next turn of an outer one.
    later.retain(|read| !repeat.range.contains_range(read.range()) && !is_edited(rewrite, read));
    let module = rewrite.case.facts.module();
    let read = later
        .into_iter()
        .filter_map(Expr::as_name_expr)
        .find(|read| {
            module
                .bindings(read)
                .iter()
                .any(|binding| binding.place().range() == place)
        })?;
    Some(rewrite.evidence(
        read,
        format!("`{name}` is read after the loop, and the fix would no longer set it"),
    ))
}

/// The new name of a variable must not be that of another, which is read.
fn taken(
    rewrite: &Rewrite<'_>,
    place: TextRange,
    owner: AnyNodeRef<'_>,
    body: &[Stmt],
) -> Option<Evidence> {
    let (edit, _) = rewrite
        .edits
        .iter()
        .find(|(edit, _)| edit.range() == place)?;
    let name = edit
        .content()
        .filter(|name| mentions(rewrite.case.text(owner), name))?;
    let module = rewrite.case.facts.module();
    let own = module.scope_at(place);
    let read = reads(body, name).into_iter().find(|it| {
        it.start() > place.end() && module.scope_at(it.range()).owner() == own.owner()
    })?;
    Some(rewrite.evidence(
        read,
        format!("the new name `{name}` is already read in this scope"),
    ))
}
