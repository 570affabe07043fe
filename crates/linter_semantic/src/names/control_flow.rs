//! Which parts of one function can run on one path.

use std::ops::BitOr;

use ruff_db::parsed::ParsedModuleRef;
use ruff_python_ast::{self as ast, AnyNodeRef, Expr, Stmt};
use ruff_text_size::{Ranged, TextRange};

use crate::module::Module;
use linter_index::syntax::covering;

/// Answers questions about the order in which the nodes of one module can run.
///
/// The arms of an `if`, a `match` or a conditional expression are separate paths, and so are a
/// `try` body and each of its handlers.
pub struct Paths<'db> {
    module: Module<'db>,
    tree: ParsedModuleRef,
}

/// The ways in which control can leave some statements, other than by `return` or `raise`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Exits {
    /// It can run off their end.
    pub falls_through: bool,
    /// It can `break` out of the loop around them.
    pub breaks: bool,
    /// It can `continue` the loop around them.
    pub continues: bool,
}

impl Exits {
    fn falling(falls_through: bool) -> Self {
        Self {
            falls_through,
            ..Self::default()
        }
    }

    /// These exits, with `next` run wherever they fall through.
    fn then(self, next: impl FnOnce() -> Self) -> Self {
        if !self.falls_through {
            return self;
        }
        let jumps = Self {
            falls_through: false,
            ..self
        };
        jumps | next()
    }

    fn goes_round(self) -> bool {
        self.falls_through || self.continues
    }
}

impl BitOr for Exits {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            falls_through: self.falls_through || other.falls_through,
            breaks: self.breaks || other.breaks,
            continues: self.continues || other.continues,
        }
    }
}

impl<'db> Module<'db> {
    /// The paths through this module's code.
    pub fn paths(self) -> Paths<'db> {
        Paths {
            module: self,
            tree: self.tree(),
        }
    }
}

impl Paths<'_> {
    /// The node at `range` and the nodes around it, innermost first.
    pub fn ancestors(&self, range: TextRange) -> Vec<AnyNodeRef<'_>> {
        covering(self.tree.syntax(), range)
    }

    /// Whether `later`, which stands after `earlier` in the same function, can run once `earlier`
    /// has, without going round a loop.
    pub fn can_follow(&self, earlier: TextRange, later: TextRange) -> bool {
        let ancestors = self.ancestors(earlier);
        let common = ancestors
            .iter()
            .position(|it| it.range().contains_range(later));
        let Some((common, inner)) = common.and_then(|at| ancestors.get(..=at)?.split_last()) else {
            return false;
        };
        let exits = self.leave(inner, earlier);
        let Some(first) = suite_holding(*common, earlier) else {
            return !are_arms(*common, earlier, later);
        };
        if suite_range(first).contains_range(later) {
            let between = first.iter().filter(|it| it.start() >= earlier.end());
            let between = between.take_while(|it| it.end() <= later.start());
            return exits.then(|| self.exits(between)).falls_through;
        }
        let exits = exits.then(|| self.rest_of(first, earlier));
        match common {
            AnyNodeRef::StmtTry(it) if suite_range(&it.finalbody).contains_range(later) => true,
            AnyNodeRef::StmtTry(it) => {
                exits.falls_through && suite_range(&it.orelse).contains_range(later)
            }
            AnyNodeRef::StmtFor(_) | AnyNodeRef::StmtWhile(_) => exits.goes_round(),
            _ => false,
        }
    }

    /// The loops and comprehensions of its function that can run `node` again, innermost first.
    pub fn loops_repeating(&self, node: TextRange) -> Vec<AnyNodeRef<'_>> {
        let ancestors = self.ancestors(node);
        let mut loops = Vec::new();
        for (depth, &ancestor) in ancestors.iter().enumerate() {
            let repeats = match ancestor {
                AnyNodeRef::StmtFunctionDef(_) | AnyNodeRef::ExprLambda(_) => break,
                AnyNodeRef::StmtFor(ast::StmtFor { body, .. })
                | AnyNodeRef::StmtWhile(ast::StmtWhile { body, .. }) => {
                    suite_range(body).contains_range(node)
                        && (self.leave(&ancestors[..depth], node))
                            .then(|| self.rest_of(body, node))
                            .goes_round()
                }
                AnyNodeRef::ExprListComp(ast::ExprListComp { generators, .. })
                | AnyNodeRef::ExprSetComp(ast::ExprSetComp { generators, .. })
                | AnyNodeRef::ExprDictComp(ast::ExprDictComp { generators, .. })
                | AnyNodeRef::ExprGenerator(ast::ExprGenerator { generators, .. }) => generators
                    .first()
                    .is_some_and(|first| !first.iter.range().contains_range(node)),
                _ => false,
            };
            if repeats {
                loops.push(ancestor);
            }
        }
        loops
    }

    /// How control can leave `statements`. This asks for the types of the calls among them, since
    /// one may never return.
    pub fn exits<'ast>(&self, statements: impl IntoIterator<Item = &'ast Stmt>) -> Exits {
        let start = Exits::falling(true);
        statements.into_iter().fold(start, |exits, statement| {
            exits.then(|| self.statement_exits(statement))
        })
    }

    fn statement_exits(&self, statement: &Stmt) -> Exits {
        match statement {
            Stmt::Return(_) | Stmt::Raise(_) => Exits::default(),
            Stmt::Break(_) | Stmt::Continue(_) => Exits {
                falls_through: false,
                breaks: statement.is_break_stmt(),
                continues: statement.is_continue_stmt(),
            },
            Stmt::Assert(it) => Exits::falling(constant_truth(&it.test) != Some(false)),
            Stmt::Expr(it) if it.value.is_call_expr() || it.value.is_await_expr() => {
                Exits::falling(!self.module.checked_type_of(&*it.value).is_never())
            }
            Stmt::With(it) => self.exits(&it.body),
            Stmt::If(it) => {
                let clauses = &it.elif_else_clauses;
                let skipped = Exits::falling(clauses.iter().all(|clause| clause.test.is_some()));
                let arms = clauses.iter().map(|clause| self.exits(&clause.body));
                arms.fold(skipped | self.exits(&it.body), Exits::bitor)
            }
            Stmt::Match(it) => {
                let takes_all =
                    |case: &ast::MatchCase| case.guard.is_none() && case.pattern.is_irrefutable();
                let skipped = Exits::falling(!it.cases.iter().any(takes_all));
                let arms = it.cases.iter().map(|case| self.exits(&case.body));
                arms.fold(skipped, Exits::bitor)
            }
            Stmt::Try(it) => {
                let passed = self.exits(&it.body).then(|| self.exits(&it.orelse));
                let handlers = it.handlers.iter().filter_map(|it| it.as_except_handler());
                let handled = handlers.map(|handler| self.exits(&handler.body));
                (handled.fold(passed, Exits::bitor)).then(|| self.exits(&it.finalbody))
            }
            Stmt::While(it) if constant_truth(&it.test) == Some(true) => {
                Exits::falling(self.exits(&it.body).breaks)
            }
            Stmt::While(ast::StmtWhile { body, orelse, .. })
            | Stmt::For(ast::StmtFor { body, orelse, .. }) => {
                Exits::falling(self.exits(body).breaks) | self.exits(orelse)
            }
            _ => Exits::falling(true),
        }
    }

    /// How control, having run `from`, can leave the outermost of its `ancestors`.
    fn leave(&self, ancestors: &[AnyNodeRef<'_>], from: TextRange) -> Exits {
        let mut exits = Exits::falling(true);
        for &node in ancestors {
            if matches!(node, AnyNodeRef::StmtReturn(_) | AnyNodeRef::StmtRaise(_)) {
                return Exits::default();
            }
            let Some(suite) = suite_holding(node, from) else {
                // `from` is in a header, after which any arm may run.
                exits = exits.then(|| self.exits_after_header(node));
                continue;
            };
            exits = exits.then(|| self.rest_of(suite, from));
            let in_body = |body: &[Stmt]| std::ptr::eq(body, suite);
            match node {
                AnyNodeRef::StmtFor(ast::StmtFor { body, orelse, .. })
                | AnyNodeRef::StmtWhile(ast::StmtWhile { body, orelse, .. })
                    if in_body(body) =>
                {
                    let ended = Exits::falling(exits.goes_round()).then(|| self.exits(orelse));
                    exits = Exits::falling(exits.breaks) | ended;
                }
                AnyNodeRef::StmtTry(it) if in_body(&it.body) => {
                    exits = exits.then(|| self.exits(&it.orelse));
                }
                _ => {}
            }
        }
        exits
    }

    fn exits_after_header(&self, node: AnyNodeRef<'_>) -> Exits {
        match node {
            AnyNodeRef::StmtWith(it) => self.exits(&it.body),
            AnyNodeRef::StmtFor(it) => {
                Exits::falling(self.exits(&it.body).breaks) | self.exits(&it.orelse)
            }
            _ => Exits::falling(true),
        }
    }

    fn rest_of(&self, suite: &[Stmt], after: TextRange) -> Exits {
        self.exits(suite.iter().filter(|it| it.start() >= after.end()))
    }
}

/// Whether two ranges in `node` lie in arms of which at most one runs.
fn are_arms(node: AnyNodeRef<'_>, one: TextRange, other: TextRange) -> bool {
    let in_suite = |suite: &[Stmt], range| suite_range(suite).contains_range(range);
    match node {
        AnyNodeRef::ExprIf(it) => {
            it.body.range().contains_range(one) && it.orelse.range().contains_range(other)
        }
        AnyNodeRef::StmtIf(it) => (it.elif_else_clauses.iter()).any(|it| in_suite(&it.body, one)),
        AnyNodeRef::StmtMatch(it) => it.cases.iter().any(|case| in_suite(&case.body, one)),
        AnyNodeRef::StmtTry(it) => !in_suite(&it.finalbody, other),
        _ => false,
    }
}

/// The block of `node` itself that holds `range`. Clauses, cases and handlers are nodes of their own.
pub fn suite_holding<'ast>(node: AnyNodeRef<'ast>, range: TextRange) -> Option<&'ast [Stmt]> {
    let suites: [&[Stmt]; 3] = match node {
        AnyNodeRef::ModModule(ast::ModModule { body, .. })
        | AnyNodeRef::StmtFunctionDef(ast::StmtFunctionDef { body, .. })
        | AnyNodeRef::StmtClassDef(ast::StmtClassDef { body, .. })
        | AnyNodeRef::StmtIf(ast::StmtIf { body, .. })
        | AnyNodeRef::StmtWith(ast::StmtWith { body, .. })
        | AnyNodeRef::ElifElseClause(ast::ElifElseClause { body, .. })
        | AnyNodeRef::MatchCase(ast::MatchCase { body, .. })
        | AnyNodeRef::ExceptHandlerExceptHandler(ast::ExceptHandlerExceptHandler {
            body, ..
        }) => [body, &[], &[]],
        AnyNodeRef::StmtFor(ast::StmtFor { body, orelse, .. })
        | AnyNodeRef::StmtWhile(ast::StmtWhile { body, orelse, .. }) => [body, orelse, &[]],
        AnyNodeRef::StmtTry(it) => [&it.body, &it.orelse, &it.finalbody],
        _ => return None,
    };
    (suites.into_iter()).find(|suite| suite_range(suite).contains_range(range))
}

fn suite_range(suite: &[Stmt]) -> TextRange {
    match (suite.first(), suite.last()) {
        (Some(first), Some(last)) => first.range().cover(last.range()),
        _ => TextRange::default(),
    }
}

fn constant_truth(test: &Expr) -> Option<bool> {
    ast::helpers::Truthiness::from_expr(test, |_| false).into_bool()
}
