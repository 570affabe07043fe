//! TA602: an `if`/`elif` chain with no `else` misses cases.

use itertools::Itertools;
use linter_plugin::ast::CmpOp;
use linter_plugin::ast::comparable::ComparableExpr;
use linter_plugin::prelude::*;

use super::cases::{Cases, Spelled};
use crate::class_checks::{ClassCheck, Form};

pub(super) struct NonExhaustiveIfChain;

static META: Meta = Meta {
    code: "TA602",
    name: "non-exhaustive-if-chain",
    set: Set::Strict,
    summary: "An `if`/`elif` chain on an enum, a literal type or a union misses cases.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports a chain with at least one `elif` and no `else`, all of whose tests tell the cases of one
value apart with `is`, `==`, `in` or `isinstance`, and names the cases that it misses. A test that
goes on with `and` does not take its case. It is silent where each branch only converts the value,
as in `if text is None: text = ""`.

## Why
A value that no branch takes passes in silence. That happens most when a member is added later.

## Example
```python
from typing import Literal


def describe(mode: Literal["r", "w", "a"]) -> None:
    if mode == "r":
        print("reading")
    elif mode == "w":
        print("writing")
```

Use instead:
```python
from typing import Literal


def describe(mode: Literal["r", "w", "a"]) -> None:
    if mode == "r":
        print("reading")
    elif mode in ("w", "a"):
        print("writing")
```

## Fix safety
The fix adds a branch for each missing case. Its body is `pass`, or `raise NotImplementedError` where
the function would otherwise end without the value that it promises. It is unsafe: the new branches
are yours to fill in.

## When not to use it
If you leave cases out on purpose, and do not want to say so with `else`.
"#,
};

/// One comparison in a test.
struct Check<'ast, 'db> {
    subject: &'ast Expr,
    against: Against<'ast, 'db>,
}

enum Against<'ast, 'db> {
    Values(&'ast [Expr]),
    Classes(ClassCheck<'ast, 'db>),
}

impl Rule for NonExhaustiveIfChain {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::StmtIf]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let AnyNodeRef::StmtIf(chain) = node else {
            return;
        };
        let Some(last) = chain
            .elif_else_clauses
            .last()
            .filter(|it| it.test.is_some())
        else {
            return;
        };
        let Some((subject, cases)) = untested(context.module(), chain) else {
            return;
        };
        let Some(missing) = cases
            .describe_missing()
            .filter(|_| !converts(chain, subject))
        else {
            return;
        };
        let name = context.text(subject);
        let fix = cases.add_arms(context, node, last.range(), |editor, case| {
            Some(match case {
                Spelled::Singleton(value) | Spelled::Member(value) => {
                    format!("elif {name} is {value}:")
                }
                Spelled::Value(value) => format!("elif {name} == {value}:"),
                Spelled::Class(class) => format!(
                    "elif {}({name}, {class}):",
                    editor.import("builtins", "isinstance", node)?
                ),
            })
        });
        let message = format!(
            "`if` chain on `{}` misses {missing}",
            context.quote(subject)
        );
        context.report(
            Finding::new(&META, TextRange::new(node.start(), chain.test.end()), message)
                .with_help(format!("it is `{}`, and a value that no branch takes passes in silence; add the branches, or `else`", cases.of))
                .with_fix(fix.filter(|_| name.lines().count() == 1)),
        );
    }
}

/// What all the tests are about, and its cases that none takes.
pub(super) fn untested<'ast, 'db>(
    module: Module<'db>,
    chain: &'ast ast::StmtIf,
) -> Option<(&'ast Expr, Cases<'db>)> {
    let tests = std::iter::once(&*chain.test).chain(
        chain
            .elif_else_clauses
            .iter()
            .filter_map(|it| it.test.as_ref()),
    );
    let mut checks = Vec::new();
    for test in tests {
        collect(module, test, true, &mut checks)?;
    }
    let subject = checks.first()?.0.subject;
    if !checks
        .iter()
        .map(|it| ComparableExpr::from(it.0.subject))
        .all_equal()
    {
        return None;
    }
    let mut cases = Cases::of(module, subject)?;
    for (check, _) in checks.iter().filter(|(_, is_certain)| *is_certain) {
        match &check.against {
            Against::Values(values) => values.iter().try_for_each(|it| cases.take_value(it))?,
            Against::Classes(test) => {
                (test.all_classes()?.into_iter()).try_for_each(|it| cases.take_class(it))?
            }
        }
    }
    Some((subject, cases))
}

/// Whether every branch gives `subject` a new value: the cases left out are then fine as they are.
fn converts(chain: &ast::StmtIf, subject: &Expr) -> bool {
    let is_subject = |it: &Expr| ComparableExpr::from(it) == ComparableExpr::from(subject);
    let assigns = |it: &Stmt| {
        it.as_assign_stmt()
            .is_some_and(|it| it.targets.iter().any(is_subject))
    };
    let mut bodies =
        std::iter::once(&chain.body).chain(chain.elif_else_clauses.iter().map(|it| &it.body));
    bodies.all(|body| body.iter().any(assigns))
}

/// Adds the checks in `test`, each with whether it is enough to take the branch.
fn collect<'ast, 'db>(
    module: Module<'db>,
    test: &'ast Expr,
    is_certain: bool,
    checks: &mut Vec<(Check<'ast, 'db>, bool)>,
) -> Option<()> {
    match test {
        Expr::BoolOp(it) if it.op.is_or() => it
            .values
            .iter()
            .try_for_each(|it| collect(module, it, is_certain, checks)),
        Expr::BoolOp(it) => collect(module, it.values.first()?, false, checks),
        _ => {
            let check = check_in(module, test).filter(|it| is_stored(it.subject))?;
            checks.push((check, is_certain));
            Some(())
        }
    }
}

fn check_in<'ast, 'db>(module: Module<'db>, test: &'ast Expr) -> Option<Check<'ast, 'db>> {
    let Expr::Compare(comparison) = test else {
        let test = ClassCheck::of(module, test.into()).filter(|it| it.form == Form::Isinstance)?;
        return Some(Check {
            subject: test.subject?,
            against: Against::Classes(test),
        });
    };
    let left = &*comparison.left;
    let is_constant = |it: &Expr| {
        let owner = it
            .as_attribute_expr()
            .and_then(|member| module.type_of(&*member.value).as_class_object());
        it.is_literal_expr() || owner.is_some_and(Class::is_enum)
    };
    let (subject, values) = match (&*comparison.ops, &*comparison.comparators) {
        ([CmpOp::Is | CmpOp::Eq], [right]) if is_constant(left) => {
            (right, std::slice::from_ref(left))
        }
        ([CmpOp::Is | CmpOp::Eq], values @ [_]) => (left, values),
        (
            [CmpOp::In],
            [
                Expr::Tuple(ast::ExprTuple { elts, .. })
                | Expr::List(ast::ExprList { elts, .. })
                | Expr::Set(ast::ExprSet { elts, .. }),
            ],
        ) => (left, &elts[..]),
        _ => return None,
    };
    Some(Check {
        subject,
        against: Against::Values(values),
    })
}

/// Whether it gives the same value each time, as a call may not.
fn is_stored(expr: &Expr) -> bool {
    match expr {
        Expr::Attribute(it) => is_stored(&it.value),
        Expr::Subscript(it) => it.slice.is_literal_expr() && is_stored(&it.value),
        _ => expr.is_name_expr(),
    }
}
