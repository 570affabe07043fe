//! The general checks Imports and Import order, for any fix that adds, removes or moves an import.

use linter_facts::{Evidence, Facts, ImportChange, ImportedName};
use linter_index::Condition;
use ruff_python_ast::Stmt;
use ruff_text_size::{Ranged, TextRange, TextSize};

use crate::guards::case::Case;
use crate::guards::rewrites::region::blocks;
use crate::guards::rewrites::view::{Rewrite, Root, Side};

pub(crate) fn check(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let facts = rewrite.case.facts;
    (changes(rewrite).iter()).find_map(|change| {
        facts
            .import_goes_astray(change)
            .or_else(|| disorder(facts, change))
    })
}

/// Why the imports have to stay in the order that they had.
pub(super) fn disorder(facts: Facts<'_>, change: &ImportChange) -> Option<Evidence> {
    facts
        .import_rebinds(change)
        .or_else(|| facts.load_order_matters(change))
}

/// One for each body in which the fix changes the imports.
pub(super) fn changes(rewrite: &Rewrite<'_>) -> Vec<ImportChange> {
    let case = rewrite.case;
    let old = names(&rewrite.before);
    let mut new = names(&rewrite.after);
    for name in &mut new {
        // What an edit wrote stands where that edit is. The rest has not moved.
        let edit = rewrite
            .edits
            .iter()
            .find(|(_, written)| written.intersect(name.range).is_some());
        let place = edit.map(|(edit, _)| edit.range());
        let place = place.or_else(|| Some(old.iter().find(|old| old.is_same(name))?.range));
        name.range = place.unwrap_or(case.range);
    }
    let mut bodies: Vec<(&[Stmt], bool)> = Vec::new();
    for name in old.iter().chain(&new) {
        let body = body_at(case, name.range.start());
        if !bodies.iter().any(|known| std::ptr::eq(known.0, body.0)) {
            bodies.push(body);
        }
    }
    let changes = bodies.into_iter().map(|(body, runs_on_import)| {
        let before: Vec<_> = body.iter().flat_map(ImportedName::all_of).collect();
        let stays = |name: &&ImportedName| {
            old.binary_search_by_key(&name.range.start(), |it| it.range.start())
                .is_err()
        };
        let is_here =
            |name: &&ImportedName| std::ptr::eq(body_at(case, name.range.start()).0, body);
        let mut after: Vec<_> = (new.iter().filter(is_here))
            .chain(before.iter().filter(stays))
            .cloned()
            .collect();
        after.sort_by_key(|name| name.range.start());
        ImportChange::new(before, after, runs_on_import)
    });
    changes.collect()
}

fn names(side: &Side<'_>) -> Vec<ImportedName> {
    let names = side.roots.iter().flat_map(|root| match root {
        Root::Statement(statement) => ImportedName::all_of(statement),
        Root::Expression(_) => Vec::new(),
    });
    names.collect()
}

/// The innermost body around `offset`, and whether importing the module runs it.
pub(super) fn body_at<'a>(case: &Case<'a>, offset: TextSize) -> (&'a [Stmt], bool) {
    let text = case.run.locator.contents();
    let holds = |body: &&[Stmt]| {
        body.first().zip(body.last()).is_some_and(|(first, last)| {
            let indentation = text[TextRange::up_to(first.start())]
                .bytes()
                .rev()
                .take_while(|it| b" \t".contains(it))
                .count();
            (first.start().to_usize() - indentation..=last.end().to_usize())
                .contains(&offset.to_usize())
        })
    };
    let (mut body, mut runs) = (&case.syntax().body[..], true);
    while let Some(statement) = body.get(body.partition_point(|it| it.end() < offset))
        && let Some(inner) = blocks(statement).into_iter().find(holds)
    {
        runs &= match statement {
            Stmt::FunctionDef(_) => false,
            Stmt::If(choice) if std::ptr::eq(&choice.body[..], inner) => !matches!(
                Condition::of(&choice.test, case.facts.module().python_version()),
                Condition::TypeChecking(true) | Condition::Main
            ),
            _ => true,
        };
        body = inner;
    }
    (body, runs)
}
