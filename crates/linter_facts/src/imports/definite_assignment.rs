//! Whether a name is bound whichever way a module's code goes.

use linter_index::syntax::last_name;
use linter_index::{Condition, Definition, Kind, Scope, View};
use ruff_python_ast::{ExceptHandler, PythonVersion, Stmt};
use ruff_text_size::{Ranged, TextRange, TextSize};

/// Whether every path through a module's code binds `name`, up to `offset` or else to the end.
pub(super) fn is_bound(
    globals: Scope<'_>,
    name: &str,
    offset: Option<TextSize>,
    view: View,
) -> bool {
    let file = globals.file;
    let mut reaching = globals.reaching(name, offset.map(|offset| file.point(offset)), view);
    reaching.retain(|binding| view != View::RunTime || binding.kind != Kind::Declared);
    let paths = Paths {
        reaching: &reaching,
        offset,
        version: file.python_version(),
    };
    !reaching.is_empty() && paths.all_bind(file.code().outline(file))
}

struct Paths<'a> {
    reaching: &'a [Definition<'a>],
    offset: Option<TextSize>,
    version: PythonVersion,
}

impl Paths<'_> {
    fn all_bind(&self, body: &[Stmt]) -> bool {
        let is_before = |it: &&Stmt| self.offset.is_none_or(|offset| it.start() <= offset);
        body.iter().take_while(is_before).any(|it| self.binds(it))
    }

    fn binds(&self, statement: &Stmt) -> bool {
        let holds_offset = |range: TextRange| self.offset.is_some_and(|it| range.contains(it));
        if holds_offset(statement.range()) {
            // What an earlier block of the same statement bound is taken to be there.
            return self
                .reaching
                .iter()
                .any(|it| statement.range().contains_range(it.range()));
        }
        match statement {
            Stmt::If(choice) => {
                let clauses = choice
                    .elif_else_clauses
                    .iter()
                    .map(|it| (it.test.as_ref(), &it.body));
                for (test, body) in [(Some(&*choice.test), &choice.body)]
                    .into_iter()
                    .chain(clauses)
                {
                    match test.map_or(Condition::Known(true), |it| Condition::of(it, self.version))
                    {
                        Condition::Known(false) | Condition::TypeChecking(true) => {}
                        Condition::Known(true) | Condition::TypeChecking(false) => {
                            return self.all_bind(body);
                        }
                        _ if self.all_bind(body) => {}
                        _ => return false,
                    }
                }
                false
            }
            Stmt::Try(it) => {
                let mut handlers = it.handlers.iter();
                let handled =
                    handlers.all(|ExceptHandler::ExceptHandler(it)| self.all_bind(&it.body));
                self.all_bind(&it.finalbody)
                    || (handled && (self.all_bind(&it.body) || self.all_bind(&it.orelse)))
            }
            Stmt::With(with) => {
                let is_tried = self
                    .reaching
                    .iter()
                    .any(|it| it.branch.is_tried && with.range.contains_range(it.range()));
                !is_tried && self.all_bind(&with.body)
            }
            Stmt::Raise(_) => true,
            Stmt::Expr(it) => it
                .value
                .as_call_expr()
                .is_some_and(|it| last_name(&it.func) == Some("exit")),
            _ => self
                .reaching
                .iter()
                .any(|it| it.statement_range() == statement.range()),
        }
    }
}
