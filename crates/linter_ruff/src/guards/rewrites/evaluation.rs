//! Lists what a piece of code evaluates, in order, and when it does.

use ruff_python_ast::visitor::{Visitor, walk_expr, walk_stmt};
use ruff_python_ast::{Comprehension, Decorator, ExceptHandler, Expr, Stmt};
use ruff_text_size::{Ranged, TextRange, TextSize};

use super::syntax::fingerprint;
use super::view::{Root, Side};

/// The evaluation of an expression that can do something, fail, or make a new object.
pub(super) struct Step<'a> {
    pub(super) expr: &'a Expr,
    pub(super) fingerprint: u64,
    pub(super) timing: Timing,
    /// Each `if` around it, by where that starts, with the number of the branch.
    branches: Vec<(TextSize, usize)>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Timing {
    /// In the block of an `if` statement.
    pub(super) is_in_branch: bool,
    /// After `and` or `or`, in a branch of `a if b else c`, or the class of a handler.
    pub(super) is_conditional: bool,
    /// After a constant that may decide an `and` or `or`.
    pub(super) follows_constant: bool,
    /// In a loop or a comprehension.
    pub(super) is_repeated: bool,
    /// In a generator expression.
    pub(super) is_lazy: bool,
    /// In a lambda or a function.
    pub(super) is_deferred: bool,
}

impl Step<'_> {
    /// Whether the two are in different branches of one `if`.
    pub(super) fn excludes(&self, other: &Self) -> bool {
        let mut pairs = self.branches.iter().zip(&other.branches);
        pairs.any(|(own, other)| own.0 == other.0 && own.1 != other.1)
    }
}

/// The steps of `side`. Definitions whose bodies hold none of the `edited` ranges are not entered.
pub(super) fn steps<'a>(side: &Side<'a>, edited: &[TextRange]) -> Vec<Step<'a>> {
    let mut walk = Walk {
        side,
        edited,
        steps: Vec::new(),
        timing: Timing::default(),
        branches: Vec::new(),
    };
    for root in &side.roots {
        match root {
            Root::Statement(statement) => walk.visit_stmt(statement),
            Root::Expression(expr) => walk.visit_expr(expr),
        }
    }
    walk.steps
}

struct Walk<'a, 'side> {
    side: &'side Side<'a>,
    edited: &'side [TextRange],
    steps: Vec<Step<'a>>,
    timing: Timing,
    branches: Vec<(TextSize, usize)>,
}

impl<'a> Walk<'a, '_> {
    fn within(&mut self, change: fn(&mut Timing), visit: impl FnOnce(&mut Self)) {
        let outer = self.timing;
        change(&mut self.timing);
        visit(self);
        self.timing = outer;
    }

    fn branch(&mut self, of: impl Ranged, number: usize, visit: impl FnOnce(&mut Self)) {
        self.branches.push((of.start(), number));
        visit(self);
        self.branches.pop();
    }

    fn conditional(&mut self, expr: &'a Expr) {
        self.within(|it| it.is_conditional = true, |walk| walk.visit_expr(expr));
    }

    fn definition(&mut self, body: &'a [Stmt], change: fn(&mut Timing)) {
        let extent =
            (body.first().zip(body.last())).map(|(first, last)| first.range().cover(last.range()));
        if extent.is_some_and(|extent| self.edited.iter().any(|it| it.intersect(extent).is_some()))
        {
            self.within(change, |walk| walk.visit_body(body));
        }
    }

    fn comprehension(
        &mut self,
        loops: &'a [Comprehension],
        items: &[&'a Expr],
        change: fn(&mut Timing),
    ) {
        let Some((first, rest)) = loops.split_first() else {
            return;
        };
        self.visit_expr(&first.iter);
        self.within(change, |walk| {
            walk.timing.is_repeated = true;
            first.ifs.iter().for_each(|test| walk.visit_expr(test));
            rest.iter()
                .for_each(|inner| walk.visit_comprehension(inner));
            items.iter().for_each(|item| walk.visit_expr(item));
        });
    }
}

impl<'a> Visitor<'a> for Walk<'a, '_> {
    // What reads these is a question of metadata.
    fn visit_annotation(&mut self, _: &'a Expr) {}
    fn visit_decorator(&mut self, _: &'a Decorator) {}

    fn visit_except_handler(&mut self, handler: &'a ExceptHandler) {
        let ExceptHandler::ExceptHandler(handler) = handler;
        handler
            .type_
            .iter()
            .for_each(|class| self.conditional(class));
        self.visit_body(&handler.body);
    }

    fn visit_stmt(&mut self, statement: &'a Stmt) {
        match statement {
            Stmt::FunctionDef(it) => {
                self.visit_parameters(&it.parameters);
                self.definition(&it.body, |it| it.is_deferred = true);
            }
            Stmt::ClassDef(it) => self.definition(&it.body, |_| {}),
            Stmt::If(it) => {
                let clauses = (it.elif_else_clauses.iter()).map(|it| (it.test.as_ref(), &it.body));
                let all = [(Some(&*it.test), &it.body)].into_iter().chain(clauses);
                for (number, (test, body)) in all.enumerate() {
                    test.iter().for_each(|test| self.visit_expr(test));
                    self.branch(it, number, |walk| {
                        walk.within(|it| it.is_in_branch = true, |walk| walk.visit_body(body));
                    });
                }
            }
            Stmt::For(it) => {
                self.visit_expr(&it.iter);
                self.within(|it| it.is_repeated = true, |walk| walk.visit_body(&it.body));
                self.visit_body(&it.orelse);
            }
            Stmt::Assert(it) => {
                self.visit_expr(&it.test);
                it.msg.iter().for_each(|message| self.conditional(message));
            }
            _ => walk_stmt(self, statement),
        }
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        match expr {
            Expr::BoolOp(it) => self.within(
                |_| {},
                |walk| {
                    for operand in &it.values {
                        walk.visit_expr(operand);
                        walk.timing.is_conditional = true;
                        walk.timing.follows_constant |= operand.is_literal_expr();
                    }
                },
            ),
            Expr::Compare(it) => self.within(
                |_| {},
                |walk| {
                    walk.visit_expr(&it.left);
                    for operand in &it.comparators {
                        walk.visit_expr(operand);
                        walk.timing.is_conditional = true;
                    }
                },
            ),
            Expr::If(it) => {
                self.visit_expr(&it.test);
                self.branch(it, 0, |walk| walk.conditional(&it.body));
                self.branch(it, 1, |walk| walk.conditional(&it.orelse));
            }
            Expr::Lambda(it) => {
                it.parameters
                    .iter()
                    .for_each(|it| self.visit_parameters(it));
                self.within(|it| it.is_deferred = true, |walk| walk.visit_expr(&it.body));
            }
            Expr::ListComp(it) => self.comprehension(&it.generators, &[&it.elt], |_| {}),
            Expr::SetComp(it) => self.comprehension(&it.generators, &[&it.elt], |_| {}),
            Expr::DictComp(it) => {
                let items: Vec<_> = it.key.iter().chain([&it.value]).map(|it| &**it).collect();
                self.comprehension(&it.generators, &items, |_| {});
            }
            Expr::Generator(it) => {
                self.comprehension(&it.generators, &[&it.elt], |it| it.is_lazy = true);
            }
            _ => walk_expr(self, expr),
        }
        let is_step = matches!(
            expr,
            Expr::Call(_)
                | Expr::Await(_)
                | Expr::Yield(_)
                | Expr::YieldFrom(_)
                | Expr::Named(_)
                | Expr::Attribute(_)
                | Expr::Subscript(_)
        );
        if is_step {
            // Setting an attribute is another step than reading it.
            let is_store = matches!(expr, Expr::Attribute(it) if it.ctx.is_store());
            self.steps.push(Step {
                expr,
                fingerprint: fingerprint(self.side, expr) ^ u64::from(is_store),
                timing: self.timing,
                branches: self.branches.clone(),
            });
        }
    }
}
