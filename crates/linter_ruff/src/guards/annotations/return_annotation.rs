//! A return annotation that is added must be true, of the overrides too, and must change nothing.

use linter_facts::Evidence;
use linter_index::syntax::returned_values;
use linter_semantic::Module;
use linter_semantic::types::{Function, Type};
use ruff_linter::registry::Rule;
use ruff_python_ast::{Expr, StmtFunctionDef};

use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};

pub(crate) const GUARD: Guard = Guard {
    rules: &[
        Rule::MissingReturnTypeUndocumentedPublicFunction,
        Rule::MissingReturnTypePrivateFunction,
        Rule::MissingReturnTypeSpecialMethod,
        Rule::MissingReturnTypeStaticMethod,
        Rule::MissingReturnTypeClassMethod,
    ],
    action: Action::Withhold,
    check: |case| {
        let function = case.ancestors().find_map(|it| it.stmt_function_def())?;
        let mut added = case.edits().iter().filter_map(|it| it.content());
        let annotation = Annotation(added.find_map(|it| it.strip_prefix(" -> "))?);
        (case.facts.read_return_annotation(function))
            .or_else(|| untrue(case, function, annotation))
            .or_else(|| too_narrow_for_overrides(case, function, annotation))
    },
};

/// Ruff works out the type of an operation from its operands' types, and their values can differ.
fn untrue(
    case: &Case<'_>,
    function: &StmtFunctionDef,
    annotation: Annotation<'_>,
) -> Option<Evidence> {
    let operations = returned_values(&function.body).into_iter();
    let mut operations = operations.filter(|it| it.is_bin_op_expr() || it.is_unary_op_expr());
    operations.find_map(|value| {
        let kind = case.facts.module().type_of(value);
        let sentence = || {
            format!(
                "the function returns `{}`, which is not `{}`",
                kind.widened(),
                annotation.0
            )
        };
        annotation
            .rejects(&kind)
            .then(|| case.facts.evidence(value, sentence()))
    })
}

fn too_narrow_for_overrides(
    case: &Case<'_>,
    function: &StmtFunctionDef,
    annotation: Annotation<'_>,
) -> Option<Evidence> {
    let method = case.facts.module().function(function)?;
    let wider =
        case.facts.overriders(method).into_iter().find(|it| {
            it.is_property() == method.is_property() && annotation.rejects_result_of(*it)
        })?;
    let sentence = format!(
        "the override {{}} returns what `{}` does not allow",
        annotation.0
    );
    Some(case.facts.method_evidence(wider, &sentence))
}

/// What Ruff writes: built-in classes, `None` or `Never`, or a union of them.
#[derive(Clone, Copy)]
struct Annotation<'a>(&'a str);

impl Annotation<'_> {
    fn has(self, names: &[&str]) -> bool {
        self.0
            .split(|it: char| !it.is_alphanumeric())
            .any(|it| names.contains(&it))
    }

    fn rejects(self, kind: &Type<'_>) -> bool {
        kind.alternatives().iter().any(|kind| {
            let is = |name: &str| kind.is_instance_of(&format!("builtins.{name}"));
            let allowed = match () {
                () if kind.is_unknown() || kind.is_never() => return false,
                () if kind.is_none() => &["None", "Optional"][..],
                () if is("bool") => &["bool", "int", "float", "complex"],
                () if is("int") => &["int", "float", "complex"],
                () if is("float") => &["float", "complex"],
                () => {
                    return !["str", "bytes", "complex"]
                        .into_iter()
                        .any(|it| is(it) && self.has(&[it]));
                }
            };
            !self.has(allowed)
        })
    }

    fn rejects_result_of(self, method: Function<'_>) -> bool {
        if let Some(declared) = method.declared_return_type() {
            return self.rejects(&declared);
        }
        let syntax = method.syntax();
        let values = returned_values(&syntax.body);
        if self.has(&["Never", "NoReturn"]) {
            return !values.is_empty() || !syntax.body.last().is_some_and(|it| it.is_raise_stmt());
        }
        method.is_generator()
            || values
                .into_iter()
                .any(|it| self.rejects_value(method.module(), it))
    }

    fn rejects_value(self, module: Module<'_>, value: &Expr) -> bool {
        // Of an attribute that is a descriptor without types, inference gives the descriptor.
        if value.is_attribute_expr() && self.0 != "None" {
            return false;
        }
        let kind = module.type_of(value);
        // Whatever it is, it is returned for its value. A call may just hand on another's `None`.
        self.rejects(&kind)
            || (self.0 == "None"
                && kind.is_unknown()
                && !value.is_call_expr()
                && !value.is_await_expr())
    }
}
