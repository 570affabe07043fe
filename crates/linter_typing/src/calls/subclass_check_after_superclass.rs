//! TA407: an arm tests for a class whose instances an earlier arm has all taken.

use std::iter::once;

use linter_plugin::ast::comparable::ComparableExpr;
use linter_plugin::ast::name::UnqualifiedName;
use linter_plugin::ast::{BoolOp, Pattern};
use linter_plugin::prelude::*;

use crate::blocks::statements_before;
use crate::bodies::rebinds;
use crate::class_checks::ClassCheck;

pub(super) struct SubclassCheckAfterSuperclass;

static META: Meta = Meta {
    code: "TA407",
    name: "subclass-check-after-superclass",
    set: Set::On,
    summary: "An `isinstance` arm or class pattern follows one for its base, which always takes its values.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports an `isinstance` or `issubclass` arm, or a class pattern, that can never be taken because an
earlier one tests the same value for a base class. The earlier arm is part of the same `if` or
`match`, or of an `if` above that leaves the block.

## Why
A `bool` is an `int`, and a `datetime` is a `date`. The arm that was written for them is dead, and
they are handled as their base.

## Example
```python
def kind(x: object) -> str:
    if isinstance(x, int):
        return "number"
    if isinstance(x, bool):
        return "flag"
    return "other"
```

Use instead:
```python
def kind(x: object) -> str:
    if isinstance(x, bool):
        return "flag"
    if isinstance(x, int):
        return "number"
    return "other"
```

## Fix safety
The fix moves the arm above the one that hides it. It is unsafe: code that never ran now does.

## When not to use it
If a library's stubs declare a base class that its classes do not have at run time.
"#,
};

impl Rule for SubclassCheckAfterSuperclass {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::StmtIf, NodeKind::StmtMatch]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        match node {
            AnyNodeRef::StmtIf(it) => check_if(context, it),
            AnyNodeRef::StmtMatch(it) => check_match(context, it),
            _ => {}
        }
    }

    fn reports_unreachable_code(&self) -> bool {
        true
    }
}

/// An `if` or `elif`, with its body.
#[derive(Clone, Copy)]
struct Arm<'ast> {
    range: TextRange,
    test: &'ast Expr,
    body: &'ast [Stmt],
}

fn arms(statement: &ast::StmtIf) -> Vec<Arm<'_>> {
    let end = statement.body.last().map_or(statement.end(), Ranged::end);
    let first = Arm {
        range: TextRange::new(statement.start(), end),
        test: &statement.test,
        body: &statement.body,
    };
    let others = statement.elif_else_clauses.iter().filter_map(|clause| {
        Some(Arm {
            range: clause.range(),
            test: clause.test.as_ref()?,
            body: &clause.body,
        })
    });
    once(first).chain(others).collect()
}

/// A class that an earlier arm takes all instances of.
#[derive(Clone, Copy)]
struct Taken<'db> {
    class: Class<'db>,
    named_at: TextRange,
    arm: TextRange,
}

fn check_if(context: &Context<'_>, statement: &ast::StmtIf) {
    let module = context.module();
    let (own, above) = (arms(statement), statements_before(context, statement));
    for (index, arm) in own.iter().enumerate() {
        for operand in operands(arm.test, BoolOp::And) {
            let Some(test) = ClassCheck::of(module, operand.into()) else {
                continue;
            };
            let outer = arms_above(above, &test);
            let mut taken = Vec::new();
            for earlier in outer.iter().chain(own.iter().take(index)) {
                taken.extend(taken_by(module, earlier, &test));
            }
            let Some(classes) = taken.first().and_then(|_| test.all_classes()) else {
                continue;
            };
            taken.retain(|it| {
                classes.iter().any(|class| is_taken(*class, it.class))
                    && (it.arm.start() >= statement.start() || leaves(module, above, it.arm))
            });
            // Another condition could rely on the arms that this one would pass.
            let is_movable = |target: TextRange| {
                operand.start() == arm.test.start()
                    && (target.start() >= statement.start()
                        || (statement.elif_else_clauses.is_empty()
                            && can_pass(module, above, target)))
            };
            report(context, operand.range(), &classes, &taken, |it| {
                is_movable(it).then_some(arm.range)
            });
        }
    }
}

fn operands(test: &Expr, op: BoolOp) -> &[Expr] {
    match test {
        Expr::BoolOp(it) if it.op == op => &it.values,
        _ => std::slice::from_ref(test),
    }
}

/// The arms of the `if`s above, since the last statement that could change what `test` tests.
fn arms_above<'ast>(above: &'ast [Stmt], test: &ClassCheck<'_, '_>) -> Vec<Arm<'ast>> {
    let Some(subject) = test.subject.and_then(UnqualifiedName::from_expr) else {
        return Vec::new();
    };
    // Any call could change an attribute.
    let keeps_subject = |statement: &Stmt| match subject.segments() {
        [name] => !rebinds(std::slice::from_ref(statement), name),
        _ => false,
    };
    let is_plain_exit = |it: &Stmt| {
        (it.as_if_stmt()).is_some_and(|it| {
            it.elif_else_clauses.is_empty() && it.body.last().is_some_and(is_jump)
        })
    };
    let steady = above
        .iter()
        .rev()
        .take_while(|it| is_plain_exit(it) || keeps_subject(it));
    let mut found: Vec<_> = steady.filter_map(Stmt::as_if_stmt).flat_map(arms).collect();
    found.sort_by_key(|it| it.range.start());
    found
}

fn is_jump(statement: &Stmt) -> bool {
    matches!(
        statement,
        Stmt::Return(_) | Stmt::Raise(_) | Stmt::Continue(_) | Stmt::Break(_)
    )
}

/// The classes for which `arm` is always taken, when it tests what `later` does.
fn taken_by<'db>(
    module: Module<'db>,
    arm: &Arm<'_>,
    later: &ClassCheck<'_, 'db>,
) -> Vec<Taken<'db>> {
    let calls = |it: &Expr| ast::helpers::any_over_expr(it, Expr::is_call_expr);
    let subject = later
        .subject
        .filter(|it| !calls(it))
        .map(ComparableExpr::from);
    let tests = operands(arm.test, BoolOp::Or).iter();
    let same = (tests.filter_map(|it| ClassCheck::of(module, it.into()))).filter(|it| {
        it.form == later.form
            && subject.is_some()
            && it.subject.map(ComparableExpr::from) == subject
    });
    same.flat_map(|it| taken(&it, arm.range)).collect()
}

fn taken<'db>(test: &ClassCheck<'_, 'db>, arm: TextRange) -> Vec<Taken<'db>> {
    let classes = test.classes().into_iter();
    (classes.map(|(named_at, class)| Taken {
        class,
        named_at,
        arm,
    }))
    .collect()
}

/// Whether `arm`, of an `if` among `above`, leaves the block, as do the arms before it.
fn leaves(module: Module<'_>, above: &[Stmt], arm: TextRange) -> bool {
    let statement = above.iter().find(|it| it.range().contains_range(arm));
    let chain = statement
        .and_then(Stmt::as_if_stmt)
        .map(arms)
        .unwrap_or_default();
    let mut up_to_it = chain
        .iter()
        .take_while(|it| it.range.start() <= arm.start());
    up_to_it.all(|it| !module.paths().exits(it.body).falls_through)
}

/// Whether `target` opens a statement, from which on `above` has only `if`s that leave the block.
fn can_pass(module: Module<'_>, above: &[Stmt], target: TextRange) -> bool {
    let mut passed = above.iter().filter(|it| it.end() > target.start());
    passed.all(|statement| {
        statement.start() >= target.start()
            && statement.as_if_stmt().is_some_and(|it| {
                it.elif_else_clauses
                    .iter()
                    .all(|clause| clause.test.is_some())
                    && arms(it)
                        .last()
                        .is_some_and(|last| leaves(module, above, last.range))
            })
    })
}

fn check_match(context: &Context<'_>, statement: &ast::StmtMatch) {
    let module = context.module();
    let mut all_taken = Vec::new();
    for case in &statement.cases {
        let patterns = alternatives(&case.pattern);
        let tests: Vec<_> = patterns
            .iter()
            .map(|&it| ClassCheck::of(module, it.into()))
            .collect();
        let classes: Option<Vec<_>> = tests.iter().map(|it| it.as_ref()?.all_classes()).collect();
        if let Some(classes) = classes {
            report(
                context,
                case.pattern.range(),
                &classes.concat(),
                &all_taken,
                |_| Some(case.range()),
            );
        }
        for (pattern, test) in patterns.iter().zip(tests) {
            if let (Pattern::MatchClass(pattern), Some(test), None) = (pattern, test, &case.guard) {
                let mut classes = taken(&test, case.range());
                classes.retain(|it| takes_every_instance(pattern, it.class));
                all_taken.extend(classes);
            }
        }
    }
}

fn alternatives(pattern: &Pattern) -> Vec<&Pattern> {
    match pattern {
        Pattern::MatchOr(it) => it.patterns.iter().flat_map(alternatives).collect(),
        Pattern::MatchAs(ast::PatternMatchAs {
            pattern: Some(inner),
            ..
        }) => alternatives(inner),
        _ => vec![pattern],
    }
}

/// Whether the parts of `pattern` only capture, and only what every instance has.
fn takes_every_instance(pattern: &ast::PatternMatchClass, class: Class<'_>) -> bool {
    let parts = &pattern.arguments;
    parts.patterns.iter().all(Pattern::is_irrefutable)
        && (parts.keywords.iter())
            .all(|it| it.pattern.is_irrefutable() && class.instance_member(&it.attr).is_some())
}

/// Whether a test for `base` is true for every instance of `class`, at run time.
fn is_taken<'db>(class: Class<'db>, base: Class<'db>) -> bool {
    let decides_itself = |it: Class<'db>| {
        let hook = it.metaclass().and_then(|it| it.member("__instancecheck__"));
        hook.is_some_and(|it| !it.class.module().is_standard_library())
    };
    // Only the stubs make files inherit from `typing.IO`, and a subclass can drop its hash.
    let is_stream = || base.inherits_from("typing.IO") && base.module().name() == Some("typing");
    class.is_subclass_of(base)
        && !is_stream()
        && !base.is("typing.Hashable")
        && !decides_itself(class)
        && (class == base || !class.is_protocol() || base.is_protocol())
}

/// Reports the test at `range` if all of its `classes` are taken. `movable` gives its arm, if that
/// can go above the given one.
fn report<'db>(
    context: &Context<'db>,
    range: TextRange,
    classes: &[Class<'db>],
    taken: &[Taken<'db>],
    movable: impl Fn(TextRange) -> Option<TextRange>,
) {
    let hider = |&class| Some((class, *taken.iter().find(|it| is_taken(class, it.class))?));
    let Some(hidden) = classes.iter().map(hider).collect::<Option<Vec<_>>>() else {
        return;
    };
    let Some(&(class, base)) = hidden.iter().min_by_key(|(_, it)| it.arm.start()) else {
        return;
    };
    if !context.module().is_reachable(base.named_at) {
        return;
    }
    let (name, base_name) = (class.name(), base.class.name());
    let is_repeat = hidden.iter().any(|(class, base)| *class == base.class);
    let help = if is_repeat {
        "this arm never runs; merge it into the earlier one, or test for another class".to_owned()
    } else {
        format!("every `{name}` is also `{base_name}`, so this arm never runs; test for it first")
    };
    let fix = movable(base.arm).filter(|_| !is_repeat).and_then(|arm| {
        let mut editor = context.editor();
        editor.move_above(arm, base.arm)?;
        Some(editor.unsafe_fix(format!("Move it above the arm for `{base_name}`")))
    });
    let message = format!("the test for `{name}` is hidden by an earlier one for `{base_name}`");
    context.report(
        Finding::new(&META, range, message)
            .with_help(help)
            .with_label(context.place(base.named_at), "this takes them all")
            .with_fix(fix),
    );
}
