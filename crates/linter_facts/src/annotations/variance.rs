//! Whether a class uses a type variable against the variance that the variable declares.
//!
//! A type parameter's variance is inferred from its uses, so such a class would lose it.

use linter_index::syntax::{dotted, find_statement, last_name, unquote};
use linter_index::{Definition, View};
use ruff_python_ast::helpers::map_callable;
use ruff_python_ast::{Expr, Stmt, StmtClassDef, StmtFunctionDef};
use ruff_text_size::{Ranged, TextRange};

use super::type_variables::TypeVariable;
use crate::facts::{Evidence, Facts};

/// A parameter is a contravariant position, a result a covariant one, a mutable attribute invariant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Variance {
    Covariant,
    Contravariant,
    Invariant,
}

impl Variance {
    /// The variance of a position inside another: `T` is covariant in
    /// `def f(self, g: Callable[[T], None])`.
    fn within(self, outer: Self) -> Self {
        match (outer, self) {
            (Self::Invariant, _) | (_, Self::Invariant) => Self::Invariant,
            _ if outer == self => Self::Covariant,
            _ => Self::Contravariant,
        }
    }
}

impl TypeVariable<'_> {
    fn declared_variance(&self) -> Variance {
        match (
            self.is_declared("covariant"),
            self.is_declared("contravariant"),
        ) {
            (true, _) => Variance::Covariant,
            (_, true) => Variance::Contravariant,
            _ => Variance::Invariant,
        }
    }
}

impl Facts<'_> {
    /// Where `class` uses `variable` in a way from which its declared variance would not be inferred.
    pub fn contradicts_variance(
        self,
        class: &StmtClassDef,
        variable: &TypeVariable<'_>,
    ) -> Option<Evidence> {
        let declared = variable.declared_variance();
        let adjective = match declared {
            Variance::Covariant => "covariant",
            Variance::Contravariant => "contravariant",
            Variance::Invariant => return None,
        };
        let check = VarianceCheck {
            facts: self,
            name: &variable.name,
            declared,
            at: class.range,
        };
        let (place, what) = check.class(class)?;
        Some(self.evidence(
            place,
            format!(
                "`{}` is declared {adjective}, which {what} rules out",
                variable.name
            ),
        ))
    }
}

struct VarianceCheck<'a> {
    facts: Facts<'a>,
    name: &'a str,
    declared: Variance,
    at: TextRange,
}

impl VarianceCheck<'_> {
    fn class(&self, class: &StmtClassDef) -> Option<(TextRange, &'static str)> {
        let mut bases = class.bases().iter();
        if let Some(base) = bases.find(|base| self.conflicts(base, Variance::Covariant)) {
            return Some((base.range(), "this base"));
        }
        let is_frozen = |marker: &Expr| {
            let frozen = marker
                .as_call_expr()
                .and_then(|call| call.arguments.find_keyword("frozen"));
            frozen.is_some()
                || matches!(
                    last_name(map_callable(marker)),
                    Some("frozen" | "NamedTuple")
                )
        };
        let decorators = class
            .decorator_list
            .iter()
            .map(|decorator| &decorator.expression);
        let is_frozen = decorators.chain(class.bases()).any(is_frozen);
        find_statement(&class.body, |statement| match statement {
            Stmt::AnnAssign(field) => self.attribute(&field.target, &field.annotation, is_frozen),
            Stmt::FunctionDef(method) => self.method(method),
            _ => None,
        })
    }

    fn method(&self, method: &StmtFunctionDef) -> Option<(TextRange, &'static str)> {
        let is_static =
            |decorator: &Expr| matches!(last_name(decorator), Some("staticmethod" | "classmethod"));
        let is_constructor = matches!(method.name.as_str(), "__init__" | "__new__");
        if !is_constructor
            && !method
                .decorator_list
                .iter()
                .any(|decorator| is_static(&decorator.expression))
        {
            let mut parameters = method
                .parameters
                .iter()
                .skip(1)
                .filter_map(|parameter| parameter.annotation());
            if let Some(taken) =
                parameters.find(|annotation| self.conflicts(annotation, Variance::Contravariant))
            {
                return Some((taken.range(), "this parameter"));
            }
            if let Some(result) = method
                .returns
                .as_ref()
                .filter(|annotation| self.conflicts(annotation, Variance::Covariant))
            {
                return Some((result.range(), "this return type"));
            }
        }
        find_statement(&method.body, |statement| {
            let (target, annotation) = match statement {
                Stmt::AnnAssign(assign) => (&*assign.target, &*assign.annotation),
                Stmt::Assign(assign) => {
                    let mut parameters = method.parameters.iter();
                    let given = parameters.find(|parameter| {
                        let is_parameter = |expr: &Expr| {
                            expr.as_name_expr()
                                .is_some_and(|name| name.id == parameter.name().id)
                        };
                        is_parameter(&assign.value)
                            || assign.value.as_call_expr().is_some_and(|call| {
                                matches!(last_name(&call.func), Some("list" | "set" | "dict"))
                                    && call.arguments.args.iter().any(is_parameter)
                            })
                    });
                    (assign.targets.first()?, given?.annotation()?)
                }
                _ => return None,
            };
            target
                .is_attribute_expr()
                .then(|| self.attribute(target, annotation, false))?
        })
    }

    fn attribute(
        &self,
        target: &Expr,
        annotation: &Expr,
        is_frozen: bool,
    ) -> Option<(TextRange, &'static str)> {
        let is_final = annotation
            .as_subscript_expr()
            .and_then(|qualified| last_name(&qualified.value))
            == Some("Final");
        let is_fixed = is_frozen || is_final || last_name(target)?.starts_with('_');
        let variance = if is_fixed {
            Variance::Covariant
        } else {
            Variance::Invariant
        };
        self.conflicts(annotation, variance)
            .then_some((target.range(), "this attribute"))
    }

    /// Whether the variable stands in `annotation` in a position of another variance than it
    /// declares.
    fn conflicts(&self, annotation: &Expr, variance: Variance) -> bool {
        match annotation {
            Expr::StringLiteral(text) => {
                unquote(text.value.to_str()).is_some_and(|parsed| self.conflicts(&parsed, variance))
            }
            Expr::BinOp(union) => {
                self.conflicts(&union.left, variance) || self.conflicts(&union.right, variance)
            }
            Expr::List(list) => list.iter().any(|item| self.conflicts(item, variance)),
            Expr::Subscript(generic) => {
                let arguments = generic
                    .slice
                    .as_tuple_expr()
                    .map_or(std::slice::from_ref(&*generic.slice), |tuple| &tuple.elts);
                let variances = self.parameter_variances(&generic.value, arguments.len());
                arguments
                    .iter()
                    .zip(variances)
                    .any(|(argument, inner)| self.conflicts(argument, inner.within(variance)))
            }
            _ => variance != self.declared && dotted(annotation).as_deref() == Some(self.name),
        }
    }

    /// The declared variances of a generic type's parameters, as far as they are known.
    fn parameter_variances(&self, generic: &Expr, count: usize) -> Vec<Variance> {
        let name = match last_name(generic) {
            None | Some("Generic" | "Protocol" | "Literal") => return Vec::new(),
            Some("Callable") => return vec![Variance::Contravariant, Variance::Covariant],
            Some("Optional" | "Union" | "Final" | "Tuple" | "tuple" | "Type" | "type") => {
                return vec![Variance::Covariant; count];
            }
            Some("List" | "Dict" | "Set" | "DefaultDict" | "Deque") => {
                return vec![Variance::Invariant; count];
            }
            Some(_) => dotted(generic).unwrap_or_default(),
        };
        let declared = |generic: Definition| {
            generic.read_class(|class| {
                let lists_parameters = |base: &&Expr| {
                    base.as_subscript_expr().is_some_and(|generic| {
                        matches!(last_name(&generic.value), Some("Generic" | "Protocol"))
                    })
                };
                let bases = class.bases().iter();
                let variables = Facts::at(generic.file)
                    .type_variables(bases.clone().filter(lists_parameters).chain(bases));
                Some(
                    variables
                        .iter()
                        .map(TypeVariable::declared_variance)
                        .collect(),
                )
            })
        };
        let origins = self
            .facts
            .file
            .origins_at(&name, self.at.end(), View::Declared);
        origins
            .iter()
            .find_map(|origin| declared(origin.definition()?))
            .unwrap_or_default()
    }
}
