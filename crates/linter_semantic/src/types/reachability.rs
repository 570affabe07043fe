//! Whether code can run.

use ruff_text_size::TextRange;
use ty_python_core::expression::Expression;
use ty_python_core::predicate::{Predicate, PredicateNode};
use ty_python_core::reachability_constraints::ScopedReachabilityConstraintId as Constraint;
use ty_python_semantic::types::ide_support::unreachable_ranges;

use super::tree::Literal;
use crate::module::Module;
use crate::names::Scope;

impl Module<'_> {
    /// Whether the code at `range` can run, on the target version and platform.
    ///
    /// This looks at every condition and call statement of the module, so ask last.
    pub fn is_reachable(self, range: TextRange) -> bool {
        if !self.is_stub() && self.has_long_chain() {
            // ty would evaluate each test of the chain, wherever `range` is.
            return (self.scope_at(range).ancestors()).all(|scope| scope.reaches(range));
        }
        let dead = unreachable_ranges(self.db(), self.program_file());
        let after = dead.partition_point(|dead| dead.range.start() <= range.start());
        let candidate = after.checked_sub(1).and_then(|at| dead.get(at));
        !candidate.is_some_and(|dead| dead.range.contains_range(range))
    }
}

impl Scope<'_> {
    /// Whether the conditions on the way to `range` in this scope can hold.
    fn reaches(self, range: TextRange) -> bool {
        let flow = self.module.index().use_def_map(self.id);
        let mut around = flow.range_reachability();
        around.all(|(guarded, mut constraint)| {
            while guarded.contains_range(range) {
                match constraint {
                    Constraint::ALWAYS_FALSE => return false,
                    Constraint::ALWAYS_TRUE | Constraint::AMBIGUOUS => break,
                    _ => {}
                }
                let branch = flow
                    .reachability_constraints()
                    .get_interior_node(constraint);
                constraint = match self.truth(&flow.predicates()[branch.atom()]) {
                    Some(true) => branch.if_true(),
                    Some(false) => branch.if_false(),
                    None => branch.if_ambiguous(),
                };
            }
            true
        })
    }

    fn truth(self, predicate: &Predicate<'_>) -> Option<bool> {
        let (db, tree) = (self.module.db(), self.module.tree());
        let type_of =
            |expr: Expression<'_>| self.module.checked_type_of(expr.node_ref(db).node(&tree));
        let holds = match predicate.node {
            PredicateNode::Expression(test) => match type_of(test).as_literal()? {
                Literal::Bool(value) => *value,
                _ => return None,
            },
            PredicateNode::IsNonTerminalCall(call) => !type_of(call.call_expr).is_never(),
            _ => return None,
        };
        Some(holds == predicate.is_positive)
    }
}
