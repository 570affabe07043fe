//! A special method, and the operator or builtin that calls it, are not quite the same.

use linter_index::syntax::last_name;
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, Expr};
use ruff_text_size::Ranged;

use super::origins::values;
use crate::guards::guard::{Action, Guard};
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

/// `callable` looks at the class alone.
pub(crate) const CALLABLE: Guard = Guard {
    rules: &[Rule::UnreliableCallableCheck],
    action: Action::Withhold,
    check: |case| {
        let subject = case.call()?.arguments.args.first()?;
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
