//! The order of `__all__` and `__slots__`.

use linter_facts::{Evidence, Metadata};
use linter_index::syntax::{last_name, string_value};
use ruff_python_ast::AnyNodeRef;
use ruff_text_size::Ranged;

use crate::guards::rewrites::view::{Rewrite, Side};

pub(super) fn check(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let (old, new) = (strings(&rewrite.before), strings(&rewrite.after));
    if old.len() < 2 || old == new {
        return None;
    }
    rewrite.edits.iter().find_map(|(edit, _)| {
        let around = rewrite.case.covering(edit.range());
        let list = match around.iter().find(|node| node.is_statement())? {
            AnyNodeRef::StmtAssign(it) => it.targets.first()?,
            AnyNodeRef::StmtAnnAssign(it) => &it.target,
            AnyNodeRef::StmtAugAssign(it) => &it.target,
            AnyNodeRef::StmtExpr(it) => &it.value.as_call_expr()?.func.as_attribute_expr()?.value,
            _ => return None,
        };
        let facts = rewrite.case.facts;
        match last_name(list)? {
            "__all__" => facts.metadata_read(None, Metadata::ExportOrder),
            "__slots__" => {
                let class = around.iter().find_map(|node| node.stmt_class_def())?;
                facts.metadata_read(Some(class.name.range), Metadata::SlotOrder)
            }
            _ => None,
        }
    })
}

fn strings<'a>(side: &Side<'a>) -> Vec<&'a str> {
    side.expressions
        .iter()
        .filter_map(|expr| string_value(expr))
        .collect()
}
