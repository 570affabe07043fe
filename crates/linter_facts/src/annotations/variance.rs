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

/// Which way values of a type pass between a class and its users.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Flow {
    Out,
    In,
    Both,
}

impl Flow {
    fn within(self, outer: Self) -> Self {
        match (outer, self) {
            (Self::Both, _) | (_, Self::Both) => Self::Both,
            _ if outer == self => Self::Out,
            _ => Self::In,
        }
    }
}

impl TypeVariable<'_> {
    fn declared_flow(&self) -> Flow {
        match (
            self.is_declared("covariant"),
            self.is_declared("contravariant"),
        ) {
            (true, _) => Flow::Out,
            (_, true) => Flow::In,
            _ => Flow::Both,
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
        let declared = variable.declared_flow();
        let variance = match declared {
            Flow::Out => "covariant",
            Flow::In => "contravariant",
            Flow::Both => return None,
        };
        let check = Check {
            facts: self,
            name: &variable.name,
            declared,
            at: class.range,
        };
        let (place, what) = check.class(class)?;
        Some(self.evidence(
            place,
            format!(
                "`{}` is declared {variance}, which {what} rules out",
                variable.name
            ),
        ))
    }
}

struct Check<'a> {
    facts: Facts<'a>,
    name: &'a str,
    declared: Flow,
    at: TextRange,
}

impl Check<'_> {
    fn class(&self, class: &StmtClassDef) -> Option<(TextRange, &'static str)> {
        let mut bases = class.bases().iter();
        if let Some(base) = bases.find(|it| self.conflicts(it, Flow::Out)) {
            return Some((base.range(), "this base"));
        }
        let is_frozen = |it: &Expr| {
            let frozen = it
                .as_call_expr()
                .and_then(|it| it.arguments.find_keyword("frozen"));
            frozen.is_some() || matches!(last_name(map_callable(it)), Some("frozen" | "NamedTuple"))
        };
        let decorators = class.decorator_list.iter().map(|it| &it.expression);
        let is_frozen = decorators.chain(class.bases()).any(is_frozen);
        find_statement(&class.body, |statement| match statement {
            Stmt::AnnAssign(it) => self.attribute(&it.target, &it.annotation, is_frozen),
            Stmt::FunctionDef(method) => self.method(method),
            _ => None,
        })
    }

    fn method(&self, method: &StmtFunctionDef) -> Option<(TextRange, &'static str)> {
        let is_static = |it: &Expr| matches!(last_name(it), Some("staticmethod" | "classmethod"));
        let is_constructor = matches!(method.name.as_str(), "__init__" | "__new__");
        if !is_constructor
            && !method
                .decorator_list
                .iter()
                .any(|it| is_static(&it.expression))
        {
            let mut parameters = method
                .parameters
                .iter()
                .skip(1)
                .filter_map(|it| it.annotation());
            if let Some(taken) = parameters.find(|it| self.conflicts(it, Flow::In)) {
                return Some((taken.range(), "this parameter"));
            }
            if let Some(result) = method
                .returns
                .as_ref()
                .filter(|it| self.conflicts(it, Flow::Out))
            {
                return Some((result.range(), "this return type"));
            }
        }
        find_statement(&method.body, |statement| {
            let (target, annotation) = match statement {
                Stmt::AnnAssign(it) => (&*it.target, &*it.annotation),
                Stmt::Assign(it) => {
                    let mut parameters = method.parameters.iter();
                    let given = parameters.find(|parameter| {
                        let is_it = |it: &Expr| {
                            it.as_name_expr()
                                .is_some_and(|it| it.id == parameter.name().id)
                        };
                        is_it(&it.value)
                            || it.value.as_call_expr().is_some_and(|call| {
                                matches!(last_name(&call.func), Some("list" | "set" | "dict"))
                                    && call.arguments.args.iter().any(is_it)
                            })
                    });
                    (it.targets.first()?, given?.annotation()?)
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
            .and_then(|it| last_name(&it.value))
            == Some("Final");
        let is_fixed = is_frozen || is_final || last_name(target)?.starts_with('_');
        let flow = if is_fixed { Flow::Out } else { Flow::Both };
        self.conflicts(annotation, flow)
            .then_some((target.range(), "this attribute"))
    }

    /// Whether the variable stands in `annotation` with another flow than it declares.
    fn conflicts(&self, annotation: &Expr, flow: Flow) -> bool {
        match annotation {
            Expr::StringLiteral(it) => {
                unquote(it.value.to_str()).is_some_and(|it| self.conflicts(&it, flow))
            }
            Expr::BinOp(it) => self.conflicts(&it.left, flow) || self.conflicts(&it.right, flow),
            Expr::List(it) => it.iter().any(|it| self.conflicts(it, flow)),
            Expr::Subscript(it) => {
                let arguments = it
                    .slice
                    .as_tuple_expr()
                    .map_or(std::slice::from_ref(&*it.slice), |it| &it.elts);
                let flows = self.parameter_flows(&it.value, arguments.len());
                arguments
                    .iter()
                    .zip(flows)
                    .any(|(argument, it)| self.conflicts(argument, it.within(flow)))
            }
            _ => flow != self.declared && dotted(annotation).as_deref() == Some(self.name),
        }
    }

    /// The declared flows of a generic type's parameters, as far as they are known.
    fn parameter_flows(&self, generic: &Expr, count: usize) -> Vec<Flow> {
        let name = match last_name(generic) {
            None | Some("Generic" | "Protocol" | "Literal") => return Vec::new(),
            Some("Callable") => return vec![Flow::In, Flow::Out],
            Some("Optional" | "Union" | "Final" | "Tuple" | "tuple" | "Type" | "type") => {
                return vec![Flow::Out; count];
            }
            Some("List" | "Dict" | "Set" | "DefaultDict" | "Deque") => {
                return vec![Flow::Both; count];
            }
            Some(_) => dotted(generic).unwrap_or_default(),
        };
        let declared = |generic: Definition| {
            generic.read_class(|class| {
                let lists = |it: &&Expr| {
                    it.as_subscript_expr().is_some_and(|it| {
                        matches!(last_name(&it.value), Some("Generic" | "Protocol"))
                    })
                };
                let bases = class.bases().iter();
                let variables = Facts::at(generic.file)
                    .type_variables(bases.clone().filter(lists).chain(bases));
                Some(variables.iter().map(TypeVariable::declared_flow).collect())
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
