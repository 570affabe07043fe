//! The one walk over a file, which hands each node to the rules that asked for its kind.

use linter_semantic::Module;

use ruff_python_ast::visitor::source_order::{SourceOrderVisitor, TraversalSignal, walk_body};
use ruff_python_ast::{AnyNodeRef, NodeKind};
use rustc_hash::FxHashMap;

use crate::{Context, Finding, Rule};

/// Runs `rules` on a module that parses, and returns their findings in source order.
///
/// `options` is the `plugins` table of the configuration.
#[doc(hidden)]
pub fn check(module: Module<'_>, rules: &[&dyn Rule], options: &toml::Table) -> Vec<Finding> {
    if rules.is_empty() {
        return Vec::new();
    }
    let mut rules_by_kind: FxHashMap<NodeKind, Vec<&dyn Rule>> = FxHashMap::default();
    for &rule in rules {
        for &kind in rule.kinds() {
            rules_by_kind.entry(kind).or_default().push(rule);
        }
    }

    let parsed = module.parsed();
    let mut visitor = Visitor {
        rules_by_kind,
        context: Context::new(module, options),
    };

    visitor.enter_node(parsed.syntax().into());
    walk_body(&mut visitor, parsed.suite());

    let mut findings = visitor.context.findings.into_inner();
    findings.sort_by_key(|finding| (finding.range.start(), finding.rule.code));
    findings
}

struct Visitor<'a> {
    rules_by_kind: FxHashMap<NodeKind, Vec<&'a dyn Rule>>,
    context: Context<'a>,
}

impl<'a> SourceOrderVisitor<'a> for Visitor<'a> {
    fn enter_node(&mut self, node: AnyNodeRef<'a>) -> TraversalSignal {
        for &rule in self.rules_by_kind.get(&node.kind()).into_iter().flatten() {
            self.context.reports_unreachable_code = rule.reports_unreachable_code();
            rule.check(node, &self.context);
        }
        self.context.ancestors.push(node);
        TraversalSignal::Traverse
    }

    fn leave_node(&mut self, _node: AnyNodeRef<'a>) {
        self.context.ancestors.pop();
    }
}
