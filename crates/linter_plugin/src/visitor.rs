//! The one walk over a file, which hands each node to the rules that asked for its kind.

use linter_semantic::Module;
use linter_semantic::types::TypeTable;
use ruff_python_ast::visitor::source_order::{
    SourceOrderVisitor, TraversalSignal, walk_expr, walk_stmt,
};
use ruff_python_ast::{AnyNodeRef, Expr, NodeKind, Stmt};
use ruff_text_size::{Ranged, TextRange};
use rustc_hash::FxHashMap;

use crate::{Context, Finding, Rule, runs};

/// Runs `rules` on a module that parses, and returns their findings in source order.
///
/// `options` is the `plugins` table of the configuration.
#[doc(hidden)]
pub fn check(module: Module<'_>, rules: &[&dyn Rule], options: &toml::Table) -> Vec<Finding> {
    check_pieces(module, rules, options, &mut |_, check| _ = check())
}

/// Is given the place of a piece, and its check, which tells whether there were findings.
type EachPiece<'a> = &'a mut dyn FnMut(TextRange, &mut dyn FnMut() -> bool);

/// Like [`check`], but `each` decides which pieces are checked. Those are the outermost functions,
/// and the outermost expressions and simple statements between them.
#[doc(hidden)]
pub fn check_pieces(
    module: Module<'_>,
    rules: &[&dyn Rule],
    options: &toml::Table,
    each: EachPiece<'_>,
) -> Vec<Finding> {
    let mut findings = walk(module, rules, options, each, Direction::Forward);
    findings.sort_by_key(|finding| (finding.range.start(), finding.rule.code));
    // One argument may do harm in several places.
    findings
        .dedup_by(|a, b| (a.range, a.rule.code, &a.message) == (b.range, b.rule.code, &b.message));
    findings
}

/// Runs `rules` on the pieces of a module from the last one, until it should `stop`. What they ask
/// is then in the database for a [`check`] on another thread.
#[doc(hidden)]
pub fn prefetch(
    module: Module<'_>,
    rules: &[&dyn Rule],
    options: &toml::Table,
    stop: impl Fn() -> bool,
) {
    let each = &mut |_, check: &mut dyn FnMut() -> bool| _ = !stop() && check();
    walk(module, rules, options, each, Direction::Backward);
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Forward,
    /// The pieces alone, from the last one.
    Backward,
}

fn walk(
    module: Module<'_>,
    rules: &[&dyn Rule],
    options: &toml::Table,
    each: EachPiece<'_>,
    direction: Direction,
) -> Vec<Finding> {
    if rules.is_empty() {
        return Vec::new();
    }
    let mut rules_by_kind: FxHashMap<NodeKind, Vec<&dyn Rule>> = FxHashMap::default();
    for &rule in rules {
        for &kind in rule.kinds() {
            rules_by_kind.entry(kind).or_default().push(rule);
        }
    }

    let (parsed, types) = (module.parsed(), TypeTable::new(module));
    let mut visitor = Visitor {
        rules_by_kind,
        context: Context::new(module, &types, options),
        forget_types: &|| types.clear(),
        each: Some(each),
        direction,
    };
    visitor.enter_node(parsed.syntax().into());
    visitor.visit_body(parsed.suite());
    visitor.context.findings.into_inner()
}

struct Visitor<'a, 'b> {
    rules_by_kind: FxHashMap<NodeKind, Vec<&'a dyn Rule>>,
    context: Context<'a>,
    forget_types: &'a dyn Fn(),
    /// It is taken while the walk is in a piece.
    each: Option<EachPiece<'b>>,
    direction: Direction,
}

impl Visitor<'_, '_> {
    /// Does `walk`, as a piece unless it lies in one.
    fn piece(&mut self, range: TextRange, walk: impl Fn(&mut Self)) {
        let Some(each) = self.each.take() else {
            return walk(self);
        };
        each(range, &mut || {
            let earlier = self.context.findings.get_mut().len();
            (self.forget_types)();
            walk(self);
            self.context.findings.get_mut().len() > earlier
        });
        self.each = Some(each);
    }

    fn is_going_back(&self) -> bool {
        self.direction == Direction::Backward && self.each.is_some()
    }
}

impl<'a> SourceOrderVisitor<'a> for Visitor<'a, '_> {
    fn visit_body(&mut self, body: &'a [Stmt]) {
        if self.is_going_back() {
            body.iter().rev().for_each(|it| self.visit_stmt(it));
        } else {
            body.iter().for_each(|it| self.visit_stmt(it));
        }
    }

    fn visit_stmt(&mut self, statement: &'a Stmt) {
        match statement {
            Stmt::ClassDef(_)
            | Stmt::If(_)
            | Stmt::Try(_)
            | Stmt::With(_)
            | Stmt::For(_)
            | Stmt::While(_)
            | Stmt::Match(_) => walk_stmt(self, statement),
            _ => self.piece(statement.range(), |this| walk_stmt(this, statement)),
        }
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        self.piece(expr.range(), |this| walk_expr(this, expr));
    }

    fn enter_node(&mut self, node: AnyNodeRef<'a>) -> TraversalSignal {
        if !self.is_going_back() {
            for &rule in self.rules_by_kind.get(&node.kind()).into_iter().flatten() {
                runs::check_node(rule, node, &mut self.context);
            }
        }
        self.context.ancestors.push(node);
        TraversalSignal::Traverse
    }

    fn leave_node(&mut self, _node: AnyNodeRef<'a>) {
        self.context.ancestors.pop();
    }
}
