//! Type variables, wherever they are defined.

use ruff_python_ast::Expr;
use ruff_text_size::{Ranged, TextRange};

use super::origin::Step;
use super::syntax::{find_part, type_names};
use super::{Evidence, Facts, Role, View};

/// A `TypeVar`, `ParamSpec` or `TypeVarTuple`, as one module names it.
#[derive(Debug, Clone)]
pub struct TypeVariable<'db> {
    pub name: String,
    /// Where it is first named.
    pub range: TextRange,
    step: Step<'db>,
}

impl<'db> Facts<'db> {
    /// The type variables in these type expressions, each once, also those in quotes.
    pub fn type_variables<'a>(
        self,
        types: impl IntoIterator<Item = &'a Expr>,
    ) -> Vec<TypeVariable<'db>> {
        const MAKERS: &[&str] = &["typing.TypeVar", "typing.ParamSpec", "typing.TypeVarTuple"];
        let is_variable = |step: &Step| {
            step.value(|value| {
                step.facts()
                    .really(&value.as_call_expr()?.func, MAKERS)
                    .map(drop)
            })
            .is_some()
        };
        let mut found: Vec<TypeVariable> = Vec::new();
        for name in types.into_iter().flat_map(type_names) {
            if found.iter().any(|it| it.name == name.dotted) {
                continue;
            }
            let origins = self.origins_at(&name.dotted, name.range.start(), View::Checker);
            if let Some(step) = origins
                .iter()
                .filter_map(|it| it.defined())
                .find(is_variable)
            {
                found.push(TypeVariable {
                    name: name.dotted,
                    range: name.range,
                    step,
                });
            }
        }
        found
    }
}

impl TypeVariable<'_> {
    /// Evidence at its definition.
    pub fn evidence(&self, sentence: impl Into<String>) -> Evidence {
        self.step.evidence(sentence)
    }

    /// Whether its definition unpacks arguments, which hides its bound and its constraints.
    pub fn unreadable(&self) -> Option<Evidence> {
        self.step.value(|value| {
            let arguments = &value.as_call_expr()?.arguments;
            let unpacks = arguments.args.iter().any(Expr::is_starred_expr)
                || arguments.keywords.iter().any(|it| it.arg.is_none());
            unpacks.then(|| {
                self.evidence(format!(
                    "`{}` is defined with unpacked arguments",
                    self.name
                ))
            })
        })
    }

    /// Where a name in its bound is deleted or bound again. A type parameter's bound is lazy.
    pub fn loses_bound(&self) -> Option<Evidence> {
        let rebound = |part: &Expr| {
            self.step
                .facts()
                .rebound(&part.as_name_expr()?.id, self.step.binding.statement)
        };
        let found = self.step.value(|value| {
            let arguments = &value.as_call_expr()?.arguments;
            let mut given = arguments
                .args
                .iter()
                .chain(arguments.keywords.iter().map(|it| &it.value));
            given.find_map(|it| find_part(it, rebound))
        })?;
        Some(found.so(format!(
            "a lazy bound of `{}` would not see this value",
            self.name
        )))
    }

    /// Whether its definition has `keyword=True`.
    pub(super) fn is_declared(&self, keyword: &str) -> bool {
        let flag = |value: &Expr| {
            let argument = value.as_call_expr()?.arguments.find_keyword(keyword)?;
            Some(argument.value.as_boolean_literal_expr()?.value)
        };
        self.step.value(flag) == Some(true)
    }

    /// Where code tells it from other type variables as an object.
    pub fn identified(&self) -> Option<Evidence> {
        let defined = self.step.binding.range();
        let name = &self.step.module.source()[defined];
        self.step
            .facts()
            .name_used_as(name, defined, &[Role::Identity, Role::Passed])
    }
}
