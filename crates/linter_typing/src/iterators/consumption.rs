//! How code takes the items of a variable.

use linter_plugin::ast::visitor::source_order::{SourceOrderVisitor, TraversalSignal, walk_body};
use linter_plugin::names::Paths;
use linter_plugin::prelude::*;

use crate::bodies::returns;
use crate::expectations::is_assertion;

/// How many calls an iterator is followed through.
const MAX_CALLS: usize = 2;

/// Functions that go through all of their first argument.
const DRAINING: &[&str] = &[
    "builtins.list",
    "builtins.tuple",
    "builtins.set",
    "builtins.frozenset",
    "builtins.dict",
    "builtins.sorted",
    "builtins.sum",
    "builtins.min",
    "builtins.max",
    "builtins.bytes",
    "builtins.bytearray",
    "collections.Counter",
    "collections.deque",
    "collections.OrderedDict",
    "math.fsum",
    "math.prod",
    "statistics.mean",
    "statistics.fmean",
    "statistics.median",
];

/// Functions that do so before they start a process, and so before they can fail.
pub(super) const RUNNING: &[&str] = &[
    "subprocess.Popen",
    "subprocess.call",
    "subprocess.check_call",
    "subprocess.check_output",
    "subprocess.run",
];

/// Methods of the standard library's classes that do so.
const DRAINING_METHODS: &[&str] = &[
    "join",
    "extend",
    "update",
    "writelines",
    "writerows",
    "fromkeys",
    "union",
    "difference",
];

/// How much of an iterator one use takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Consumption {
    /// All of it.
    Whole,
    /// Up to an item that it looks for, as `in` and `any` do.
    Search,
    /// A part, after which the rest is there to use.
    Partial,
}

/// A place where a name is read.
pub(super) struct Mention<'ast> {
    pub(super) name: &'ast ast::ExprName,
    /// Whether its place in the syntax lets it be consumed. An assertion may test for emptiness.
    pub(super) may_consume: bool,
    pub(super) is_in_loop: bool,
}

/// The names that `body` reads, in source order, without those in nested definitions.
pub(super) fn mentions(body: &[Stmt]) -> Vec<Mention<'_>> {
    let mut collector = Collector::default();
    walk_body(&mut collector, body);
    collector.mentions
}

pub(super) fn mentions_in(expr: &Expr) -> Vec<Mention<'_>> {
    let mut collector = Collector::default();
    collector.visit_expr(expr);
    collector.mentions
}

#[derive(Default)]
struct Collector<'ast> {
    ancestors: Vec<AnyNodeRef<'ast>>,
    mentions: Vec<Mention<'ast>>,
    loops: usize,
    assertions: usize,
}

impl<'ast> SourceOrderVisitor<'ast> for Collector<'ast> {
    fn enter_node(&mut self, node: AnyNodeRef<'ast>) -> TraversalSignal {
        if let AnyNodeRef::ExprName(name) = node
            && name.ctx.is_load()
        {
            let may_consume = self.ancestors.last().is_some_and(|&parent| {
                takes_items(parent, name.range()) || parent.is_arguments() || parent.is_keyword()
            });
            self.mentions.push(Mention {
                name,
                may_consume: may_consume && self.assertions == 0,
                is_in_loop: self.loops > 0,
            });
        }
        self.ancestors.push(node);
        self.loops += usize::from(is_loop(node));
        self.assertions += usize::from(asserts(node));
        match node {
            AnyNodeRef::StmtFunctionDef(_)
            | AnyNodeRef::StmtClassDef(_)
            | AnyNodeRef::ExprLambda(_) => TraversalSignal::Skip,
            _ => TraversalSignal::Traverse,
        }
    }

    fn leave_node(&mut self, node: AnyNodeRef<'ast>) {
        self.ancestors.pop();
        self.loops -= usize::from(is_loop(node));
        self.assertions -= usize::from(asserts(node));
    }
}

fn is_loop(node: AnyNodeRef<'_>) -> bool {
    use NodeKind::{ExprDictComp, ExprGenerator, ExprListComp, ExprSetComp, StmtFor, StmtWhile};
    matches!(
        node.kind(),
        StmtFor | StmtWhile | ExprListComp | ExprSetComp | ExprDictComp | ExprGenerator
    )
}

fn asserts(node: AnyNodeRef<'_>) -> bool {
    node.is_stmt_assert() || node.expr_call().is_some_and(is_assertion)
}

/// Whether the syntax of `parent` iterates over its child at `child`.
fn takes_items(parent: AnyNodeRef<'_>, child: TextRange) -> bool {
    match parent {
        AnyNodeRef::StmtFor(it) => it.iter.range() == child,
        AnyNodeRef::Comprehension(it) => it.iter.range() == child,
        AnyNodeRef::ExprStarred(_) | AnyNodeRef::ExprYieldFrom(_) => true,
        AnyNodeRef::StmtAssign(it) => it
            .targets
            .iter()
            .any(|it| it.is_tuple_expr() || it.is_list_expr()),
        AnyNodeRef::ExprCompare(it) => {
            matches!(*it.ops, [ast::CmpOp::In | ast::CmpOp::NotIn]) && it.left.range() != child
        }
        _ => false,
    }
}

impl Consumption {
    /// How the code around `name` consumes it, if it is known to.
    pub(super) fn of(module: Module<'_>, paths: &Paths<'_>, name: &ast::ExprName) -> Option<Self> {
        let nodes = paths.ancestors(name.range());
        Self::within(module, &nodes)
            .or_else(|| is_drained_by_callee(module, &nodes, 0).then_some(Self::Whole))
    }

    /// `nodes` is an iterable, then its ancestors.
    pub(super) fn within(module: Module<'_>, nodes: &[AnyNodeRef<'_>]) -> Option<Self> {
        let [iterable, parent, outer @ ..] = nodes else {
            return None;
        };
        if let (AnyNodeRef::Arguments(_), [AnyNodeRef::ExprCall(call), ..]) = (parent, outer) {
            return Self::by_call(module, call, iterable.range(), outer);
        }
        takes_items(*parent, iterable.range()).then_some(())?;
        match (parent, outer) {
            (AnyNodeRef::StmtFor(it), _) if can_end_early(&it.body) => Some(Self::Partial),
            (AnyNodeRef::Comprehension(_), [AnyNodeRef::ExprGenerator(_), ..]) => {
                Self::within(module, outer)
            }
            (AnyNodeRef::ExprCompare(_), _) => Some(Self::Search),
            _ => Some(Self::Whole),
        }
    }

    /// `nodes` is the call, then its ancestors.
    fn by_call(
        module: Module<'_>,
        call: &ast::ExprCall,
        argument: TextRange,
        nodes: &[AnyNodeRef<'_>],
    ) -> Option<Self> {
        let arguments = &call.arguments.args;
        let position = arguments.iter().position(|it| it.range() == argument)?;
        let symbols = module.resolve(&call.func);
        let own = (symbols.first()?.binding()).map_or("", Binding::name);
        let is = |names: &[&str]| {
            let mut candidates = names.iter().filter(|name| name.ends_with(own));
            candidates.any(|name| symbols.iter().all(|symbol| symbol.is(name)))
        };
        let is_only = arguments.len() == 1;
        match position {
            0 if is(DRAINING) => {
                (is_only || !is(&["builtins.min", "builtins.max"])).then_some(Self::Whole)
            }
            0 if is(RUNNING) => Some(Self::Whole),
            1 if is(&["functools.reduce"]) => Some(Self::Whole),
            0 if is(&["builtins.any", "builtins.all"]) => Some(Self::Search),
            // These pass the items on, to whatever takes theirs.
            0 if is(&["builtins.enumerate"]) => Self::within(module, nodes),
            1 if arguments.len() == 2 && is(&["builtins.map", "builtins.filter"]) => {
                Self::within(module, nodes)
            }
            _ if is(&["itertools.chain"]) => Self::within(module, nodes),
            _ if is(&["builtins.zip"]) => Self::within(module, nodes).map(|_| Self::Partial),
            0 => {
                let method = draining_method(call)?;
                let owner = &*method.value;
                let is_standard = owner.is_literal_expr()
                    || module
                        .type_of(owner)
                        .all(|it| it.has_standard_member(&method.attr));
                is_standard.then_some(Self::Whole)
            }
            _ => None,
        }
    }
}

/// Whether the first of `nodes` is passed to a function of the project that always takes all of it.
fn is_drained_by_callee(module: Module<'_>, nodes: &[AnyNodeRef<'_>], depth: usize) -> bool {
    let drains = || {
        let (passed, call) = match nodes {
            [
                passed,
                AnyNodeRef::Arguments(_),
                AnyNodeRef::ExprCall(call),
                ..,
            ]
            | [
                passed,
                AnyNodeRef::Keyword(_),
                _,
                AnyNodeRef::ExprCall(call),
                ..,
            ] => (passed, call),
            _ => return None,
        };
        let resolved = module.resolve_call(call)?;
        let callee = resolved.function.filter(|callee| {
            let is_run =
                !callee.is_async() || nodes.iter().take(5).any(|node| node.is_expr_await());
            callee.module().is_first_party()
                && callee.is_plain()
                && is_run
                && !callee.is_generator()
        })?;
        let parameter = &resolved
            .arguments
            .iter()
            .find(|argument| argument.value.range() == passed.range())?
            .parameter;
        let (home, syntax) = (callee.module(), callee.syntax());
        let first = mentions(&syntax.body)
            .into_iter()
            .find(|mention| mention.name.id == **parameter)?
            .name;
        let paths = home.paths();
        let around = paths.ancestors(first.range());
        let mut local = around
            .iter()
            .take_while(|node| !node.is_stmt_function_def());
        let is_conditional = local.any(|node| match node {
            AnyNodeRef::StmtFor(each) => {
                !each.iter.range().contains_range(first.range()) || !returns(&each.body).is_empty()
            }
            _ => {
                node.is_stmt_if()
                    || node.is_stmt_while()
                    || node.is_stmt_match()
                    || node.is_expr_if()
                    || node.is_expr_bool_op()
            }
        });
        let may_return_first = returns(&syntax.body)
            .iter()
            .any(|early| early.end() < first.start());
        let is_gathered = syntax.parameters.find(parameter).is_none();
        Some(
            !is_conditional
                && !may_return_first
                && !is_gathered
                && home.only_binding(first)?.kind() == BindingKind::Parameter
                && (Consumption::within(home, &around) == Some(Consumption::Whole)
                    || is_drained_by_callee(home, &around, depth + 1)),
        )
    };
    depth < MAX_CALLS && drains() == Some(true)
}

/// Whether syntax leaves open that `call` takes all items of an argument by itself.
pub(super) fn may_drain(call: &ast::ExprCall) -> bool {
    let Expr::Attribute(callee) = &*call.func else {
        return true;
    };
    let mut functions = DRAINING.iter().chain(&["functools.reduce"]);
    draining_method(call).is_some() || functions.any(|name| name.ends_with(callee.attr.as_str()))
}

/// The method that `call` calls, if standard classes drain their argument under its name.
fn draining_method(call: &ast::ExprCall) -> Option<&ast::ExprAttribute> {
    (call.func.as_attribute_expr()).filter(|it| DRAINING_METHODS.contains(&it.attr.as_str()))
}

/// Whether a loop with this body can be left by a `break` of its own.
pub(super) fn can_end_early(body: &[Stmt]) -> bool {
    #[derive(Default)]
    struct Finder(bool);

    impl ast::statement_visitor::StatementVisitor<'_> for Finder {
        fn visit_stmt(&mut self, statement: &Stmt) {
            match statement {
                Stmt::Break(_) => self.0 = true,
                Stmt::For(ast::StmtFor { orelse, .. })
                | Stmt::While(ast::StmtWhile { orelse, .. }) => self.visit_body(orelse),
                _ => ast::statement_visitor::walk_stmt(self, statement),
            }
        }
    }

    let mut finder = Finder::default();
    ast::statement_visitor::StatementVisitor::visit_body(&mut finder, body);
    finder.0
}
