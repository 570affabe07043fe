//! What an expression may be, read from names alone: `app.get`, `make_base()`, `self.handle`.
//!
//! Type inference cannot stand in for this. It loses a library that is not installed, and the
//! result of a function without annotations, which most decorators are.

use std::cell::Cell;

use itertools::Itertools;
use ruff_python_ast::helpers::map_callable;
use ruff_python_ast::{self as ast, AnyNodeRef, Expr};
use ruff_text_size::{Ranged, TextRange};

use super::bindings::Kind;
use super::definition::{Definition, occurrences};
use super::hierarchy::lineage;
use super::origin::Step;
use super::syntax::{covering, dotted, last_name, returned_values};
use super::{Facts, View};
use crate::{Db, Module};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Target {
    /// A qualified name, with `()` after what is called on the way: `fastapi.FastAPI().get`.
    Named(String),
    Function {
        function: Definition,
        is_bound: bool,
    },
    Class(Definition),
    Instance(Definition),
}

/// One resolution. Its budget ends cycles.
pub(crate) struct Resolver<'db> {
    db: &'db dyn Db,
    budget: Cell<u32>,
    sees_members: bool,
}

impl<'db> Resolver<'db> {
    pub(crate) fn new(db: &'db dyn Db) -> Self {
        Self {
            db,
            budget: Cell::new(32),
            sees_members: true,
        }
    }

    /// For a class's header. It looks up no inherited member, since that would ask for headers.
    pub(crate) fn for_header(db: &'db dyn Db) -> Self {
        Self {
            sees_members: false,
            ..Self::new(db)
        }
    }

    pub(crate) fn expression(&self, module: Module<'db>, expr: &Expr) -> Vec<Target> {
        let Some(left) = self.budget.get().checked_sub(1) else {
            return Vec::new();
        };
        self.budget.set(left);
        let each = |all: &[&Expr]| {
            all.iter()
                .flat_map(|it| self.expression(module, it))
                .collect()
        };
        match expr {
            Expr::Name(name) => self.name(module, &name.id, name.range),
            Expr::Attribute(attribute) => self.attribute(module, attribute),
            Expr::Call(call) => match (last_name(&call.func), &*call.arguments.args) {
                (Some("partial"), [inner, ..]) | (Some("cast"), [_, inner]) => each(&[inner]),
                (_, [inner])
                    if !inner.is_literal_expr()
                        && matches!(
                            last_name(map_callable(&call.func)),
                            Some("cache" | "lru_cache")
                        ) =>
                {
                    each(&[inner])
                }
                (Some("super"), _) => self.parents(module, call.range()),
                _ => {
                    let callees = self.expression(module, &call.func).into_iter();
                    callees.flat_map(|it| self.result(it)).collect()
                }
            },
            // `Base[T]` is the class, and an item of an object is not the object.
            Expr::Subscript(item) => {
                let mut owners = self.expression(module, &item.value);
                owners.retain(|it| !matches!(it, Target::Instance(_)));
                owners
            }
            Expr::If(choice) => each(&[&choice.body, &choice.orelse]),
            Expr::BoolOp(choice) => each(&choice.values.iter().collect_vec()),
            _ => Vec::new(),
        }
    }

    pub(crate) fn attribute(
        &self,
        module: Module<'db>,
        attribute: &ast::ExprAttribute,
    ) -> Vec<Target> {
        let name = attribute.attr.as_str();
        let written = dotted(&attribute.value).map(|owner| format!("{owner}.{name}"));
        let mut found = written.map_or_else(Vec::new, |it| self.name(module, &it, attribute.range));
        for owner in self.expression(module, &attribute.value) {
            found.extend(self.member(&owner, name));
        }
        // A class method that is found by name alone seems unbound.
        let is_bound = |wanted| {
            found.contains(&Target::Function {
                function: wanted,
                is_bound: true,
            })
        };
        let is_repeat = |it: &Target| matches!(it, Target::Function { function, is_bound: false } if is_bound(*function));
        found
            .iter()
            .filter(|it| !is_repeat(it))
            .unique()
            .cloned()
            .collect()
    }

    fn name(&self, module: Module<'db>, dotted: &str, at: TextRange) -> Vec<Target> {
        let origins = |view| Facts::of(module).origins_at(dotted, at.start(), view);
        let mut all = origins(View::RunTime);
        // A package that exports lazily shows its names to type checkers alone.
        if all.iter().all(|it| it.defined().is_none()) {
            all.extend(origins(View::Checker));
        }
        // The defining name comes first: `pydantic.fields.dataclass` is the standard library's.
        let names = all.iter().flat_map(|it| it.names().rev()).unique();
        let mut found = names.map(|it| Target::Named(it.to_owned())).collect_vec();
        let steps = all.iter().filter_map(|it| it.defined());
        // Names alone do not lead through an object, as in `route = app.get`.
        let is_attribute =
            |it: &&Step| matches!(&it.binding.kind, Kind::Alias(other) if other.contains('.'));
        let lost = all.iter().filter(|it| it.defined().is_none());
        let aliases = lost.filter_map(|it| it.steps.iter().rfind(is_attribute).copied());
        let steps = steps.chain(aliases).unique_by(|it| Definition::of(*it));
        found.extend(steps.flat_map(|step| self.bound(step, false)));
        found
    }

    fn bound(&self, step: Step<'db>, is_bound: bool) -> Vec<Target> {
        let definition = Definition::of(step);
        match step.binding.kind {
            Kind::Class(_) => vec![Target::Class(definition)],
            Kind::Function(_) => vec![Target::Function {
                function: definition,
                is_bound,
            }],
            Kind::Value(_) | Kind::Alias(_) | Kind::Declared | Kind::Parameter => {
                let parsed = step.module.parsed();
                self.stored(step.module, &covering(parsed.syntax(), step.binding.range))
            }
            _ => Vec::new(),
        }
    }

    /// What the parameter or the target of an assignment that `nodes` start with holds.
    fn stored(&self, module: Module<'db>, nodes: &[AnyNodeRef<'_>]) -> Vec<Target> {
        let declared = |annotation: &Expr| self.declared(module, annotation);
        match nodes {
            [_, AnyNodeRef::StmtAssign(assign), ..] => self.expression(module, &assign.value),
            [_, AnyNodeRef::StmtAnnAssign(assign), ..] => {
                let values = assign
                    .value
                    .iter()
                    .flat_map(|it| self.expression(module, it));
                values.chain(declared(&assign.annotation)).collect()
            }
            [_, AnyNodeRef::Parameter(parameter), around @ ..] => {
                let method = around.iter().find_map(|it| it.stmt_function_def());
                let receiver = method.and_then(|method| {
                    receiver(method).filter(|it| it.range == parameter.range)?;
                    let class = Definition::new(module, &method.name).class(self.db)?;
                    Some(if takes_class(method) {
                        Target::Class(class)
                    } else {
                        Target::Instance(class)
                    })
                });
                let annotated = parameter.annotation().into_iter().flat_map(declared);
                receiver.into_iter().chain(annotated).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The instances that an annotation admits.
    fn declared(&self, module: Module<'db>, annotation: &Expr) -> Vec<Target> {
        let classes = match annotation {
            Expr::BinOp(union) => {
                return [&union.left, &union.right]
                    .map(|it| self.declared(module, it))
                    .concat();
            }
            Expr::Subscript(item)
                if matches!(
                    last_name(&item.value),
                    Some("Optional" | "Final" | "ClassVar")
                ) =>
            {
                return self.declared(module, &item.slice);
            }
            Expr::StringLiteral(text) => self.name(module, text.value.to_str(), text.range),
            _ => self.expression(module, annotation),
        };
        classes.into_iter().flat_map(|it| self.result(it)).collect()
    }

    fn parents(&self, module: Module<'db>, at: TextRange) -> Vec<Target> {
        let parsed = module.parsed();
        let class = covering(parsed.syntax(), at)
            .into_iter()
            .find_map(|it| it.stmt_class_def());
        let bases = class.iter().flat_map(|it| it.bases());
        let bases = bases.flat_map(|it| self.expression(module, it));
        bases.flat_map(|it| self.result(it)).collect()
    }

    /// What calling `callee` gives.
    fn result(&self, callee: Target) -> Vec<Target> {
        match callee {
            Target::Named(name) => vec![Target::Named(format!("{name}()"))],
            Target::Class(class) => vec![Target::Instance(class)],
            Target::Instance(_) => Vec::new(),
            Target::Function { function, .. } => self.with_function(function, |module, syntax| {
                let values = returned_values(&syntax.body).into_iter();
                let declared = syntax
                    .returns
                    .iter()
                    .flat_map(|it| self.declared(module, it));
                declared
                    .chain(values.flat_map(|it| self.expression(module, it)))
                    .collect()
            }),
        }
    }

    pub(crate) fn member(&self, owner: &Target, name: &str) -> Vec<Target> {
        match owner {
            Target::Named(owner) if owner.contains("()") => {
                vec![Target::Named(format!("{owner}.{name}"))]
            }
            Target::Class(class) if self.sees_members => self.class_member(*class, name, false),
            Target::Instance(class) if self.sees_members => self.class_member(*class, name, true),
            // A decorator may put an object with methods in a function's place.
            Target::Function { function, .. } => self.with_function(*function, |module, syntax| {
                let decorators = syntax.decorator_list.iter();
                let decorators =
                    decorators.flat_map(|it| self.expression(module, map_callable(&it.expression)));
                let results = decorators.filter(|it| !matches!(it, Target::Function { .. }));
                let results = results.flat_map(|it| self.result(it));
                results.flat_map(|it| self.member(&it, name)).collect()
            }),
            _ => Vec::new(),
        }
    }

    fn class_member(&self, class: Definition, name: &str, on_instance: bool) -> Vec<Target> {
        let lineage = lineage(self.db, class);
        let inherited = lineage.names.iter();
        let mut found = inherited
            .map(|it| Target::Named(format!("{}().{name}", it.name)))
            .collect_vec();
        for ancestor in &lineage.classes {
            let module = ancestor.module(self.db);
            let binding = ancestor.body(self.db).and_then(|it| it.get(name).last());
            if let Some(binding) = binding {
                let is_bound = Definition::new(module, binding).read(self.db, |nodes| {
                    let method = nodes.first().and_then(|it| it.stmt_function_def());
                    method.is_some_and(|it| {
                        receiver(it).is_some() && (on_instance || takes_class(it))
                    })
                });
                found.extend(self.bound(Step { module, binding }, is_bound));
                break;
            }
            if on_instance && module.is_first_party() {
                found.extend(self.assigned(*ancestor, name));
            }
        }
        found
    }

    /// What the first `self.name = ...` in `class` stores.
    fn assigned(&self, class: Definition, name: &str) -> Vec<Target> {
        let (module, Some(body)) = (class.module(self.db), class.body(self.db)) else {
            return Vec::new();
        };
        let (source, parsed) = (module.source(), module.parsed());
        let (text, written) = (&source[body.range.to_std_range()], format!("self.{name}"));
        let is_stored = |it: &TextRange| {
            let after = text[it.end().to_usize()..].trim_start();
            after.starts_with(['=', ':']) && !after.starts_with("==")
        };
        let first = occurrences(text, &written).find(is_stored);
        let nodes = first.map(|it| covering(parsed.syntax(), it + body.range.start()));
        self.stored(module, &nodes.unwrap_or_default())
    }

    fn with_function(
        &self,
        function: Definition,
        read: impl FnOnce(Module<'db>, &ast::StmtFunctionDef) -> Vec<Target>,
    ) -> Vec<Target> {
        function.read(self.db, |nodes| match nodes.first() {
            Some(AnyNodeRef::StmtFunctionDef(syntax)) => read(function.module(self.db), syntax),
            _ => Vec::new(),
        })
    }
}

/// The `self` or `cls` of a function, provided that it is a method.
pub(crate) fn receiver(method: &ast::StmtFunctionDef) -> Option<&ast::Parameter> {
    let parameters = &method.parameters;
    let first = parameters
        .posonlyargs
        .iter()
        .chain(&parameters.args)
        .next()?;
    (!has_decorator(method, "staticmethod")).then_some(&first.parameter)
}

pub(crate) fn takes_class(method: &ast::StmtFunctionDef) -> bool {
    matches!(
        method.name.as_str(),
        "__new__" | "__init_subclass__" | "__class_getitem__"
    ) || has_decorator(method, "classmethod")
}

pub(crate) fn has_decorator(function: &ast::StmtFunctionDef, name: &str) -> bool {
    (function.decorator_list.iter()).any(|it| last_name(&it.expression) == Some(name))
}
