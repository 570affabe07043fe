//! The one walk over a file, which hands each node to the rules that asked for its kind.

use linter_semantic::Module;
use linter_semantic::types::{forget_dead_ends, take_witness};
use ruff_python_ast::visitor::source_order::{
    SourceOrderVisitor, TraversalSignal, walk_body, walk_stmt,
};
use ruff_python_ast::{AnyNodeRef, NodeKind, Stmt, StmtFunctionDef};
use rustc_hash::FxHashMap;

use crate::{Context, Finding, Rule, runs};

/// Runs `rules` on a module that parses, and returns their findings in source order.
///
/// `options` is the `plugins` table of the configuration.
#[doc(hidden)]
pub fn check(module: Module<'_>, rules: &[&dyn Rule], options: &toml::Table) -> Vec<Finding> {
    check_functions(module, rules, options, &mut |_, check| _ = check())
}

/// Is given an outermost function, and its check, which tells whether there were findings.
type EachFunction<'a> = &'a mut dyn FnMut(&StmtFunctionDef, &mut dyn FnMut() -> bool);

/// Like [`check`], but `each` decides which of the outermost functions are checked.
#[doc(hidden)]
pub fn check_functions(
    module: Module<'_>,
    rules: &[&dyn Rule],
    options: &toml::Table,
    each: EachFunction<'_>,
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

    // A check that was cancelled may have left these behind.
    take_witness();
    forget_dead_ends();
    let parsed = module.parsed();
    let mut visitor = Visitor {
        rules_by_kind,
        context: Context::new(module, options),
        each: Some(each),
    };

    visitor.enter_node(parsed.syntax().into());
    walk_body(&mut visitor, parsed.suite());

    let mut findings = visitor.context.findings.into_inner();
    findings.sort_by_key(|finding| (finding.range.start(), finding.rule.code));
    // One argument may do harm in several places.
    findings
        .dedup_by(|a, b| (a.range, a.rule.code, &a.message) == (b.range, b.rule.code, &b.message));
    findings
}

struct Visitor<'a, 'b> {
    rules_by_kind: FxHashMap<NodeKind, Vec<&'a dyn Rule>>,
    context: Context<'a>,
    /// It is taken while the walk is in a function.
    each: Option<EachFunction<'b>>,
}

impl<'a> SourceOrderVisitor<'a> for Visitor<'a, '_> {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        let function = statement.as_function_def_stmt();
        let Some((function, each)) = function.and_then(|it| Some((it, self.each.take()?))) else {
            return walk_stmt(self, statement);
        };
        each(function, &mut || {
            let earlier = self.context.findings.get_mut().len();
            forget_dead_ends();
            walk_stmt(self, statement);
            self.context.findings.get_mut().len() > earlier
        });
        self.each = Some(each);
    }

    fn enter_node(&mut self, node: AnyNodeRef<'a>) -> TraversalSignal {
        for &rule in self.rules_by_kind.get(&node.kind()).into_iter().flatten() {
            runs::check_node(rule, node, &mut self.context);
        }
        self.context.ancestors.push(node);
        TraversalSignal::Traverse
    }

    fn leave_node(&mut self, _node: AnyNodeRef<'a>) {
        self.context.ancestors.pop();
    }
}
