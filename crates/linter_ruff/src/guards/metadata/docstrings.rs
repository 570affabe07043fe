//! A docstring that is changed, made or lost.

use linter_facts::{Evidence, Metadata};
use linter_index::syntax::string_value;
use ruff_diagnostics::Edit;
use ruff_python_ast::helpers::is_compound_statement;
use ruff_python_ast::{AnyNodeRef, Stmt};
use ruff_text_size::{Ranged, TextRange};

use crate::guards::rewrites::view::Rewrite;

pub(super) fn check(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let mut statements = rewrite
        .before
        .statements
        .iter()
        .chain(&rewrite.after.statements);
    let has_string = statements.any(|statement| text_of(statement).is_some());
    let edits = rewrite
        .edits
        .iter()
        .filter(|(edit, _)| has_string || edit.is_deletion());
    edits
        .into_iter()
        .find_map(|(edit, written)| check_edit(rewrite, edit, *written))
}

fn check_edit(rewrite: &Rewrite<'_>, edit: &Edit, written: TextRange) -> Option<Evidence> {
    let around = rewrite.case.covering(edit.range());
    let (name, body) = around
        .iter()
        .find_map(|node| match node {
            AnyNodeRef::StmtFunctionDef(it) => Some((Some(it.name.range), &it.body[..])),
            AnyNodeRef::StmtClassDef(it) => Some((Some(it.name.range), &it.body[..])),
            _ => None,
        })
        .unwrap_or((None, &rewrite.case.syntax().body));
    // Deleting a body's last statement may reach past its end, but then no string moves up.
    let first = body.first().filter(|first| {
        edit.start() < first.end() && (edit.end() > first.start() || adds_prefix(edit, first))
    })?;
    let now_first = if edit.is_deletion() && edit.range().contains_range(first.range()) {
        body.iter().find(|statement| statement.end() > edit.end())
    } else if is_compound_statement(first) && edit.start() > first.start() {
        return None;
    } else {
        let is_around = |it: &Stmt| is_compound_statement(it) && it.start() < written.start();
        let mut statements = rewrite.after.statements.iter().copied();
        statements.find(|it| it.end() >= written.start() && !is_around(it))
    };
    let (old, new) = (text_of(first), now_first.and_then(text_of));
    if old == new {
        return None;
    }
    let facts = rewrite.case.facts;
    match old.zip(new) {
        Some((old, new)) if examples(old) != examples(new) => Some(rewrite.evidence(
            first,
            "the fix changes the code or the expected output of a doctest",
        )),
        Some((old, new)) if cleaned(old) == cleaned(new) => facts.raw_docstring_read(name),
        _ if old.is_none() => {
            let read = facts.metadata_read(name, Metadata::Docstring)?;
            Some(Evidence {
                sentence: format!("a string would become a docstring, and {}", read.sentence),
                ..read
            })
        }
        _ => facts.metadata_read(name, Metadata::Docstring),
    }
}

/// The `r` that makes a string raw.
fn adds_prefix(edit: &Edit, statement: &Stmt) -> bool {
    edit.end() == statement.start()
        && edit
            .content()
            .is_some_and(|text| text.chars().all(char::is_alphabetic))
}

fn text_of(statement: &Stmt) -> Option<&str> {
    string_value(&statement.as_expr_stmt()?.value)
}

/// The lines that `inspect.cleandoc` gives.
fn cleaned(docstring: &str) -> Vec<&str> {
    let indentation = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let rest = || docstring.lines().skip(1);
    let margin = rest()
        .filter(|line| !line.trim().is_empty())
        .map(indentation)
        .min();
    let rest = rest().map(|line| line.get(margin.unwrap_or(line.len())..).unwrap_or_default());
    let all = docstring.lines().take(1).map(str::trim_start).chain(rest);
    let mut lines: Vec<_> = all.skip_while(|line| line.is_empty()).collect();
    while lines.pop_if(|line| line.is_empty()).is_some() {}
    lines
}

/// The lines of its doctests. Each runs from a prompt to a blank line.
fn examples(docstring: &str) -> Vec<&str> {
    let mut is_inside = false;
    let lines = docstring.lines().map(str::trim).filter(|line| {
        is_inside = line.starts_with(">>>") || (is_inside && !line.is_empty());
        is_inside
    });
    lines.collect()
}
