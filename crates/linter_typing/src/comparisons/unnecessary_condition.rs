//! TA206: the types already fix the result of an `is None` or `isinstance` test.

use linter_plugin::facts::syntax::{find_expression, find_statement};
use linter_plugin::names::suite_holding;
use linter_plugin::prelude::*;

use super::operands::comparisons;
use crate::class_checks::{ClassCheck, Form};
use crate::expectations::is_asserted;
use crate::usage::{contains, is_same};

pub(super) struct UnnecessaryCondition;

static META: Meta = Meta {
    code: "TA206",
    name: "unnecessary-condition",
    set: Set::Strict,
    summary: "The types already fix the result of an `is None` or `isinstance` test.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports `is None`, `is not None` and `isinstance` where the type of the value leaves only one result.
It is silent in assertions, in operators that return `NotImplemented`, and on the last `elif` of a
chain that covers a union.

## Why
Either the test is dead weight, or the annotation is wrong and hides a case from the type checker.

## Example
```python
def greet(name: str) -> str:
    return name if name is not None else "stranger"
```

Use instead:
```python
def greet(name: str | None) -> str:
    return name if name is not None else "stranger"
```

## Fix safety
The fix drops the test, and the branch that cannot run. It is unsafe: if the annotation is what is
wrong, the test was needed. There is no fix for a check that raises, that converts a parameter, or
that tests an attribute.

## When not to use it
In code that checks the arguments of callers who use no type checker.
"#,
};

impl Rule for UnnecessaryCondition {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprCompare, NodeKind::ExprCall]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let Some((subject, of, result)) = fixed_result(context, node) else {
            return;
        };
        if result
            && node.is_expr_call()
            && (ends_chain(context, node) || guards_operator(context, node))
        {
            return;
        }
        let message = format!(
            "`{}` is always {result}: `{}` is `{of}`",
            context.quote(node),
            context.quote(subject)
        );
        // An attribute may be set by `setattr`, or by code that no checker has seen.
        let is_pure = subject.is_name_expr();
        context.report(
            Finding::new(&META, node, message)
                .with_help("drop the test, or widen the annotation if other values can arrive")
                .with_fix(
                    (is_pure && !validates(context, subject))
                        .then(|| drop_test(context, node.range(), result))
                        .flatten(),
                ),
        );
    }
}

/// The tested value, its type, and what the test always gives.
fn fixed_result<'ast, 'db>(
    context: &Context<'db>,
    node: AnyNodeRef<'ast>,
) -> Option<(&'ast Expr, Type<'db>, bool)> {
    let module = context.module();
    let known_type = |subject: &Expr| {
        let of = (!is_asserted(context)).then(|| module.value_type(subject))?;
        of.all(|_| true).then_some(of)
    };
    if let Some(test) = ClassCheck::of(module, node).filter(|it| it.form == Form::Isinstance) {
        let (subject, classes) = (test.subject?, test.all_classes()?);
        let of = known_type(subject)?;
        let passes = |it: &Type<'db>| {
            classes
                .iter()
                .any(|&class| it.class().is_some_and(|it| it.is_subclass_of(class)))
        };
        let fails = |it: &Type<'db>| classes.iter().all(|&class| cannot_be(it, class));
        let result = of.all(passes);
        return (result || of.all(fails)).then_some((subject, of, result));
    }
    let (subject, operator, other) = comparisons(node)
        .next()
        .filter(|_| comparisons(node).count() == 1)?;
    if !matches!(operator, ast::CmpOp::Is | ast::CmpOp::IsNot) || !other.is_none_literal_expr() {
        return None;
    }
    let of = known_type(subject)?;
    let none = Type::new(module, Kind::None);
    // `None` has `__bool__`, `__hash__` and the rest of `object`, which is all that some protocols ask.
    let admits_none = |it: &Type<'db>| {
        none.is_assignable_to(it)
            || (it.class().is_some_and(Class::is_protocol) && none.overlaps(it))
    };
    let is_none = of.is_none();
    (is_none || of.all(|it| !admits_none(it))).then_some((
        subject,
        of,
        is_none == (operator == ast::CmpOp::Is),
    ))
}

/// Two open classes may have a common subclass anywhere, so one of them must be closed to that.
fn cannot_be<'db>(value: &Type<'db>, class: Class<'db>) -> bool {
    let is_builtin = |it: Class<'_>| {
        it.module().name() == Some("builtins") && !it.inherits_from("builtins.BaseException")
    };
    let is_closed = value.is_none()
        || (value.class()).is_some_and(|own| {
            own.is_final() || class.is_final() || (is_builtin(own) && is_builtin(class))
        });
    is_closed
        && !class.is_protocol()
        && class.metaclass().is_none()
        && !value.overlaps(&class.instance())
}

/// Whether the test is that of an `elif`, where naming the last case is good style.
fn ends_chain(context: &Context<'_>, test: AnyNodeRef<'_>) -> bool {
    matches!(context.parent(), Some(AnyNodeRef::ElifElseClause(clause))
        if clause.test.as_ref().is_some_and(|it| it.range() == test.range()))
}

/// Whether the test is in a method that can return `NotImplemented`. Python calls those with any
/// operand, whatever the annotation says.
fn guards_operator(context: &Context<'_>, test: AnyNodeRef<'_>) -> bool {
    let method = context
        .enclosing_function(test)
        .and_then(|it| context.module().function(it));
    method.is_some_and(|it| it.body().mentions("NotImplemented"))
}

/// Whether the test belongs to a statement that refuses or converts a value against its annotation:
///
/// ```python
/// if not isinstance(path, Path):
///     path = Path(path)
/// ```
fn validates(context: &Context<'_>, subject: &Expr) -> bool {
    let (module, paths) = (context.module(), context.module().paths());
    let mut outer = context.ancestors().skip_while(|node| !node.is_statement());
    let (Some(statement), Some(parent)) = (outer.next(), outer.next()) else {
        return false;
    };
    let block = suite_holding(parent, statement.range()).unwrap_or_default();
    let mut from_here = block
        .iter()
        .skip_while(|other| other.start() < statement.start());
    let Some(own) = from_here.next() else {
        return false;
    };
    let raises = |statement: &Stmt| {
        let fails = |inner: &Stmt| match inner {
            Stmt::Raise(_) | Stmt::Assert(_) => true,
            Stmt::Expr(call) => module.type_of(&*call.value).is_never(),
            _ => false,
        };
        find_statement(std::slice::from_ref(statement), |inner| {
            fails(inner).then_some(())
        })
        .is_some()
    };
    // `if isinstance(...): return`, and then the `raise` for all else.
    let returns_early = own
        .as_if_stmt()
        .is_some_and(|branch| !paths.exits(&branch.body).falls_through);
    let is_parameter = subject.as_name_expr().is_some_and(|name| {
        module
            .bindings(name)
            .iter()
            .any(|binding| binding.kind() == BindingKind::Parameter)
    });
    let converts = find_expression(std::slice::from_ref(own), |expr| match expr {
        Expr::Name(name) => (name.ctx.is_store() && is_same(expr, subject)).then_some(()),
        Expr::If(choice) if choice.test.range().contains_range(subject.range()) => {
            let is_conversion = |arm: &Expr| arm.is_call_expr() && contains(arm, subject);
            (is_conversion(&choice.body) || is_conversion(&choice.orelse)).then_some(())
        }
        _ => None,
    });
    raises(own) || (returns_early && from_here.any(raises)) || (is_parameter && converts.is_some())
}

fn drop_test(context: &Context<'_>, mut test: TextRange, mut result: bool) -> Option<Fix> {
    let mut editor = context.editor();
    let mut ancestors = context.ancestors().peekable();
    while let Some(negation) =
        ancestors.next_if(|it| matches!(it, AnyNodeRef::ExprUnaryOp(it) if it.op.is_not()))
    {
        (test, result) = (negation.range(), !result);
    }
    match ancestors.next()? {
        AnyNodeRef::ExprIf(choice) if choice.test.range() == test => {
            editor.replace_by_part(
                choice.into(),
                if result { &choice.body } else { &choice.orelse },
            )?;
        }
        // As the last operand, the test may be the value of the whole.
        AnyNodeRef::ExprBoolOp(chain) if result == chain.op.is_and() => match &chain.values[..] {
            [first, rest] if first.range() == test => editor.replace_by_part(chain.into(), rest)?,
            [rest, _]
                if ancestors
                    .next()
                    .is_some_and(|it| it.is_stmt_if() || it.is_stmt_while()) =>
            {
                editor.replace_by_part(chain.into(), rest)?;
            }
            _ => return None,
        },
        AnyNodeRef::StmtIf(branch) => match (result, &branch.elif_else_clauses[..]) {
            (true, _) => editor.replace_by_block(branch, &branch.body)?,
            (false, [only]) if only.test.is_none() => {
                editor.replace_by_block(branch, &only.body)?
            }
            (false, []) => editor.remove_statement(branch)?,
            (false, _) => return None,
        },
        _ => return None,
    }
    Some(editor.unsafe_fix("Drop the test"))
}
