//! TA802: an operator, subscript, call, loop or `with` that the value does not support.

use linter_plugin::names::Symbol;
use linter_plugin::prelude::*;

use super::acceptance::CONVERSIONS;
use super::excuses::is_expected;
use super::operand::Operand;
use super::operators::{lacks_all, refuses};

pub(super) struct UnsupportedOperation;

static META: Meta = Meta {
    code: "TA802",
    name: "unsupported-operation",
    set: Set::On,
    summary: "An operator, subscript, call, loop or `with` is applied to a value that does not support it.",
    fix: None,
    same_as: &[
        "RUF016",
        "ty:unsupported-operator",
        "ty:not-subscriptable",
        "ty:call-non-callable",
        "ty:not-iterable",
        "ty:invalid-context-manager",
        "ty:invalid-argument-type",
        "ty:invalid-assignment",
    ],
    docs: r#"## What it does
Reports an operation that fails for every possible type of its operands: arithmetic, ordering, `in`,
a subscript, a call, a loop, unpacking, or `with`. The classes must be builtin, standard, or visible
in full, and no subclass in the project may support the operation.

It is silent on a value that is just `None`, under a handler for the error or `pytest.raises`, and
under `# type: ignore`.

## Why
It raises `TypeError` whenever the line runs. Such lines survive on paths that tests seldom take,
such as error handlers.

## Example
```python
def parse(text):
    try:
        return int(text)
    except ValueError as error:
        print("not a number: " + error)
```

Use instead:
```python
def parse(text):
    try:
        return int(text)
    except ValueError as error:
        print(f"not a number: {error}")
```

## When not to use it
If annotations often name one class where objects of an unrelated one are passed.
"#,
};

/// What a statement or expression asks of one value.
struct Need {
    /// Any of these will do.
    methods: &'static [&'static str],
    /// Goes on from "which cannot".
    verb: &'static str,
}

const fn need(methods: &'static [&'static str], verb: &'static str) -> Need {
    Need { methods, verb }
}

const CALL: Need = need(&["__call__"], "be called");
const LOOP: Need = need(&["__iter__", "__getitem__"], "be iterated over");
const ASYNC_LOOP: Need = need(&["__aiter__"], "be used in `async for`");
const WITH: Need = need(&["__enter__"], "be used in `with`");
const ASYNC_WITH: Need = need(&["__aenter__"], "be used in `async with`");
const READ_ITEM: Need = need(&["__getitem__"], "be subscripted");
const SET_ITEM: Need = need(&["__setitem__"], "have an item assigned");
const DELETE_ITEM: Need = need(&["__delitem__"], "have an item deleted");
const SEARCH: Need = need(
    &["__contains__", "__iter__", "__getitem__"],
    "be searched with `in`",
);
const NEGATE: Need = need(&["__neg__"], "be negated");
const INVERT: Need = need(&["__invert__"], "be inverted");

impl Rule for UnsupportedOperation {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[
            NodeKind::ExprBinOp,
            NodeKind::StmtAugAssign,
            NodeKind::ExprCompare,
            NodeKind::ExprUnaryOp,
            NodeKind::ExprSubscript,
            NodeKind::ExprCall,
            NodeKind::StmtFor,
            NodeKind::Comprehension,
            NodeKind::ExprStarred,
            NodeKind::ExprYieldFrom,
            NodeKind::StmtAssign,
            NodeKind::StmtWith,
        ]
    }

    fn heeds_callers(&self) -> bool {
        true
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let site = Site { context, node };
        let looping = |is_async| if is_async { &ASYNC_LOOP } else { &LOOP };
        match node {
            // In `Annotated[int | str, 1]`, `int` has the type that it means, and so has the union.
            AnyNodeRef::ExprBinOp(it)
                if it.op == ast::Operator::BitOr && !context.type_of(it).is_unknown() => {}
            AnyNodeRef::ExprBinOp(it) => site.arithmetic(&it.left, it.op, &it.right),
            AnyNodeRef::StmtAugAssign(it) => site.arithmetic(&it.target, it.op, &it.value),
            AnyNodeRef::ExprCompare(it) => {
                let lefts = std::iter::once(&*it.left).chain(&it.comparators);
                for ((left, op), right) in lefts.zip(&it.ops).zip(&it.comparators) {
                    site.comparison(left, *op, right);
                }
            }
            AnyNodeRef::ExprUnaryOp(it) if !it.operand.is_number_literal_expr() => match it.op {
                ast::UnaryOp::USub => site.requires(&it.operand, &NEGATE),
                ast::UnaryOp::Invert => site.requires(&it.operand, &INVERT),
                ast::UnaryOp::Not | ast::UnaryOp::UAdd => {}
            },
            AnyNodeRef::ExprSubscript(it) => site.subscript(it),
            AnyNodeRef::ExprCall(it) => site.requires(&it.func, &CALL),
            AnyNodeRef::StmtFor(it) => site.requires(&it.iter, looping(it.is_async)),
            AnyNodeRef::Comprehension(it) => site.requires(&it.iter, looping(it.is_async)),
            AnyNodeRef::ExprStarred(it) if it.ctx.is_load() => site.requires(&it.value, &LOOP),
            // A generator that `types.coroutine` marks may yield from a coroutine.
            AnyNodeRef::ExprYieldFrom(it)
                if !context
                    .type_of(&*it.value)
                    .is_instance_of("typing.Awaitable") =>
            {
                site.requires(&it.value, &LOOP);
            }
            AnyNodeRef::StmtAssign(it) if it.targets.iter().any(Expr::is_tuple_expr) => {
                site.requires(&it.value, &LOOP);
            }
            AnyNodeRef::StmtWith(it) => {
                for item in &it.items {
                    site.requires(
                        &item.context_expr,
                        if it.is_async { &ASYNC_WITH } else { &WITH },
                    );
                }
            }
            _ => {}
        }
    }
}

struct Site<'a, 'db> {
    context: &'a Context<'db>,
    node: AnyNodeRef<'a>,
}

impl<'db> Site<'_, 'db> {
    fn requires(&self, value: &Expr, need: &Need) {
        if let Some(operand) = Operand::new(self.context, value) {
            self.operand_requires(&operand, need);
        }
    }

    fn operand_requires(&self, operand: &Operand<'_, 'db>, need: &Need) {
        let context = self.context;
        let is_settled = match operand.of.kind() {
            Kind::Function { .. } => need.methods == CALL.methods,
            // A class can be called, and takes type arguments.
            Kind::ClassObject { .. } => [CALL.methods, READ_ITEM.methods].contains(&need.methods),
            // A module can put an object in its own place.
            Kind::Module(_) => need.methods != CALL.methods,
            _ => false,
        };
        if is_settled
            || !lacks_all(context.module(), &operand.of, need.methods)
            || self.is_expected()
            || !operand.is_certain(context, need.methods)
            || is_replaceable_module(context, operand)
        {
            return;
        }
        let message = format!("{}, which cannot {}", operand.describe(context), need.verb);
        self.report(operand.expr.range(), message, remedy(&operand.of, need));
    }

    fn subscript(&self, subscript: &ast::ExprSubscript) {
        let (context, module) = (self.context, self.context.module());
        let Some(owner) = Operand::new(context, &subscript.value) else {
            return;
        };
        let need = match subscript.ctx {
            ast::ExprContext::Store => &SET_ITEM,
            ast::ExprContext::Del => &DELETE_ITEM,
            _ => &READ_ITEM,
        };
        self.operand_requires(&owner, need);

        let is_builtin_sequence = |of: &Type<'_>| {
            of.class()
                .is_some_and(|class| class.module().name() == Some("builtins"))
                && of.is_instance_of("typing.Sequence")
        };
        let index = &*subscript.slice;
        if index.is_number_literal_expr() || !owner.of.all(is_builtin_sequence) {
            return;
        }
        let indices = match index {
            Expr::Slice(slice) => vec![slice.lower.as_deref(), slice.upper.as_deref()],
            _ => vec![Some(index)],
        };
        for index in indices.into_iter().flatten() {
            let index =
                Operand::exact(context, index).or_else(|| Operand::quotient(context, index));
            if let Some(index) = index
                && refuses(module, &owner.of, "__getitem__", &index.of)
                && !self.is_expected()
                && owner.is_certain(context, need.methods)
                && index.is_certain(context, &["__index__"])
            {
                let (given, sequence) = (index.describe(context), owner.of.widened());
                let message = format!("{given}, which cannot be an index of `{sequence}`");
                let remedy = if index.of.is_instance_of("builtins.float") {
                    "divide with `//`, or convert it with `int`"
                } else {
                    "use an integer"
                };
                self.report(subscript.range, message, remedy);
            }
        }
    }

    fn arithmetic(&self, left: &Expr, op: ast::Operator, right: &Expr) {
        let (forward, backward) = (op.dunder(), op.reflected_dunder());
        if self.node.is_stmt_aug_assign() {
            let symbol = format!("{op}=");
            self.binary(
                left,
                &symbol,
                right,
                &[op.in_place_dunder(), forward],
                backward,
            );
        } else {
            self.binary(left, op.as_str(), right, &[forward], backward);
        }
    }

    fn comparison(&self, left: &Expr, op: ast::CmpOp, right: &Expr) {
        let (forward, backward) = match op {
            ast::CmpOp::Lt => ("__lt__", "__gt__"),
            ast::CmpOp::LtE => ("__le__", "__ge__"),
            ast::CmpOp::Gt => ("__gt__", "__lt__"),
            ast::CmpOp::GtE => ("__ge__", "__le__"),
            ast::CmpOp::In | ast::CmpOp::NotIn => return self.membership(left, right),
            _ => return,
        };
        self.binary(left, op.as_str(), right, &[forward], backward);
    }

    fn membership(&self, item: &Expr, container: &Expr) {
        let context = self.context;
        let Some(container) = Operand::new(context, container) else {
            return;
        };
        self.operand_requires(&container, &SEARCH);
        let is_text = ["builtins.str", "builtins.bytes"].map(|it| container.of.is_instance_of(it));
        if is_text.contains(&true)
            && let Some(item) = Operand::new(context, item)
            && refuses(context.module(), &container.of, "__contains__", &item.of)
        {
            self.report_pair(&item, "in", &container, &["__contains__"]);
        }
    }

    fn binary(&self, left: &Expr, symbol: &str, right: &Expr, forward: &[&str], backward: &str) {
        let (context, module) = (self.context, self.context.module());
        let Some(left) = Operand::exact(context, left) else {
            return;
        };
        let Some(right) = Operand::exact(context, right) else {
            return;
        };
        // `int | "Job"` is a type.
        let is_class = |it: &Operand<'_, '_>| {
            let named = module.definitions_by_name(ast::helpers::map_subscript(it.expr));
            matches!(it.of.kind(), Kind::ClassObject { .. })
                || named.iter().flatten().any(|it| it.as_class().is_some())
        };
        if symbol == "|" && (is_class(&left) || is_class(&right)) {
            return;
        }
        if (forward.iter()).all(|method| refuses(module, &left.of, method, &right.of))
            && refuses(module, &right.of, backward, &left.of)
        {
            self.report_pair(
                &left,
                symbol,
                &right,
                &[forward, &[backward], CONVERSIONS].concat(),
            );
        }
    }

    fn report_pair(
        &self,
        left: &Operand<'_, 'db>,
        symbol: &str,
        right: &Operand<'_, 'db>,
        methods: &[&str],
    ) {
        let context = self.context;
        // A subclass of `dict` with its own `__iter__` is added to no better.
        let is_certain = |operand: &Operand<'_, 'db>| {
            let is_builtin = operand.of.all(|it| {
                it.class()
                    .is_some_and(|class| class.module().is_standard_library())
            });
            let own = methods
                .iter()
                .filter(|it| !is_builtin || !CONVERSIONS.contains(it));
            operand.is_certain(context, &own.copied().collect::<Vec<_>>())
        };
        if self.is_expected() || !is_certain(left) || !is_certain(right) {
            return;
        }
        let message = format!(
            "{} and {}, which `{symbol}` cannot combine",
            left.describe(context),
            right.describe(context)
        );
        let is_function = |it: &Operand<'_, '_>| it.of.as_function().is_some();
        let remedy = if is_function(left) || is_function(right) {
            "call the function first"
        } else {
            "convert one operand to the type of the other"
        };
        self.report(self.node.range(), message, remedy);
    }

    fn is_expected(&self) -> bool {
        is_expected(self.context, self.node, "builtins.TypeError")
    }

    fn report(&self, range: TextRange, message: String, remedy: &str) {
        let help = format!("this raises `TypeError`; {remedy}");
        (self.context).report(Finding::new(&META, range, message).with_help(help));
    }
}

/// Only a standard module is known not to make itself callable.
fn is_replaceable_module(context: &Context<'_>, operand: &Operand<'_, '_>) -> bool {
    let is_standard = |symbol: &Symbol<'_>| matches!(symbol, Symbol::Imported { module: Some(it), .. } if it.is_standard_library());
    (operand.of.members().iter()).any(|it| matches!(it.kind(), Kind::Module(_)))
        && !context
            .module()
            .resolve(operand.expr)
            .iter()
            .all(is_standard)
}

fn remedy(of: &Type<'_>, need: &Need) -> &'static str {
    let is = |other: &Need| need.methods == other.methods;
    match of.kind() {
        Kind::Function { .. } => "call it first",
        Kind::ClassObject { .. } => "make an instance first",
        Kind::Module(_) => "call a function or class of the module",
        _ if of.is_instance_of("typing.Coroutine") => "await it first",
        _ if is(&CALL) => "drop the brackets, or call what was meant",
        _ if is(&LOOP) && of.is_instance_of("typing.AsyncIterable") => "use `async for`",
        _ if is(&LOOP) && of.is_instance_of("builtins.int") => "loop over a `range` of it",
        _ if is(&WITH) && of.member("__aenter__").is_some() => "use `async with`",
        _ if is(&ASYNC_LOOP) || is(&ASYNC_WITH) => {
            "drop the `async`, or use an asynchronous object"
        }
        _ if of.member("__iter__").is_some()
            && [READ_ITEM, SET_ITEM, DELETE_ITEM].iter().any(is) =>
        {
            "make a `list` of it first"
        }
        _ => "use a value that supports it",
    }
}
