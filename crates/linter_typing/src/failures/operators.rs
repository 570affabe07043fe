//! Whether the special methods behind an operator take their operands.

use linter_plugin::prelude::*;

use super::acceptance::{Acceptance, Strictness};
use super::callee::signatures;
use super::classes::{class_of, has_anywhere};

const ORDERINGS: &[&str] = &["__lt__", "__le__", "__gt__", "__ge__"];

/// Whether no value of the type `of` has any of the special `methods`.
pub(super) fn lacks_all<'db>(module: Module<'db>, of: &Type<'db>, methods: &[&str]) -> bool {
    of.all(|member| match class_of(module, member) {
        Some(class) => !methods.iter().any(|name| has_anywhere(class, name)),
        None => matches!(member.kind(), Kind::Module(_)),
    })
}

/// Whether `receiver.method(argument)` fails or gives `NotImplemented` for all values of both types.
pub(super) fn refuses<'db>(
    module: Module<'db>,
    receiver: &Type<'db>,
    method: &str,
    argument: &Type<'db>,
) -> bool {
    let acceptance = Acceptance {
        module,
        strictness: Strictness::Exact,
    };
    receiver.all(|receiver| {
        let Some(class) = class_of(module, receiver) else {
            return false;
        };
        let Some(member) = class.member(method) else {
            let may_be_ordered = || ORDERINGS.contains(&method) && class.mro().any(is_decorated);
            return !has_anywhere(class, method) && !may_be_ordered();
        };
        // What other code accepts, its annotations do not tell for sure.
        let function = member.functions().last();
        let Some(function) = function.filter(|it| it.module().is_standard_library()) else {
            return false;
        };
        signatures(function, true).iter().all(|signature| {
            let first = signature.function.zip(signature.parameters.first());
            let expected = first.and_then(|(function, it)| function.parameter_type(&it.name));
            expected.is_some_and(|expected| acceptance.refuses(&expected, argument))
        })
    })
}

fn is_decorated(class: Class<'_>) -> bool {
    class.has_decorator("dataclasses.dataclass") || class.has_decorator("functools.total_ordering")
}
