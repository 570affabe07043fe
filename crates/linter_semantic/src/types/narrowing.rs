//! Where a test can make a value more than its declarations say.

use ruff_python_ast::helpers::any_over_expr;
use ruff_python_ast::{CmpOp, Expr, ExprRef, HasNodeIndex, NodeIndex};
use rustc_hash::FxHashMap;
use ty_python_core::place::ScopedPlaceId;
use ty_python_core::predicate::PredicateNode;
use ty_python_core::scope::ScopeId;

use crate::names::{Binding, Scope, ScopeKind, Syntax};
use crate::{Db, Module};

/// Builtins that tell nothing of the class of their arguments.
const NEUTRAL_CALLEES: &[&str] = &["len", "hasattr", "getattr", "bool", "any", "all"];

/// Each place with the calls and comparisons that test it. `None` stands for any other test.
type Tests = FxHashMap<ScopedPlaceId, Vec<Option<NodeIndex>>>;

/// One thing that can give a value a class that its declarations do not name.
pub(super) enum Narrowing<'db> {
    /// An assignment to the attribute or item.
    Stored(Binding<'db>),
    /// A call that takes the value, or a test of its identity.
    Tested(Syntax<Expr>),
    Other,
}

impl<'db> Module<'db> {
    /// Whether a condition or an assignment in its scope may give the name, attribute or item a
    /// class that its declarations do not name. A test that only rules alternatives out, as of its
    /// truth, for `None` or for equality, does not.
    pub fn may_be_narrowed(self, expr: &Expr) -> bool {
        !self.narrowings(expr).is_empty()
    }

    pub(super) fn narrowings(self, expr: &Expr) -> Vec<Narrowing<'db>> {
        let is_place = matches!(
            expr,
            Expr::Name(_) | Expr::Attribute(_) | Expr::Subscript(_) | Expr::Named(_)
        );
        let Some(scope) = is_place.then(|| self.scope_of(expr)).flatten() else {
            return Vec::new();
        };
        let (db, expr) = (self.db(), ExprRef::from(expr));
        let mut found = Vec::new();
        if !matches!(expr, ExprRef::Name(_)) && scope.assigns(expr) {
            let flow = self.index().use_def_map(scope.id);
            let all = scope
                .place(expr)
                .into_iter()
                .flat_map(|it| flow.reachable_bindings(it));
            let written = all.filter_map(|it| it.binding.definition());
            let written = written.filter(|it| !it.kind(db).is_loop_header());
            found.extend(written.map(|it| Narrowing::Stored(scope.binding(it))));
        }
        // A comprehension or lambda sees what the function around it has narrowed.
        let around =
            (scope.ancestors()).filter(|it| it.kind() != ScopeKind::Module || *it == scope);
        for scope in around {
            let all = class_tests(db, scope.id.to_scope_id(db, self.program_file()));
            let tests = (!all.is_empty()).then(|| all.get(&scope.place(expr)?));
            let tests = tests.flatten().filter(|_| scope.is_narrowed(expr));
            found.extend(tests.into_iter().flatten().map(|test| match test {
                Some(index) => Narrowing::Tested(Syntax::at(self.parsed(), *index)),
                None => Narrowing::Other,
            }));
        }
        found
    }
}

impl Scope<'_> {
    /// Adds the places that `test` hands to a call, such as `isinstance`, or tests for identity.
    fn collect_class_tests(self, test: &Expr, tests: &mut Tests) {
        any_over_expr(test, |part: &Expr| {
            let index = Some(part.node_index().load());
            let mut add = |subject: &Expr| self.add_test(subject, index, tests);
            match part {
                Expr::Call(call) => {
                    let name = call.func.as_name_expr();
                    if !name.is_some_and(|it| NEUTRAL_CALLEES.contains(&it.id.as_str())) {
                        (call.arguments.iter_source_order()).for_each(|it| add(it.value()));
                    }
                }
                Expr::Attribute(it) if &it.attr == "__class__" => {
                    self.add_test(&it.value, None, tests)
                }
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

    fn add_test(self, subject: &Expr, test: Option<NodeIndex>, tests: &mut Tests) {
        let subject = subject.as_named_expr().map_or(subject, |it| &it.target);
        if let Some(place) = self.place(subject.into()) {
            let known = tests.entry(place).or_default();
            if !known.contains(&test) {
                known.push(test);
            }
        }
    }
}

#[salsa::tracked(returns(ref))]
fn class_tests<'db>(db: &'db dyn Db, scope: ScopeId<'db>) -> Tests {
    let scope = Scope::of(db, scope);
    let tree = scope.module.parsed();
    let mut tests = Tests::default();
    for predicate in scope
        .module
        .index()
        .use_def_map(scope.id)
        .predicates()
        .iter()
    {
        match predicate.node {
            PredicateNode::Expression(test) => {
                let test = test.node_ref(db).node(&tree);
                scope.collect_class_tests(test, &mut tests);
                // `is_text = isinstance(value, str)` narrows where `is_text` is tested.
                let flag = test.as_unary_op_expr().map_or(test, |it| &it.operand);
                let flags = flag.as_name_expr().map(|it| scope.bindings(&it.id));
                for value in flags.into_iter().flatten().filter_map(Binding::value) {
                    scope.collect_class_tests(&value, &mut tests);
                }
            }
            PredicateNode::Pattern(pattern) => {
                any_over_expr(pattern.subject(db).node_ref(db).node(&tree), |it: &Expr| {
                    scope.add_test(it, None, &mut tests);
                    false
                });
            }
            _ => {}
        }
    }
    tests
}
