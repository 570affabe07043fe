//! Whether `==`, `!=` and hashing mean the usual thing for a value.

use linter_index::libraries::Trait;
use linter_index::syntax::{
    callee_name, find_expression, find_statement, last_name, returned_values,
};
use linter_semantic::types::{Class, Function, Hashability, Member, Type};
use ruff_python_ast::helpers::is_docstring_stmt;
use ruff_python_ast::{CmpOp, Expr, ExprCompare, Stmt};

use super::elementwise::{is_elementwise, library_of};
use super::kinds::body_has;
use crate::facts::{Evidence, Facts};

impl<'db> Facts<'db> {
    /// Why `==` or `!=` on `operand` gives something other than a `bool`.
    pub fn builds_comparison(self, operand: &Expr) -> Option<Evidence> {
        let by_type = self.operand_of(
            operand,
            "makes something other than a `bool` of `==`",
            |class, _| {
                is_elementwise(class)
                    || ["__eq__", "__ne__"]
                        .into_iter()
                        .any(|method| gives_no_bool(class, method))
            },
        );
        by_type.or_else(|| self.elementwise_by_name(operand))
    }

    /// Why `method` of `operand`, which the project defines, may give something other than a `bool`.
    pub fn answers_without_bool(self, operand: &Expr, method: &str) -> Option<Evidence> {
        let predicate = format!("can give something other than a `bool` from `{method}`");
        self.operand_of(operand, &predicate, |class, _| {
            let function = class.member(method).and_then(|it| it.function());
            function
                .filter(|it| it.module().is_first_party())
                .is_some_and(|function| {
                    returned_values(&function.syntax().body)
                        .into_iter()
                        .any(|value| {
                            let kinds = function.module().type_of(value).alternatives();
                            last_name(value) != Some("NotImplemented")
                                && kinds
                                    .iter()
                                    .filter_map(Type::class)
                                    .any(|it| !it.is("builtins.bool"))
                        })
                })
        })
    }

    /// Why `operand` may equal `other`, a constant or a class, though it is another object.
    pub fn equals_without_identity(self, operand: &Expr, other: &Expr) -> Option<Evidence> {
        let predicate = format!("can equal {} without being it", self.quoted(other));
        self.operand_of(operand, &predicate, |class, _| {
            let Some(equality) = class.member("__eq__") else {
                return false;
            };
            if library_of(class).is_some_and(|library| library.has(Trait::ScalarsEqualBuiltins)) {
                return !other.is_none_literal_expr();
            }
            // The usual `isinstance(other, Point) and self.x == other.x` is never true of a constant.
            equality
                .functions()
                .any(|method| method.module().is_first_party() && accepts_constant(method, other))
        })
    }

    /// Why `not a == b` and `a != b` may differ for `operand`.
    pub fn inequality_of_its_own(self, operand: &Expr) -> Option<Evidence> {
        let negates = |expr: &Expr| match expr {
            Expr::Compare(compare) => compare
                .ops
                .iter()
                .any(|op| matches!(op, CmpOp::Eq | CmpOp::NotEq | CmpOp::IsNot | CmpOp::NotIn)),
            Expr::UnaryOp(unary) => unary.op.is_not(),
            _ => last_name(expr) == Some("__eq__"),
        };
        self.operand_of(
            operand,
            "has a `__ne__` that is not the opposite of its `__eq__`",
            |class, _| {
                let (Some(equal), Some(unequal)) = (class.member("__eq__"), class.member("__ne__"))
                else {
                    return false;
                };
                // `dict` and `str` keep their own `__ne__` when a subclass replaces `__eq__`.
                let keeps_builtin_ne = equal.class.module().is_first_party()
                    && unequal.class.module().name() == Some("builtins")
                    && !unequal.class.is("builtins.object");
                keeps_builtin_ne
                    || unequal.functions().any(|method| {
                        method.module().is_first_party() && !body_has(method, negates)
                    })
            },
        )
    }

    /// Why `operand` cannot be looked up in a set.
    pub fn unhashable(self, operand: &Expr) -> Option<Evidence> {
        // `{1} in sets` works: Python looks up `frozenset({1})`.
        self.operand_where(operand, "cannot be hashed", |ty| {
            matches!(ty.hashability(), Hashability::Unhashable { .. })
                && !ty.is_instance_of("builtins.set")
        })
    }

    /// Why `operand` may equal a constant that a set would not find it under.
    pub fn equal_with_other_hash(self, operand: &Expr) -> Option<Evidence> {
        self.operand_of(
            operand,
            "has an `==` of its own that its hash does not follow",
            |class, _| {
                let own = |name| {
                    class
                        .member(name)
                        .filter(|member| member.class.module().is_first_party())
                };
                let uses_identity = |expr: &Expr| matches!(callee_name(expr), Some("id" | "super"));
                let hashes_by_identity = |hash: Member<'db>| {
                    hash.function()
                        .is_none_or(|method| body_has(method, uses_identity))
                };
                // Its hash cannot be that of every spelling that it equals.
                let folds_case =
                    |expr: &Expr| matches!(callee_name(expr), Some("casefold" | "lower" | "upper"));
                own("__eq__")
                    .zip(own("__hash__"))
                    .is_some_and(|(equal, hash)| {
                        hashes_by_identity(hash)
                            || equal.functions().any(|it| body_has(it, folds_case))
                    })
            },
        )
    }
}

/// Whether `method` is declared, or else seen, to return an object that is not a `bool`.
fn gives_no_bool(class: Class<'_>, method: &str) -> bool {
    const USUAL: &[&str] = &[
        "bool",
        "bool_",
        "int",
        "object",
        "NotImplementedType",
        "_NotImplementedType",
    ];
    let is_object = |result: &Type<'_>| {
        result.all(|ty| {
            ty.class()
                .is_some_and(|class| !USUAL.contains(&class.name()))
        })
    };
    let member = class.member(method);
    member.iter().flat_map(Member::functions).any(|function| {
        match function.declared_return_type() {
            Some(declared) => is_object(&declared),
            None => (returned_values(&function.syntax().body).into_iter())
                .any(|value| is_object(&function.module().type_of(value))),
        }
    })
}

/// Whether an `__eq__` can be true of `constant`: it tests for its type, as in `other is None`, or
/// compares a wrapped value, as in `self.value == other`.
fn accepts_constant(method: Function<'_>, constant: &Expr) -> bool {
    let syntax = method.syntax();
    let Some(other) = syntax
        .parameters
        .iter()
        .nth(1)
        .map(|parameter| parameter.name().as_str())
    else {
        return false;
    };
    let is_name =
        |expr: &Expr, name: &str| expr.as_name_expr().is_some_and(|found| found.id == name);
    let compares = |is_wanted: &dyn Fn(&ExprCompare, Vec<&Expr>) -> bool| {
        let found = find_expression(&syntax.body, |expr| {
            let compare = expr.as_compare_expr()?;
            is_wanted(
                compare,
                std::iter::once(&*compare.left)
                    .chain(&compare.comparators)
                    .collect(),
            )
            .then_some(())
        });
        found.is_some()
    };
    let returns = |statement: &Stmt, answer: bool| {
        let value = statement
            .as_return_stmt()
            .and_then(|statement| statement.value.as_deref());
        value
            .and_then(Expr::as_boolean_literal_expr)
            .is_some_and(|literal| literal.value == answer)
    };
    let calls = |name| body_has(method, |expr| callee_name(expr) == Some(name));
    let tests_for_type = match constant {
        Expr::NoneLiteral(_) => {
            compares(&|compare, all| {
                *compare.ops == [CmpOp::Is]
                    && is_name(all[0], other)
                    && all[1].is_none_literal_expr()
            }) && find_statement(&syntax.body, |statement| {
                returns(statement, false).then_some(())
            })
            .is_none()
        }
        Expr::BooleanLiteral(_) => body_has(method, |expr| is_name(expr, "bool")),
        _ => body_has(method, |expr| is_name(expr, "type")) && !calls("type"),
    };
    // `return self.value == other`
    let compares_whole = compares(&|_, all| {
        all.iter().any(|operand| is_name(operand, other))
            && !all
                .iter()
                .any(|operand| is_name(operand, "self") || operand.is_none_literal_expr())
    });
    let mut code = syntax
        .body
        .iter()
        .skip_while(|statement| is_docstring_stmt(statement));
    tests_for_type
        || (compares_whole && !calls("isinstance"))
        || code.next().is_some_and(|first| returns(first, true))
}
