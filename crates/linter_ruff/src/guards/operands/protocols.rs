//! A special method, and the operator or builtin that calls it, are not quite the same.

use linter_facts::Evidence;
use linter_index::syntax::{annotated, callee_name, find_expression, last_name, returned_values};
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, Expr, ExprAttribute, ExprCall, Stmt};
use ruff_text_size::Ranged;

use super::origins::values;
use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};
use crate::guards::rewrites::purity::has_effect;
use crate::guards::rewrites::usage::{Use, uses};

/// Methods whose argument is no second operand of the same kind.
const ONE_SIDED: &[&str] = &[
    "__contains__",
    "__delitem__",
    "__format__",
    "__getitem__",
    "__imul__",
    "__mod__",
    "__mul__",
    "__rmul__",
];

pub(crate) const DUNDER: Guard = Guard {
    rules: &[Rule::UnnecessaryDunderCall],
    action: Action::Withhold,
    check: |case| {
        let call = case.call()?;
        let method = call.func.as_attribute_expr()?;
        let (name, module) = (method.attr.as_str(), case.facts.module());
        if name == "__dir__" {
            return Some(
                case.facts
                    .evidence(method, "`dir` sorts what `__dir__` gives"),
            );
        }
        if let Some(evidence) = other_result(case, call, method) {
            return Some(evidence);
        }
        let [argument] = &call.arguments.args[..] else {
            return None;
        };
        (!ONE_SIDED.contains(&name)).then_some(())?;
        let others: Vec<_> = (values(case, argument).into_iter())
            .flat_map(|it| module.type_of(it).alternatives())
            .filter_map(|it| it.class())
            .collect();
        let predicate =
            format!("can give `NotImplemented` from `{name}`, as the operator does not");
        values(case, &method.value)
            .into_iter()
            .find_map(|receiver| {
                case.facts.operand_of(receiver, &predicate, |class, _| {
                    let function = class.member(name).and_then(|it| it.function());
                    match function.filter(|it| it.module().is_first_party()) {
                        Some(own) => {
                            own.module().source()[own.syntax().range].contains("NotImplemented")
                        }
                        None => others.iter().any(|other| {
                            let widens = class.is("builtins.float") && other.is("builtins.int");
                            class.module().name() == Some("builtins")
                                && !other.is_subclass_of(class)
                                && !widens
                        }),
                    }
                })
            })
    },
};

/// The builtin or operator looks the method up on the class, and converts what it gives.
fn other_result(case: &Case<'_>, call: &ExprCall, method: &ExprAttribute) -> Option<Evidence> {
    let (name, receiver) = (method.attr.as_str(), &*method.value);
    let assigned = find_expression(&case.syntax().body, |expr| {
        let stored =
            (expr.as_attribute_expr()).filter(|it| it.ctx.is_store() && &it.attr == name)?;
        let owner = case.text(&*stored.value);
        (owner == "self" || owner == case.text(receiver)).then_some(stored)
    });
    if let Some(assigned) = assigned {
        let sentence = format!("`{name}` is set on an object, and Python looks only at its class");
        return Some(case.facts.evidence(assigned, sentence));
    }
    match name {
        "__contains__" => case.facts.answers_without_bool(receiver, name),
        "__hash__" => {
            let predicate = "has a `__hash__` whose result `hash` may shorten or change";
            case.facts.operand_of(receiver, predicate, |class, _| {
                let function = class.member(name).and_then(|it| it.function());
                function
                    .filter(|it| it.module().is_first_party())
                    .is_some_and(|own| {
                        (returned_values(&own.syntax().body).iter())
                            .any(|it| !matches!(callee_name(it), Some("hash" | "id" | "__hash__")))
                    })
            })
        }
        _ => {
            let forward = format!("__{}", name.strip_prefix("__r")?);
            let predicate = format!("has a `{forward}` that the operator would ask first");
            case.overrides(call.arguments.args.first()?, &forward, &predicate)
        }
    }
}

/// `a | b` is a union only between types.
pub(crate) const OWN_UNION: Guard = Guard {
    rules: &[
        Rule::DuplicateUnionMember,
        Rule::NeverUnion,
        Rule::NoneNotAtEndOfUnion,
        Rule::RedundantNoneLiteral,
        Rule::UnnecessaryLiteralUnion,
        Rule::UnnecessaryTypeUnion,
    ],
    action: Action::Drop,
    check: |case| {
        let around: Vec<_> = case.ancestors().collect();
        annotated(&around, case.range).is_none().then_some(())?;
        let chain = (around.iter().take_while(|it| it.is_expression()))
            .filter_map(|it| it.expr_bin_op())
            .filter(|it| it.op.is_bit_or())
            .last()?;
        let mut operands = vec![&*chain.right, &*chain.left];
        while let Some(operand) = operands.pop() {
            if let Expr::BinOp(inner) = operand {
                operands.extend([&*inner.right, &*inner.left]);
            } else if let Some(evidence) = own_or(case, operand) {
                return Some(evidence);
            }
        }
        None
    },
};

fn own_or(case: &Case<'_>, operand: &Expr) -> Option<Evidence> {
    let mut methods = ["__or__", "__ror__"].into_iter();
    let Some(class) = case.facts.module().type_of(operand).as_class_object() else {
        let predicate = "has a `|` of its own, so this is no union";
        return methods.find_map(|it| case.overrides(operand, it, predicate));
    };
    let metaclass = class.metaclass()?.as_class_object()?;
    methods.find(|it| {
        metaclass
            .member(it)
            .is_some_and(|it| it.class.module().is_first_party())
    })?;
    let sentence = format!("the metaclass of `{}` has a `|` of its own", class.name());
    Some(case.facts.evidence(operand, sentence))
}

/// `list(a)` asks for the length, and a comprehension does not.
pub(crate) const ASKED_LENGTH: Guard = Guard {
    rules: &[Rule::UnnecessaryComprehension],
    action: Action::Withhold,
    check: |case| {
        let source = &case
            .ancestors()
            .next()?
            .expr_list_comp()?
            .generators
            .first()?
            .iter;
        let predicate = "has a `__len__` that raises or has an effect, and `list` would call it";
        case.facts.operand_of(source, predicate, |class, _| {
            let function = class.member("__len__").and_then(|it| it.function());
            function
                .filter(|it| it.module().is_first_party())
                .is_some_and(|own| {
                    has_effect(own) || own.syntax().body.last().is_some_and(Stmt::is_raise_stmt)
                })
        })
    },
};

/// Ruff knows a logger by its name.
pub(crate) const OTHER_LOGGER: Guard = Guard {
    rules: &[Rule::ExcInfoOutsideExceptHandler, Rule::LoggingFString],
    action: Action::Withhold,
    check: |case| {
        let receiver = &case.call()?.func.as_attribute_expr()?.value;
        let predicate = "is no standard logger, and may read its arguments another way";
        case.facts.operand_of(receiver, predicate, |class, _| {
            !class.has_unknown_base()
                && !class.is_protocol()
                && ![
                    "logging.Logger",
                    "logging.LoggerAdapter",
                    "types.ModuleType",
                ]
                .iter()
                .any(|it| class.inherits_from(it))
        })
    },
};

/// `callable` looks at the class alone.
pub(crate) const CALLABLE: Guard = Guard {
    rules: &[Rule::UnreliableCallableCheck],
    action: Action::Withhold,
    check: |case| {
        let subject = case.call()?.arguments.args.first()?;
        let assigned = find_expression(&case.syntax().body, |expr| {
            (expr.as_attribute_expr()).filter(|it| it.ctx.is_store() && &it.attr == "__call__")
        });
        if let Some(assigned) = assigned {
            let sentence = "`__call__` is set on an object, and `callable` looks only at its class";
            return Some(case.facts.evidence(assigned, sentence));
        }
        case.source().contains("__getattr__").then_some(())?;
        let predicate = "can offer `__call__` by `__getattr__` without being callable";
        case.facts.operand_of(subject, predicate, |class, _| {
            class.member("__getattr__").is_some() && class.member("__call__").is_none()
        })
    },
};

pub(crate) const TRUTH_TEST: Guard = Guard {
    rules: &[Rule::UnnecessaryIf],
    action: Action::Withhold,
    check: |case| {
        let test = &case.ancestors().find_map(AnyNodeRef::stmt_if)?.test;
        let mut methods = ["__bool__", "__len__"].into_iter();
        methods.find_map(|it| case.overrides(test, it, "runs code of its own when it is tested"))
    },
};

/// `a or not a` is `a` where that is true.
pub(crate) const OPERAND_RESULT: Guard = Guard {
    rules: &[Rule::ExprAndNotExpr, Rule::ExprOrNotExpr],
    action: Action::Withhold,
    check: |case| {
        let chain = case.ancestors().find_map(AnyNodeRef::expr_bool_op)?;
        let mut all = uses(case, chain.range).into_iter();
        let (place, how) = all.find(|it| !matches!(it.1, Use::Tested | Use::Discarded))?;
        let is_bool = |it: &Expr| {
            it.is_unary_op_expr()
                || case
                    .facts
                    .module()
                    .type_of(it)
                    .is_instance_of("builtins.bool")
        };
        let operand = case.text(chain.values.iter().find(|it| !is_bool(it))?);
        let sentence = format!(
            "the result may be `{operand}` itself, and is {}",
            how.describe()
        );
        Some(case.facts.evidence(place, sentence))
    },
};

/// A class in place of a lambda is no Python function.
pub(crate) const PLAIN_FUNCTION: Guard = Guard {
    rules: &[Rule::ReimplementedContainerBuiltin, Rule::UnnecessaryLambda],
    action: Action::Withhold,
    check: |case| {
        let lambda = case.ancestors().find_map(AnyNodeRef::expr_lambda)?;
        let callee = lambda.body.as_call_expr().map(|it| &*it.func);
        let is_function =
            callee.is_some_and(|it| it.is_name_expr() && case.own_function(it).is_some());
        // The usual place of these, where nothing but a call is asked of them.
        let is_factory = (case.call().and_then(|it| last_name(&it.func)))
            .is_some_and(|it| matches!(it, "field" | "Field" | "defaultdict"));
        (!is_function && !is_factory).then_some(())?;
        let mut evidence = case.facts.lambda_needs_python(lambda)?;
        let (use_of_it, _) = evidence.sentence.split_once(", and ")?;
        evidence.sentence =
            format!("{use_of_it}, and what replaces the lambda would act otherwise");
        Some(evidence)
    },
};

pub(crate) const STATIC_DISPATCH: Guard = Guard {
    rules: &[Rule::SingledispatchMethod],
    action: Action::Withhold,
    check: |case| {
        let function = case.ancestors().find_map(AnyNodeRef::stmt_function_def)?;
        let above = (function.decorator_list.first()).filter(|it| it.end() <= case.range.start());
        if let Some(above) = above {
            let sentence =
                "this decorator would get a `singledispatchmethod`, which cannot be called";
            return Some(case.facts.evidence(above, sentence));
        }
        let first = function.parameters.iter().next()?.name();
        (!matches!(first.as_str(), "self" | "cls") && function.decorator_list.len() == 1).then(
            || {
                let sentence =
                    format!("the function dispatches on `{first}`, which would be the receiver");
                case.facts.evidence(first.range(), sentence)
            },
        )
    },
};
