//! What is put into a list, set or dict after it is made.

use linter_index::Uses;
use linter_index::syntax::{each_expression, each_nested_statement};
use ruff_python_ast::{Expr, Stmt};

use super::state::Inference;
use crate::mode::{Basis, Mode};
use crate::module::Module;
use crate::names::{Binding, Syntax};
use crate::types::class::Class;
use crate::types::tree::{Kind, Type};

const CONTAINERS: &[&str] = &[
    "builtins.list",
    "builtins.set",
    "builtins.dict",
    "collections.deque",
];

/// `items.append(value)`, `items[key] = value`, `items += values` and their like.
pub(super) struct Insertion<'a> {
    pub(super) container: &'a Expr,
    pub(super) key: Option<&'a Expr>,
    /// There is none where it is put in by keyword or unpacking.
    pub(super) value: Option<&'a Expr>,
    /// Whether `value` is a collection of what is put in.
    pub(super) is_many: bool,
}

/// All in `body`, and in the functions that it defines.
pub(super) fn insertions(body: &[Stmt]) -> Vec<Insertion<'_>> {
    let mut found = Vec::new();
    let mut add = |container, key, value, is_many| {
        found.push(Insertion {
            container,
            key,
            value,
            is_many,
        })
    };
    each_nested_statement(body, &mut |statement| match statement {
        Stmt::Assign(assign) => {
            for target in assign.targets.iter().filter_map(Expr::as_subscript_expr) {
                let is_slice = target.slice.is_slice_expr();
                let key = Some(&*target.slice).filter(|_| !is_slice);
                add(&*target.value, key, Some(&*assign.value), is_slice);
            }
        }
        Stmt::AugAssign(assign) if assign.op.is_add() || assign.op.is_bit_or() => {
            add(&*assign.target, None, Some(&*assign.value), true);
        }
        _ => {}
    });
    each_expression(body, |expr| {
        let Some((call, method)) =
            (expr.as_call_expr()).and_then(|call| Some((call, call.func.as_attribute_expr()?)))
        else {
            return;
        };
        let arguments = &call.arguments;
        let last = arguments
            .args
            .last()
            .filter(|_| arguments.keywords.is_empty());
        match method.attr.as_str() {
            "append" | "appendleft" | "add" | "insert" => add(&method.value, None, last, false),
            "extend" | "extendleft" | "update" => add(&method.value, None, last, true),
            "setdefault" => add(
                &method.value,
                arguments.args.first(),
                arguments.args.get(1),
                false,
            ),
            _ => {}
        }
    });
    found
}

/// A body in which a container may be filled.
pub(super) enum Home<'db> {
    Variable(Binding<'db>),
    Attribute(Class<'db>),
}

impl<'db> Home<'db> {
    /// `read` may look only at the code that mentions `name`.
    pub(super) fn read<T>(&self, name: &str, read: impl FnOnce(Module<'db>, &[Stmt]) -> T) -> T {
        let owner = match self {
            Self::Variable(binding) => binding.scope().ancestors().find_map(|it| it.owner()),
            Self::Attribute(class) => Some(class.binding()),
        };
        let module = match self {
            Self::Variable(binding) => binding.module(),
            Self::Attribute(class) => class.module(),
        };
        if let Some(function) = owner.and_then(Binding::as_function) {
            return read(module, &function.syntax().body);
        }
        let parsed = module.tree();
        let class: Option<Syntax<_>> = owner.and_then(Binding::as_class).map(Class::syntax);
        // This records the functions that mention it.
        let range = class
            .as_ref()
            .map_or(parsed.syntax().range, |class| class.range);
        module.indexed().occurrences_in(range, name, Uses::ANY);
        read(
            module,
            class.as_ref().map_or(parsed.suite(), |class| &class.body),
        )
    }

    /// Whether `expr` is the container `name`.
    pub(super) fn holds(&self, name: &str, expr: &Expr) -> bool {
        match (self, expr) {
            (Self::Variable(_), Expr::Name(it)) => it.id == name,
            (Self::Attribute(_), Expr::Attribute(it)) => &it.attr == name,
            _ => false,
        }
    }
}

impl Inference {
    pub(super) fn filled_variable<'db>(
        &self,
        variable: Binding<'db>,
        made: Type<'db>,
    ) -> Type<'db> {
        let is_empty = || starts_empty(&variable.scope().bindings(variable.name()));
        (is_open_container(&made) && is_empty())
            .then(|| self.filled(&Home::Variable(variable), variable.name(), &made))
            .flatten()
            .unwrap_or(made)
    }

    pub(super) fn filled_attribute<'db>(
        &self,
        class: Class<'db>,
        name: &str,
        made: Type<'db>,
    ) -> Type<'db> {
        let filled = || {
            let bindings = class.attribute_bindings(name);
            let owner = class.instance_member(name)?.class;
            let is_own = bindings.len() == owner.own_attribute_bindings(name).len();
            let is_shared = || {
                let mut heirs = owner.subclasses().into_iter();
                heirs.any(|heir| {
                    heir.module() != owner.module() && heir.module().indexed().mentions(name)
                })
            };
            (is_own && starts_empty(&bindings) && !(self.mode.searches() && is_shared()))
                .then(|| self.filled(&Home::Attribute(owner), name, &made))?
        };
        is_open_container(&made)
            .then(filled)
            .flatten()
            .unwrap_or(made)
    }

    fn filled<'db>(&self, home: &Home<'db>, name: &str, made: &Type<'db>) -> Option<Type<'db>> {
        home.read(name, |module, body| {
            let mut all = insertions(body);
            all.retain(|it| home.holds(name, it.container));
            if all.is_empty() || escapes(module, body, |it| home.holds(name, it)) {
                return None;
            }
            let is_dict = made.is_instance_of("builtins.dict");
            let part = |index: usize| {
                let each = all.iter().map(|insertion| {
                    let is_key = is_dict && index == 0;
                    if !insertion.is_many {
                        return self.known(
                            module,
                            if is_key {
                                insertion.key
                            } else {
                                insertion.value
                            }?,
                        );
                    }
                    let many = self.known(module, insertion.value?)?;
                    if is_dict {
                        many.argument_as("typing.Mapping", index)
                    } else {
                        many.item_type()
                    }
                });
                Type::join(module, each).map_or_else(|| Type::unknown(module), |it| it.widened())
            };
            let arguments = (0..=usize::from(is_dict)).map(part).collect();
            Some(Type::new(
                module,
                Kind::Instance {
                    class: made.class()?,
                    arguments,
                },
            ))
        })
    }
}

impl<'db> Module<'db> {
    /// The container `made`, with the arguments that later insertions give it. `target` is the
    /// variable or the `self.name` of this module that holds it. There is none if nothing is put
    /// in, or if other code can fill it.
    pub fn filled_type(self, target: &Expr, made: &Type<'db>) -> Option<Type<'db>> {
        let scope = self.scope_of(target)?;
        let (home, name) = match target {
            Expr::Name(it) => (Home::Variable(*scope.lookup(&it.id).first()?), &it.id),
            Expr::Attribute(it) => {
                let class = scope.owner()?.as_function()?.class()?;
                (Home::Attribute(class), &it.attr.id)
            }
            _ => return None,
        };
        let basis = Basis::Callers;
        let inference = Inference::new(
            Mode {
                basis,
                ..self.mode()
            },
            0,
        );
        let filled = inference.filled(&home, name, made)?;
        // What some callers pass does not tell all that is put in.
        let is_whole = inference.witnesses.borrow().is_empty();
        Some(if is_whole {
            filled
        } else {
            filled.map_parts(|_| Type::unknown(self))
        })
    }
}

fn is_open_container(of: &Type<'_>) -> bool {
    let is_container = |class: Class<'_>| CONTAINERS.iter().any(|name| class.is(name));
    matches!(of.kind(), Kind::Instance { class, .. } if !of.is_fully_known() && is_container(*class))
}

fn starts_empty(bindings: &[Binding<'_>]) -> bool {
    let is_empty = |value: Syntax<Expr>| match &*value {
        Expr::List(list) => list.is_empty(),
        Expr::Dict(dict) => dict.is_empty(),
        Expr::Call(call) => call.arguments.is_empty(),
        _ => false,
    };
    (bindings.iter()).all(|it| it.is_augmented_assignment() || it.value().is_some_and(is_empty))
}

/// Whether other code can get at the container, and fill it unseen.
fn escapes(module: Module<'_>, body: &[Stmt], is_it: impl Fn(&Expr) -> bool) -> bool {
    let mut is_found = false;
    each_expression(body, |expr| {
        let Expr::Call(call) = expr else { return };
        let mut values = call.arguments.iter_source_order().map(|it| it.value());
        let only_reads = || {
            let callee = module.definitions_by_name(&call.func).unwrap_or_default();
            let is_builtin = |it: &Binding<'_>| it.module().name() == Some("builtins");
            let is_of_literal =
                (call.func.as_attribute_expr()).is_some_and(|it| it.value.is_literal_expr());
            is_of_literal || (!callee.is_empty() && callee.iter().all(is_builtin))
        };
        is_found |= values.any(&is_it) && !only_reads();
    });
    each_nested_statement(body, &mut |statement| {
        let Stmt::Assign(assign) = statement else {
            return;
        };
        // `other = items` and `add = items.append`
        let method = assign.value.as_attribute_expr().map(|it| &*it.value);
        is_found |= is_it(&assign.value) || method.is_some_and(&is_it);
        is_found |= assign.targets.len() > 1 && assign.targets.iter().any(&is_it);
    });
    is_found
}
