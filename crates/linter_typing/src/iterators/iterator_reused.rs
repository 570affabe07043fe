//! TA304: a one-shot iterator is drained twice on one path.

use itertools::Itertools;
use linter_plugin::names::Paths;
use linter_plugin::prelude::*;

use super::consumption::{Consumption, Mention, RUNNING, mentions};
use super::stored_iterators::drained_attribute;
use crate::callees::is_one_of;
use crate::rewrites::collect_into_list;

pub(super) struct IteratorReused;

static META: Meta = Meta {
    code: "TA304",
    name: "iterator-reused",
    set: Set::On,
    summary: "A one-shot iterator is drained twice on one path.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports a generator, `map`, `zip` or other iterator that is used again after something has drained it,
or that a loop drains in each round. The arms of an `if`, `match` or `try` are separate paths. Taking a
few items, with `next` or a loop that breaks, does not drain it. A function of the project drains it if
it always goes through that parameter.

It also reports a method that loops over a generator expression, `map`, `filter` or `zip` which
`__init__` has stored on `self`.

## Why
The second use finds the iterator empty. Nothing fails: a loop is skipped, or a sum is zero.

## Example
```python
def mean(lines: list[str]) -> float:
    values = map(float, lines)
    return sum(values) / len(list(values))
```

Use instead:
```python
def mean(lines: list[str]) -> float:
    values = list(map(float, lines))
    return sum(values) / len(values)
```

## Fix safety
The fix wraps the iterator's source in `list(...)`. It is unsafe: all items are then made at once,
and kept in memory.

## When not to use it
If your iterators can yield again after they have ended, as one over a live queue might.
"#,
};

impl Rule for IteratorReused {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[
            NodeKind::ModModule,
            NodeKind::StmtFunctionDef,
            NodeKind::StmtFor,
            NodeKind::Comprehension,
        ]
    }

    fn heeds_callers(&self) -> bool {
        true
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let body = match node {
            AnyNodeRef::ModModule(module) => &module.body,
            AnyNodeRef::StmtFunctionDef(function) => &function.body,
            AnyNodeRef::StmtFor(ast::StmtFor { iter, .. }) => return check_stored(context, iter),
            AnyNodeRef::Comprehension(ast::Comprehension { iter, .. }) => {
                return check_stored(context, iter);
            }
            _ => return,
        };
        let paths = context.module().paths();
        let mut all = mentions(body);
        all.sort_by_key(|mention| &mention.name.id);
        for mentions in all.chunk_by(|one, other| one.name.id == other.name.id) {
            let uses = Uses {
                context,
                paths: &paths,
                mentions,
            };
            let candidates = || mentions.iter().filter(|it| it.may_consume);
            let is_repeated = candidates().nth(1).is_some();
            for mention in candidates().filter(|it| is_repeated || it.is_in_loop) {
                uses.check(mention.name);
            }
        }
    }
}

fn check_stored(context: &Context<'_>, source: &Expr) {
    let Some(binding) = drained_attribute(context, source) else {
        return;
    };
    let message = format!(
        "`{}` is a one-shot iterator, and each call of the method drains it",
        context.quote(source)
    );
    let fix = binding
        .value()
        .and_then(|made| collect_into_list(context, &made, "Keep the items in a list"));
    context.report(
        Finding::new(&META, source, message)
            .with_help("the second call finds it empty; keep the items in a list")
            .with_label(binding.place(), "made once, here")
            .with_fix(fix),
    );
}

/// The places where one function reads one name.
struct Uses<'a, 'db> {
    context: &'a Context<'db>,
    paths: &'a Paths<'db>,
    mentions: &'a [Mention<'a>],
}

impl<'db> Uses<'_, 'db> {
    fn check(&self, name: &ast::ExprName) -> Option<()> {
        let module = self.context.module();
        // To ask at the top level would infer every class of the module.
        let is_no_iterator = |it: &Binding<'_>| match it.kind() {
            BindingKind::Function | BindingKind::Class | BindingKind::Import => true,
            _ => it
                .value()
                .is_some_and(|value| is_collection_display(&value)),
        };
        if module.bindings(name).iter().all(is_no_iterator) {
            return None;
        }
        let of = self.context.type_of(name);
        if !of.all(is_one_shot) {
            return None;
        }
        let bindings = Some(module.bindings(name)).filter(|found| !found.is_empty())?;
        let consumption = Consumption::of(module, self.paths, name)?;
        let drained = self.drained_before(name, &bindings);
        let repeating = self
            .loop_around(name, &bindings)
            .filter(|_| consumption != Consumption::Partial);
        if drained.is_none() && repeating.is_none() {
            return None;
        }

        // A file or a cursor can be rewound by whoever gets hold of it.
        let is_spent_for_good = of.all(cannot_rewind);
        let id = &name.id;
        let finding = match (drained, repeating) {
            (Some(first), _) if is_spent_for_good || !self.is_mentioned_between(first, name) => {
                Finding::new(
                    &META,
                    name,
                    format!("`{id}` is a one-shot `{of}`, and is already drained"),
                )
                .with_label(self.context.place(first), "drained here")
            }
            (_, Some(header)) if is_spent_for_good => {
                let message =
                    format!("`{id}` is a one-shot `{of}`, and each round of the loop drains it");
                Finding::new(&META, name, message)
                    .with_label(self.context.place(header), "the loop")
            }
            _ => return None,
        };
        self.context.report(
            finding
                .with_help("the second use finds it empty; keep the items in a list, or make a new iterator")
                .with_fix(self.keep_items(&bindings, &of)),
        );
        Some(())
    }

    /// The earlier use of the same value that leaves nothing for `name`.
    fn drained_before(&self, name: &ast::ExprName, bindings: &[Binding<'db>]) -> Option<TextRange> {
        let module = self.context.module();
        let earlier = self
            .mentions
            .iter()
            .filter(|it| it.may_consume && it.name.end() <= name.start());
        let drain = earlier.map(|it| it.name).find(|first| {
            let between = TextRange::new(first.start(), name.start());
            module.bindings(first) == bindings
                && !bindings.iter().any(|&it| may_rebind(it, between))
                && Consumption::of(module, self.paths, first) == Some(Consumption::Whole)
                && !self.is_inside_loop_over(name, first.range())
                && (self.paths.can_follow(first.range(), name.range())
                    || self.handles_failure(first, name))
                && !self.may_exclude_each_other(first.range(), name.range())
        });
        drain.map(Ranged::range)
    }

    /// Whether `later` is in a handler for the failure of the process that `first` is the command of.
    fn handles_failure(&self, first: &ast::ExprName, later: &ast::ExprName) -> bool {
        let nodes = self.paths.ancestors(first.range());
        let is_command = matches!(nodes.get(2), Some(AnyNodeRef::ExprCall(call)) if is_one_of(self.context.module(), &call.func, RUNNING));
        is_command
            && nodes
                .iter()
                .filter_map(|node| node.stmt_try())
                .any(|attempt| {
                    let holder = |name: &ast::ExprName| {
                        attempt
                            .handlers
                            .iter()
                            .any(|handler| handler.range().contains_range(name.range()))
                    };
                    holder(later) && !holder(first)
                })
    }

    /// A loop's body may take the rest of the items that the loop is going through.
    fn is_inside_loop_over(&self, name: &ast::ExprName, source: TextRange) -> bool {
        let ancestors = self.paths.ancestors(name.range());
        ancestors.into_iter().any(|it| iterates(it, source))
    }

    /// Whether the two stand under separate conditions on one variable, as `if a:` and `if not a:`.
    fn may_exclude_each_other(&self, first: TextRange, second: TextRange) -> bool {
        let tested = |inside: TextRange, outside: TextRange| {
            let guards = self.guards(inside).into_iter();
            let own = guards.filter(|(guarded, _)| !guarded.contains_range(outside));
            own.flat_map(|(_, test)| names_in(test)).collect_vec()
        };
        let others = tested(second, first);
        tested(first, second)
            .iter()
            .any(|name| others.contains(name))
    }

    /// The `if` statements and clauses whose bodies hold `range`, with their tests.
    fn guards(&self, range: TextRange) -> Vec<(TextRange, &Expr)> {
        let guards = self
            .paths
            .ancestors(range)
            .into_iter()
            .filter_map(|node| match node {
                AnyNodeRef::StmtIf(it) => Some((it.range(), &*it.test)),
                AnyNodeRef::ElifElseClause(it) => Some((it.range(), it.test.as_ref()?)),
                _ => None,
            });
        guards
            .filter(|(_, test)| !test.range().contains_range(range))
            .collect()
    }

    /// The header of a loop that uses the same value at `name` in each round.
    fn loop_around(&self, name: &ast::ExprName, bindings: &[Binding<'db>]) -> Option<TextRange> {
        let repeating = *self.paths.loops_repeating(name.range()).first()?;
        let scope = self.context.module().scope_at(name.range());
        let is_inside = |range: TextRange| repeating.range().contains_range(range);
        let is_own_source = self
            .mentions
            .iter()
            .any(|it| it.name != name && iterates(repeating, it.name.range()));
        // `if cached is None: cached = list(items)` runs once.
        let runs_once = self
            .guards(name.range())
            .into_iter()
            .any(|(guarded, test)| {
                let bindings = names_in(test).into_iter().flat_map(|it| scope.bindings(it));
                is_inside(guarded)
                    && bindings
                        .into_iter()
                        .any(|it| guarded.contains_range(it.range()))
            });
        if bindings.iter().any(|&it| may_rebind(it, repeating.range()))
            || is_own_source
            || runs_once
        {
            return None;
        }
        Some(match repeating {
            AnyNodeRef::StmtFor(it) => TextRange::new(it.start(), it.iter.end()),
            AnyNodeRef::StmtWhile(it) => TextRange::new(it.start(), it.test.end()),
            comprehension => comprehension.range(),
        })
    }

    fn is_mentioned_between(&self, first: TextRange, second: &ast::ExprName) -> bool {
        (self.mentions.iter())
            .any(|it| first.end() <= it.name.start() && it.name.end() <= second.start())
    }

    /// Wraps the source in `list`, if every use of the name would take a list too.
    fn keep_items(&self, bindings: &[Binding<'db>], of: &Type<'db>) -> Option<Fix> {
        let &[binding] = bindings else {
            return None;
        };
        let module = self.context.module();
        let source = binding.value().filter(|_| binding.annotation().is_none())?;
        let takes_list = |it: &Mention<'_>| {
            !module.bindings(it.name).contains(&binding)
                || Consumption::of(module, self.paths, it.name).is_some()
        };
        let is_local = (self.mentions.first())
            .is_some_and(|it| module.scope_at(it.name.range()) == binding.scope());
        if !is_local
            || !self.mentions.iter().all(takes_list)
            || !of.all(|it| it.member("__next__").is_some() && cannot_rewind(it))
        {
            return None;
        }
        collect_into_list(self.context, &source, "Keep the items in a list")
    }
}

/// Whether `binding` can take effect while `span` runs. A nested function may be called at any time.
fn may_rebind(binding: Binding<'_>, span: TextRange) -> bool {
    let range = binding.range();
    let is_remote = binding.is_from_nested_scope();
    // `values = wrap(list(values))` binds after its right side has run.
    let takes_effect = binding
        .value()
        .map_or(range, |value| range.cover(value.range()));
    is_remote || span.contains_inclusive(takes_effect.end())
}

/// Whether `node` is a `for` statement whose source holds `range`.
fn iterates(node: AnyNodeRef<'_>, range: TextRange) -> bool {
    matches!(node, AnyNodeRef::StmtFor(it) if it.iter.range().contains_range(range))
}

fn is_collection_display(value: &Expr) -> bool {
    matches!(
        value,
        Expr::List(_)
            | Expr::Tuple(_)
            | Expr::Set(_)
            | Expr::Dict(_)
            | Expr::ListComp(_)
            | Expr::SetComp(_)
            | Expr::DictComp(_)
    )
}

fn names_in(test: &Expr) -> Vec<&str> {
    let mentions = super::consumption::mentions_in(test);
    mentions.into_iter().map(|it| it.name.id.as_str()).collect()
}

/// Whether iterating over the value gives the value itself, with no fresh start.
fn is_one_shot(value: &Type<'_>) -> bool {
    [("__iter__", "__next__"), ("__aiter__", "__anext__")]
        .iter()
        .any(|(start, step)| {
            value.member(step).is_some()
                && value.member(start).is_some_and(|it| {
                    it.class.module().is_standard_library()
                        || it.function().is_some_and(returns_self)
                })
        })
}

fn returns_self(method: Function<'_>) -> bool {
    let syntax = method.syntax();
    let mut statements = syntax
        .body
        .iter()
        .filter(|it| !ast::helpers::is_docstring_stmt(it));
    matches!(statements.next(), Some(Stmt::Return(it)) if it.value.as_deref().is_some_and(Expr::is_name_expr))
}

fn cannot_rewind(value: &Type<'_>) -> bool {
    value.class().is_some_and(|class| {
        matches!(
            class.module().name(),
            Some("builtins" | "itertools" | "types" | "typing" | "_collections_abc" | "_csv")
        ) && !class.inherits_from("typing.IO")
    })
}
