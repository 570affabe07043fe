//! Patches: a call that a test replaces by a mock still reaches the mock.

use linter_facts::Evidence;
use linter_index::syntax::{callee_name, dotted, last_name, string_value};
use ruff_python_ast::Expr;
use ruff_text_size::{Ranged, TextRange};

use super::view::{Rewrite, Side};

pub(super) fn check(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let case = rewrite.case;
    let old = rewrite
        .before
        .expressions
        .iter()
        .filter_map(|it| it.as_call_expr());
    let mut at_finding = old.filter(|it| it.func.range().intersect(case.range).is_some());
    let callee = &*at_finding.next()?.func;
    let (name, word) = (dotted(callee)?, last_name(callee)?);
    (calls(&rewrite.after, &name) < calls(&rewrite.before, &name)).then_some(())?;
    let sentence = format!("`{name}` is patched, and the new code would not reach the patch");
    let is_patch = |expr: &Expr| patch(expr, &name, word);
    if case.source().contains("patch")
        && let Some(place) = linter_index::syntax::find_expression(&case.syntax().body, is_patch)
    {
        return Some(rewrite.evidence(place, sentence));
    }
    // Only what touches the system is worth a search of the tests.
    if !["os.", "io.", "asyncio.", "trio.", "anyio."]
        .iter()
        .any(|it| name.starts_with(it))
    {
        return None;
    }
    let module = case.facts.module().name()?.rsplit('.').next()?;
    case.find_near(module, &["patch", "monkeypatch"], &sentence, &is_patch)
}

fn calls(side: &Side<'_>, name: &str) -> usize {
    let callees = side.expressions.iter().filter_map(|it| it.as_call_expr());
    callees.filter(|it| side.text(&*it.func) == name).count()
}

/// `patch("app.os.getcwd")`, `patch.object(os, "getcwd")` or `monkeypatch.setattr(os, "getcwd", f)`.
fn patch(expr: &Expr, name: &str, word: &str) -> Option<TextRange> {
    matches!(callee_name(expr)?, "patch" | "object" | "setattr").then_some(())?;
    let target = match &expr.as_call_expr()?.arguments.args[..] {
        [first, ..] if let Some(path) = string_value(first) => path.to_owned(),
        [owner, member, ..] if string_value(member) == Some(word) => {
            format!("{}.{word}", dotted(owner)?)
        }
        _ => return None,
    };
    let start = target.strip_suffix(name)?;
    (start.is_empty() || start.ends_with('.')).then(|| expr.range())
}
