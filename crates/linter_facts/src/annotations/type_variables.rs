//! Type variables, wherever they are defined.

use linter_index::syntax::{argument_values, find_part, type_names};
use linter_index::{Definition, Origin, View};
use ruff_python_ast::Expr;
use ruff_text_size::{Ranged, TextRange};

use super::roles::Role;
use crate::facts::{Evidence, Facts};

/// A `TypeVar`, `ParamSpec` or `TypeVarTuple`, as one module names it.
#[derive(Debug, Clone)]
pub struct TypeVariable<'db> {
    /// How the module spells it.
    pub name: String,
    /// Where it is first named.
    pub range: TextRange,
    definition: Definition<'db>,
}

impl<'db> Facts<'db> {
    /// The type variables in these type expressions, each once, also those in quotes.
    pub fn type_variables<'a>(
        self,
        types: impl IntoIterator<Item = &'a Expr>,
    ) -> Vec<TypeVariable<'db>> {
        const CONSTRUCTORS: &[&str] =
            &["typing.TypeVar", "typing.ParamSpec", "typing.TypeVarTuple"];
        let is_variable = |definition: &Definition| {
            let is_constructed = |value: &Expr| {
                definition
                    .file
                    .really(&value.as_call_expr()?.func, CONSTRUCTORS)
                    .map(drop)
            };
            definition.read_value(is_constructed).is_some()
        };
        let mut found: Vec<TypeVariable> = Vec::new();
        for name in types.into_iter().flat_map(type_names) {
            if found.iter().any(|known| known.name == name.dotted) {
                continue;
            }
            let origins = self
                .file
                .origins_at(&name.dotted, name.range.start(), View::Checker);
            if let Some(definition) = origins
                .iter()
                .filter_map(Origin::definition)
                .find(is_variable)
            {
                found.push(TypeVariable {
                    name: name.dotted,
                    range: name.range,
                    definition,
                });
            }
        }
        found
    }
}

impl TypeVariable<'_> {
    /// Evidence at its definition.
    pub fn evidence(&self, sentence: impl Into<String>) -> Evidence {
        Evidence::at(self.definition, sentence)
    }

    /// Whether its definition unpacks arguments, which hides its bound and its constraints.
    pub fn unreadable(&self) -> Option<Evidence> {
        self.definition.read_value(|value| {
            let arguments = &value.as_call_expr()?.arguments;
            let unpacks = arguments.args.iter().any(Expr::is_starred_expr)
                || arguments
                    .keywords
                    .iter()
                    .any(|keyword| keyword.arg.is_none());
            unpacks.then(|| {
                self.evidence(format!(
                    "`{}` is defined with unpacked arguments",
                    self.name
                ))
            })
        })
    }

    /// Whether it has a bound, constraints or a default.
    pub fn is_restricted(&self) -> bool {
        let restricts = |value: &Expr| {
            let arguments = &value.as_call_expr()?.arguments;
            Some(
                arguments.args.len() > 1
                    || ["bound", "default"]
                        .iter()
                        .any(|it| arguments.find_keyword(it).is_some()),
            )
        };
        self.definition.read_value(restricts) == Some(true)
    }

    /// Where a name in its bound is deleted or bound again. A type parameter's bound is lazy.
    pub fn loses_bound(&self) -> Option<Evidence> {
        let (facts, statement) = (
            Facts::at(self.definition.file),
            self.definition.statement_range(),
        );
        let rebound = |part: &Expr| facts.rebound(&part.as_name_expr()?.id, statement);
        let found = self.definition.read_value(|value| {
            argument_values(value.as_call_expr()?, 0)
                .find_map(|argument| find_part(argument, rebound))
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
        self.definition.read_value(flag) == Some(true)
    }

    /// Where code depends on its identity: `hint is T`, `bindings[T]`.
    pub fn identified(&self) -> Option<Evidence> {
        let (variable, roles) = (self.definition, &[Role::Identity, Role::Passed]);
        Facts::at(variable.file).name_used_as(variable.name(), variable.range(), roles)
    }
}
