//! Where a test can make a value more than its declarations say.

use ruff_python_ast::helpers::any_over_expr;
use ruff_python_ast::{CmpOp, Expr, ExprRef};
use rustc_hash::FxHashSet;
use ty_python_core::place::ScopedPlaceId;
use ty_python_core::predicate::PredicateNode;
use ty_python_core::scope::ScopeId;

use crate::names::{Binding, Scope, ScopeKind};
use crate::{Db, Module};

/// Builtins that tell nothing of the class of their arguments.
const NEUTRAL_CALLEES: &[&str] = &["len", "hasattr", "getattr", "bool", "any", "all"];

impl Module<'_> {
    /// Whether a condition or an assignment in its scope may give the name, attribute or item a
    /// class that its declarations do not name. A test that only rules alternatives out, as of its
    /// truth, for `None` or for equality, does not.
    pub fn may_be_narrowed(self, expr: &Expr) -> bool {
        self.scope_of(expr).is_some_and(|scope| {
            let expr = ExprRef::from(expr);
            let is_stored = !matches!(expr, ExprRef::Name(_)) && scope.assigns(expr);
            // A comprehension or lambda sees what the function around it has narrowed.
            let mut around =
                (scope.ancestors()).filter(|it| it.kind() != ScopeKind::Module || *it == scope);
            is_stored || around.any(|it| it.is_narrowed(expr) && it.tests_class_of(expr))
        })
    }
}

impl Scope<'_> {
    fn tests_class_of(self, expr: ExprRef<'_>) -> bool {
        let db = self.module.db();
        let tested = class_tested_places(db, self.id.to_scope_id(db, self.module.program_file()));
        self.place(expr).is_some_and(|it| tested.contains(&it))
    }

    /// Adds the places that `test` hands to a call, such as `isinstance`, or tests for identity.
    fn collect_class_tested(self, test: &Expr, places: &mut FxHashSet<ScopedPlaceId>) {
        let mut add = |subject: &Expr| {
            let subject = subject.as_named_expr().map_or(subject, |it| &it.target);
            places.extend(self.place(subject.into()));
        };
        any_over_expr(test, |part: &Expr| {
            match part {
                Expr::Call(call) => {
                    let name = call.func.as_name_expr();
                    if !name.is_some_and(|it| NEUTRAL_CALLEES.contains(&it.id.as_str())) {
                        (call.arguments.iter_source_order()).for_each(|it| add(it.value()));
                    }
                }
                Expr::Attribute(it) if &it.attr == "__class__" => add(&it.value),
                Expr::Compare(it)
                    if it
                        .ops
                        .iter()
                        .any(|it| matches!(it, CmpOp::Is | CmpOp::IsNot))
                        && !it.comparators.iter().all(Expr::is_none_literal_expr) =>
                {
                    add(&it.left);
                    it.comparators.iter().for_each(&mut add);
                }
                _ => {}
            }
            false
        });
    }
}

#[salsa::tracked(returns(ref))]
fn class_tested_places<'db>(db: &'db dyn Db, scope: ScopeId<'db>) -> FxHashSet<ScopedPlaceId> {
    let module = Module::new(db, scope.file(db));
    let scope = Scope {
        module,
        id: scope.file_scope_id(db),
    };
    let tree = module.parsed();
    let mut places = FxHashSet::default();
    for predicate in module.index().use_def_map(scope.id).predicates().iter() {
        match predicate.node {
            PredicateNode::Expression(test) => {
                let test = test.node_ref(db).node(&tree);
                scope.collect_class_tested(test, &mut places);
                // `is_text = isinstance(value, str)` narrows where `is_text` is tested.
                let flag = test.as_unary_op_expr().map_or(test, |it| &it.operand);
                let flags = flag.as_name_expr().map(|it| scope.bindings(&it.id));
                for value in flags.into_iter().flatten().filter_map(Binding::value) {
                    scope.collect_class_tested(&value, &mut places);
                }
            }
            PredicateNode::Pattern(pattern) => {
                any_over_expr(pattern.subject(db).node_ref(db).node(&tree), |it: &Expr| {
                    places.extend(scope.place(it.into()));
                    false
                });
            }
            _ => {}
        }
    }
    places
}
