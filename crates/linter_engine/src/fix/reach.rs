//! Tells the edits that no other file can notice.

use ruff_python_ast::visitor::source_order::{SourceOrderVisitor, TraversalSignal, walk_body};
use ruff_python_ast::{AnyNodeRef, ExprContext, Stmt};
use ruff_text_size::{Ranged, TextRange};

/// The bodies of the functions in `suite` that define no attribute and no global name, in order.
///
/// ty infers no return types, so what happens in such a body stays there.
pub(super) fn private_ranges(suite: &[Stmt]) -> Vec<TextRange> {
    let mut finder = Finder::default();
    walk_body(&mut finder, suite);
    finder.ranges
}

#[derive(Default)]
struct Finder {
    ranges: Vec<TextRange>,
    depth: usize,
    leaks: bool,
}

impl<'a> SourceOrderVisitor<'a> for Finder {
    fn enter_node(&mut self, node: AnyNodeRef<'a>) -> TraversalSignal {
        match node {
            AnyNodeRef::StmtFunctionDef(_) => {
                self.leaks &= self.depth > 0;
                self.depth += 1;
            }
            AnyNodeRef::StmtGlobal(_) => self.leaks = true,
            AnyNodeRef::ExprAttribute(attribute) => {
                self.leaks |= attribute.ctx == ExprContext::Store
            }
            _ => {}
        }
        TraversalSignal::Traverse
    }

    fn leave_node(&mut self, node: AnyNodeRef<'a>) {
        if let AnyNodeRef::StmtFunctionDef(function) = node {
            self.depth -= 1;
            if let Some(first) = function
                .body
                .first()
                .filter(|_| self.depth == 0 && !self.leaks)
            {
                self.ranges
                    .push(TextRange::new(first.start(), function.end()));
            }
        }
    }
}
