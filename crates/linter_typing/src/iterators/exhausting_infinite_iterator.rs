//! TA302: code waits for the end of an iterator that has none.

use linter_plugin::prelude::*;

use super::consumption::{Consumption, can_end_early, may_drain};
use crate::blocks::statement_after;
use crate::expectations::expects_failure;

pub(super) struct ExhaustingInfiniteIterator;

static META: Meta = Meta {
    code: "TA302",
    name: "exhausting-infinite-iterator",
    set: Set::On,
    summary: "An endless iterator is drained, or code follows a loop over one that has no `break`.",
    fix: None,
    same_as: &[],
    docs: r#"## What it does
Reports code that takes all items of an endless iterator, as `list`, `max`, `join`, `*` and
comprehensions do, and the statement after a `for` loop over one that has no `break`.

Endless are a `Generator[_, _, Never]`, `itertools.count`, `cycle` and `repeat` without a count, and
what `map`, `filter`, `enumerate`, `chain` and the like make of them. A `raise` or an `assert` after
the loop is taken to say that the place cannot be reached, and is not reported.

## Why
The program hangs, or runs out of memory. The code after the loop never runs.

## Example
```python
import itertools

squares = [n * n for n in itertools.count()]
```

Use instead:
```python
import itertools

squares = [n * n for n in itertools.islice(itertools.count(), 10)]
```

## When not to use it
If you end such iteration by raising an exception from within it.
"#,
};

/// How many variables and wrappers are followed to a source.
const MAX_HOPS: usize = 8;

const ENDLESS_CLASSES: [&str; 2] = ["itertools.count", "itertools.cycle"];

impl Rule for ExhaustingInfiniteIterator {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[
            NodeKind::ExprCall,
            NodeKind::ExprStarred,
            NodeKind::Comprehension,
            NodeKind::StmtAssign,
            NodeKind::StmtAugAssign,
            NodeKind::StmtFor,
        ]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        if let AnyNodeRef::StmtFor(statement) = node {
            return check_loop(context, statement);
        }
        let Some(source) = drained(context, node) else {
            return;
        };
        if !is_endless(context.module(), source, 0) || expects_failure(context) {
            return;
        }
        let message = format!(
            "`{}` is endless, but all of it is taken",
            context.quote(source)
        );
        let consumer = if node.is_expression() {
            node.range()
        } else {
            source.range()
        };
        context.report(Finding::new(&META, consumer, message).with_help(
            "this never finishes; bound it with `itertools.islice` or `itertools.takewhile`",
        ));
    }
}

/// The iterable that `node` takes all items of.
fn drained<'ast>(context: &Context<'_>, node: AnyNodeRef<'ast>) -> Option<&'ast Expr> {
    match node {
        AnyNodeRef::ExprCall(call) => call.arguments.args.iter().take(2).find(|&argument| {
            let nodes = [argument.into(), (&call.arguments).into(), node];
            may_drain(call)
                && may_be_endless(argument)
                && Consumption::within(context.module(), &nodes) == Some(Consumption::Whole)
        }),
        AnyNodeRef::ExprStarred(it) if it.ctx.is_load() => Some(&it.value),
        AnyNodeRef::Comprehension(it) => {
            (!context.parent()?.is_expr_generator()).then_some(&it.iter)
        }
        AnyNodeRef::StmtAssign(it) => {
            let gathers = |target: &Expr| match target {
                Expr::Tuple(ast::ExprTuple { elts, .. })
                | Expr::List(ast::ExprList { elts, .. }) => elts.iter().any(Expr::is_starred_expr),
                _ => false,
            };
            it.targets.iter().any(gathers).then_some(&it.value)
        }
        AnyNodeRef::StmtAugAssign(it) if it.op.is_add() => Some(&*it.value).filter(|value| {
            is_endless(context.module(), value, 0)
                && context
                    .type_of(&*it.target)
                    .is_instance_of("typing.MutableSequence")
        }),
        _ => None,
    }
}

fn check_loop(context: &Context<'_>, statement: &ast::StmtFor) {
    let next = (statement.orelse.first()).or_else(|| {
        statement_after(context, statement).filter(|_| !can_end_early(&statement.body))
    });
    let Some(next) = next.filter(|it| !matches!(it, Stmt::Raise(_) | Stmt::Assert(_))) else {
        return;
    };
    if statement.is_async || !is_endless(context.module(), &statement.iter, 0) {
        return;
    }
    if (next.as_expr_stmt()).is_some_and(|it| context.type_of(&*it.value).is_never()) {
        return;
    }
    let message = format!(
        "this never runs, since the loop over `{}` never runs out",
        context.quote(&*statement.iter)
    );
    let first_line = context.text(next).lines().next().unwrap_or_default();
    let range = TextRange::at(next.start(), linter_plugin::TextSize::of(first_line));
    context.report(
        Finding::new(&META, range, message)
            .with_help("the iterator is endless; give the loop a way out, or remove this code")
            .with_label(context.place(&*statement.iter), "endless"),
    );
}

/// Whether syntax leaves it open.
fn may_be_endless(source: &Expr) -> bool {
    use Expr::{Attribute, Await, Call, Generator, If, Name, Named, Subscript};
    matches!(
        source,
        Name(_)
            | Attribute(_)
            | Call(_)
            | Generator(_)
            | Subscript(_)
            | Await(_)
            | If(_)
            | Named(_)
    )
}

fn is_endless(module: Module<'_>, source: &Expr, hops: usize) -> bool {
    if hops > MAX_HOPS || !may_be_endless(source) {
        return false;
    }
    let inner = |it: &Expr| is_endless(module, it, hops + 1);
    match source {
        Expr::Generator(it) => it.generators.iter().any(|it| inner(&it.iter)),
        Expr::Call(call) => {
            by_callee(module, call, inner).unwrap_or_else(|| by_type(module, source))
        }
        Expr::Name(name) => {
            let binding = module
                .only_binding(name)
                .filter(|it| it.annotation().is_none());
            match binding.and_then(Binding::value) {
                Some(value) => inner(&value),
                None => by_type(module, source),
            }
        }
        _ => by_type(module, source),
    }
}

/// Whether the result of a standard function that makes or passes on items is endless.
fn by_callee(
    module: Module<'_>,
    call: &ast::ExprCall,
    is_endless: impl Fn(&Expr) -> bool,
) -> Option<bool> {
    let arguments = &*call.arguments.args;
    let all_from = |first| {
        let sources: &[Expr] = arguments.get(first..).unwrap_or_default();
        !sources.is_empty() && sources.iter().all(&is_endless)
    };
    let is_alone = call.arguments.len() == 1 && !arguments.iter().any(Expr::is_starred_expr);
    Some(match module.qualified_name(&call.func)?.as_str() {
        "itertools.repeat" => is_alone,
        "builtins.iter" => is_alone && all_from(0),
        "builtins.zip" => all_from(0),
        "builtins.map"
        | "builtins.filter"
        | "itertools.filterfalse"
        | "itertools.dropwhile"
        | "itertools.starmap" => all_from(1),
        "builtins.enumerate"
        | "itertools.accumulate"
        | "itertools.pairwise"
        | "itertools.batched" => is_endless(arguments.first()?),
        "itertools.chain" | "itertools.zip_longest" => arguments.iter().any(&is_endless),
        _ => return None,
    })
}

fn by_type(module: Module<'_>, source: &Expr) -> bool {
    let never_ends = |of: &Type<'_>| {
        (of.is_instance_of("typing.Generator")
            && of
                .argument_as("typing.Generator", 2)
                .is_some_and(|result| result.is_never()))
            || (ENDLESS_CLASSES.iter().any(|it| of.is_instance_of(it))
                && of.has_standard_member("__next__"))
    };
    let starts_endless = |of: &Type<'_>| {
        let start = of
            .member("__iter__")
            .and_then(|member| member.functions().next());
        start.is_some_and(|method| method.signature_passes(may_give_endless))
            && (of.method_result("__iter__")).is_some_and(|iterator| iterator.all(never_ends))
    };
    (module.type_of(source)).all(|of| never_ends(of) || starts_endless(of))
}

/// Whether an `__iter__` is declared to give more than a plain `Iterator`. Its type would cost the
/// inference of a class body in another module.
fn may_give_endless(method: Function<'_>) -> bool {
    let (module, syntax) = (method.module(), method.syntax());
    let is_plain = |returns| {
        module
            .heads(returns)
            .iter()
            .all(|head| head.is("typing.Iterator"))
    };
    !module.is_standard_library() && !syntax.returns.as_deref().is_none_or(is_plain)
}
