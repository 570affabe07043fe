//! The one walk over a file, which hands each node to the rules that asked for its kind.

use linter_semantic::types::{forget_dead_ends, take_witness, uncounted};
use linter_semantic::{Basis, Mode, Module, Purpose};
use ruff_python_ast::visitor::source_order::{
    SourceOrderVisitor, TraversalSignal, walk_body, walk_stmt,
};
use ruff_python_ast::{AnyNodeRef, NodeKind, Stmt, StmtFunctionDef};
use ruff_text_size::Ranged;
use rustc_hash::FxHashMap;

use crate::{Context, Finding, Label, Rule};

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
            run(rule, node, &mut self.context);
        }
        self.context.ancestors.push(node);
        TraversalSignal::Traverse
    }

    fn leave_node(&mut self, _node: AnyNodeRef<'a>) {
        self.context.ancestors.pop();
    }
}

/// Runs `rule` on `node`. To search the project for every type would cost too much, so that is done
/// in a second run, and only where the first one reports.
fn run<'a>(rule: &dyn Rule, node: AnyNodeRef<'a>, context: &mut Context<'a>) {
    let basis = if rule.heeds_callers() {
        Basis::Callers
    } else {
        Basis::Inferred
    };
    let earlier = context.findings.get_mut().len();
    context.reports_unreachable_code = rule.reports_unreachable_code();
    let check = |context: &mut Context<'a>, purpose| {
        context.module = context.module.in_mode(Mode { basis, purpose });
        context.findings.get_mut().truncate(earlier);
        rule.check(node, context);
        take_witness()
    };
    take_witness();
    check(context, Purpose::Screening);
    if context.findings.get_mut().len() == earlier {
        return;
    }
    let Some(witness) = uncounted(|| check(context, Purpose::Reporting)) else {
        return;
    };
    for finding in &mut context.findings.get_mut()[earlier..] {
        finding.labels.push(Label {
            file: witness.place.file(),
            range: witness.place.range(),
            message: format!(
                "`{}` is passed a value of type `{}` here",
                witness.parameter, witness.passed
            ),
        });
    }
}
