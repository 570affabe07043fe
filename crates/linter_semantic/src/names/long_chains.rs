//! Scopes that test one value very many times in a row, which ty needs cubic time to infer.
//!
//! ```python
//! if code == 0: ...
//! elif code == 1: ...  # Here `code` is an `int` that is not 0, and so on for each arm.
//! ```

use linter_index::Limit;
use linter_source::{Db, File};
use ruff_python_ast::CmpOp::{Gt, GtE, Lt, LtE};
use ruff_python_ast::comparable::ComparableExpr;
use ruff_python_ast::statement_visitor::{StatementVisitor, walk_stmt};
use ruff_python_ast::{Expr, Stmt};
use rustc_hash::FxHashMap;
use ty_python_core::scope::{NodeWithScopeKind, ScopeId, ScopeKind};

use super::scope::Scope;
use crate::module::Module;

/// How many tests of one value in a row are still inferred. These take about a sixth of a second,
/// and twice as many take eight times as long.
pub(crate) static TESTS_IN_A_ROW: Limit = Limit {
    most: 100,
    of: "tests of one value in a row",
};

impl Module<'_> {
    /// Whether any of its scopes [has a long chain](Scope::has_long_chain).
    pub(crate) fn has_long_chain(self) -> bool {
        any_has_long_chain(self.db(), self.file())
    }
}

impl Scope<'_> {
    /// Whether it tests one value more than a hundred times in a row. Such a scope is not inferred:
    /// [`Module::type_of`] gives only what declarations fix there, and unknown for the rest.
    #[doc(hidden)]
    pub fn has_long_chain(self) -> bool {
        let (db, index) = (self.module.db(), self.module.index());
        // ty infers a lambda or a comprehension together with the scope around it.
        let whole = index.ancestor_scopes(self.id).find(|(_, scope)| {
            !matches!(scope.kind(), ScopeKind::Lambda | ScopeKind::Comprehension)
        });
        whole.is_some_and(|(id, _)| {
            let mut predicates = index.use_def_map(id).predicates().iter();
            predicates.nth(TESTS_IN_A_ROW.most).is_some()
                && has_long_chain(db, id.to_scope_id(db, self.module.program_file()))
        })
    }
}

#[salsa::tracked(returns(copy))]
fn any_has_long_chain(db: &dyn Db, file: File) -> bool {
    Module::new(db, file).scopes().any(Scope::has_long_chain)
}

#[salsa::tracked(returns(copy))]
fn has_long_chain<'db>(db: &'db dyn Db, scope: ScopeId<'db>) -> bool {
    let module = Scope::of(db, scope).module;
    let tree = module.tree();
    let body = match scope.node(db) {
        NodeWithScopeKind::Module => tree.suite(),
        NodeWithScopeKind::Class(class) => &class.node(&tree).body,
        NodeWithScopeKind::Function(function) => &function.node(&tree).body,
        _ => return false,
    };
    let mut chains = Chains::default();
    chains.visit_body(body);
    let is_long = chains.longest > TESTS_IN_A_ROW.most;
    if is_long {
        log::debug!(
            "A scope of {} tests one value {} times in a row, so only its declared types are used",
            module.path(),
            chains.longest
        );
    }
    is_long
}

#[derive(Default)]
struct Chains {
    longest: usize,
}

impl<'ast> StatementVisitor<'ast> for Chains {
    fn visit_body(&mut self, body: &'ast [Stmt]) {
        // How many tests of each value have failed when the current statement is reached.
        let mut failed: FxHashMap<ComparableExpr<'ast>, usize> = FxHashMap::default();
        for statement in body {
            let (subjects, arms_leave) = tests_of(statement);
            for &subject in &subjects {
                let count = failed.entry(subject.into()).or_default();
                *count += 1;
                self.longest = self.longest.max(*count);
            }
            for &subject in subjects.iter().filter(|_| !arms_leave) {
                failed.entry(subject.into()).and_modify(|count| *count -= 1);
            }
            if !statement.is_function_def_stmt() && !statement.is_class_def_stmt() {
                walk_stmt(self, statement);
            }
        }
    }
}

/// The value that each test of an `if` or `match` is about, and whether all arms leave the block,
/// so that the chain goes on in the next statement.
fn tests_of(statement: &Stmt) -> (Vec<&Expr>, bool) {
    let leaves = |body: &[Stmt]| {
        matches!(
            body.last(),
            Some(Stmt::Return(_) | Stmt::Raise(_) | Stmt::Continue(_) | Stmt::Break(_))
        )
    };
    match statement {
        Stmt::If(chain) => {
            let clauses = &chain.elif_else_clauses;
            let mut subjects = Vec::new();
            collect_subjects(&chain.test, &mut subjects);
            for test in clauses.iter().filter_map(|clause| clause.test.as_ref()) {
                collect_subjects(test, &mut subjects);
            }
            let all_leave = leaves(&chain.body) && clauses.iter().all(|arm| leaves(&arm.body));
            (subjects, all_leave)
        }
        Stmt::Match(dispatch) => (vec![&*dispatch.subject; dispatch.cases.len()], false),
        _ => (Vec::new(), false),
    }
}

fn collect_subjects<'ast>(test: &'ast Expr, subjects: &mut Vec<&'ast Expr>) {
    match test {
        Expr::BoolOp(chain) => {
            for operand in &chain.values {
                collect_subjects(operand, subjects);
            }
        }
        Expr::UnaryOp(negation) => collect_subjects(&negation.operand, subjects),
        // `<` and its like narrow nothing.
        Expr::Compare(comparison) if !matches!(*comparison.ops, [Lt | LtE | Gt | GtE, ..]) => {
            let operands = std::iter::once(&*comparison.left).chain(&comparison.comparators);
            subjects.extend(operands.filter(|operand| !operand.is_literal_expr()));
        }
        // As in `isinstance(value, C)`.
        Expr::Call(call) => subjects.extend(call.arguments.args.first()),
        _ => {}
    }
}
