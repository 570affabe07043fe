//! The attributes that a class's body declares, from which dataclasses and models make fields.

use linter_facts::Evidence;
use ruff_python_ast::comparable::ComparableExpr;
use ruff_python_ast::{Expr, Stmt, StmtClassDef};
use ruff_text_size::Ranged;

use crate::guards::rewrites::view::{Rewrite, Root, Side};

/// `name: annotation = value`, where either may be missing.
struct Attribute<'a> {
    statement: &'a Stmt,
    name: &'a str,
    is_annotated: bool,
    value: Option<&'a Expr>,
}

pub(super) fn check(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let (old, new) = (attributes(&rewrite.before), attributes(&rewrite.after));
    let shape = |it: &Attribute<'_>| (it.is_annotated, it.value.is_some());
    if old.iter().map(shape).eq(new.iter().map(shape)) {
        return None;
    }
    let class = rewrite.before.roots.iter().find_map(|root| match root {
        Root::Statement(statement) => {
            let around = rewrite.case.covering(statement.range());
            around
                .iter()
                .find(|node| node.is_statement() && node.range() != statement.range())?
                .stmt_class_def()
        }
        Root::Expression(_) => None,
    })?;
    let all: Vec<_> = class.body.iter().filter_map(Attribute::of).collect();
    let is_record = !class.decorator_list.is_empty() || !class.bases().is_empty();
    let changed = old
        .iter()
        .find_map(|old| match new.iter().find(|new| new.name == old.name) {
            Some(new) => (is_record && old.value.is_none() && new.value.is_some()).then(|| {
                rewrite.evidence(
                    old.statement,
                    format!("the field `{}` would gain a default", old.name),
                )
            }),
            None => removal(rewrite, old, &all, is_record),
        });
    changed.or_else(|| addition(rewrite, class, &all, &new))
}

/// One of several statements about a name goes, and the others do not say the same.
fn removal(
    rewrite: &Rewrite<'_>,
    old: &Attribute<'_>,
    all: &[Attribute<'_>],
    is_record: bool,
) -> Option<Evidence> {
    let (name, same) = (old.name, || all.iter().filter(|it| it.name == old.name));
    let others = || same().filter(|it| it.statement.range() != old.statement.range());
    others().next()?;
    let value = same()
        .filter_map(|it| it.value)
        .next_back()
        .map(ComparableExpr::from);
    let sentence = if value
        != others()
            .filter_map(|it| it.value)
            .next_back()
            .map(ComparableExpr::from)
    {
        format!("this is the statement that gives `{name}` its value")
    } else if is_record && old.is_annotated && !others().any(|it| it.is_annotated) {
        format!("this is the statement that gives `{name}` its annotation")
    } else {
        return None;
    };
    Some(rewrite.evidence(old.statement, sentence))
}

fn addition(
    rewrite: &Rewrite<'_>,
    class: &StmtClassDef,
    all: &[Attribute<'_>],
    new: &[Attribute<'_>],
) -> Option<Evidence> {
    new.iter()
        .find(|new| new.is_annotated && all.iter().all(|old| old.name != new.name))?;
    class.decorator_list.first()?;
    rewrite.case.facts.fields_follow(class.name.range)
}

fn attributes<'a>(side: &Side<'a>) -> Vec<Attribute<'a>> {
    let attributes = side.roots.iter().filter_map(|root| match root {
        Root::Statement(statement) => Attribute::of(statement),
        Root::Expression(_) => None,
    });
    attributes.collect()
}

impl<'a> Attribute<'a> {
    fn of(statement: &'a Stmt) -> Option<Self> {
        let (target, value) = match statement {
            Stmt::Assign(assign) => (assign.targets.first()?, Some(&*assign.value)),
            Stmt::AnnAssign(assign) => (&*assign.target, assign.value.as_deref()),
            _ => return None,
        };
        Some(Self {
            statement,
            name: &target.as_name_expr()?.id,
            is_annotated: statement.is_ann_assign_stmt(),
            value,
        })
    }
}
