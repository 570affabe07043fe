//! Whether calling one of the project's functions stores something outside the calling module.

use ruff_python_ast::helpers::{is_dunder, map_callable, map_subscript};
use ruff_python_ast::{Arguments, Expr, ExprName, Stmt, StmtClassDef, StmtFunctionDef};
use ruff_text_size::Ranged;

use crate::Module;
use crate::facts::bindings::{Kind, ScopeKind, bindings};
use crate::facts::origin::Step;
use crate::facts::syntax::{dotted, find_statement, last_name, root_name};
use crate::facts::{Facts, View};

/// How many calls deep a registration is looked for.
const MAX_DEPTH: u8 = 3;

/// Whether a method of this name adds something to its object.
pub(super) fn is_mutator(name: &str) -> bool {
    matches!(
        name,
        "add" | "append" | "appendleft" | "connect" | "extend" | "insert" | "setdefault" | "update"
    ) || ["add_", "include_", "register"]
        .iter()
        .any(|it| name.starts_with(it))
}

/// A call of a first-party function, made while the module `home` is imported.
#[derive(Clone)]
pub(super) struct Call<'db> {
    home: Module<'db>,
    function: Step<'db>,
    /// Whether the object that it is a method of lives outside `home`.
    has_shared_receiver: bool,
    /// The parameters that are given objects from outside `home`.
    shared_parameters: Vec<String>,
    depth: u8,
}

impl<'db> Call<'db> {
    /// What runs when `applied`, a call or a decorator at the top level of a module, is evaluated.
    pub(super) fn all(home: Facts<'db>, applied: &Expr) -> Vec<Self> {
        Self::resolve(home.module, home, applied, None)
    }

    /// What the metaclass of `class`, which is in the module of `facts`, runs for a new class.
    pub(super) fn of_metaclass(
        home: Facts<'db>,
        facts: Facts<'db>,
        class: &StmtClassDef,
    ) -> Vec<Self> {
        let metaclass = class
            .arguments
            .as_ref()
            .and_then(|it| it.find_keyword("metaclass"));
        let classes = metaclass.map(|it| facts.definitions(&it.value, View::RunTime));
        let hooks = |class| ["__new__", "__init__"].map(|it| Self::of_hook(home, class, it));
        classes
            .into_iter()
            .flatten()
            .flat_map(hooks)
            .flatten()
            .collect()
    }

    pub(super) fn of_hook(home: Facts<'db>, class: Step<'db>, name: &str) -> Option<Self> {
        Self::new(
            home.module,
            method(class, name)?,
            class.module != home.module,
        )
    }

    fn new(home: Module<'db>, function: Step<'db>, has_shared_receiver: bool) -> Option<Self> {
        let is_own =
            function.module.is_first_party() && matches!(function.binding.kind, Kind::Function(_));
        is_own.then_some(Self {
            home,
            function,
            has_shared_receiver,
            shared_parameters: Vec::new(),
            depth: 0,
        })
    }

    fn resolve(
        home: Module<'db>,
        facts: Facts<'db>,
        applied: &Expr,
        caller: Option<&Self>,
    ) -> Vec<Self> {
        let callee = map_callable(map_callable(applied));
        let mut found = Vec::new();
        let mut add = |function: Option<Step<'db>>, is_shared| {
            found.extend(function.and_then(|it| Self::new(home, it, is_shared)));
        };
        for step in facts.definitions(callee, View::RunTime) {
            match step.binding.kind {
                Kind::Function(_) => add(Some(step), step.module != home),
                // The new object belongs to the caller, and may be a decorator.
                Kind::Class(_) => ["__new__", "__init__", "__call__"]
                    .iter()
                    .for_each(|it| add(method(step, it), false)),
                _ => add(
                    class_of(step).and_then(|it| method(it, "__call__")),
                    step.module != home,
                ),
            }
        }
        if let Expr::Attribute(bound) = callee {
            for object in facts.definitions(&bound.value, View::RunTime) {
                match caller.filter(|_| object.binding.kind == Kind::Parameter) {
                    Some(caller) => {
                        add(caller.class_member(&bound.attr), caller.has_shared_receiver)
                    }
                    None => add(
                        method(class_of(object).unwrap_or(object), &bound.attr),
                        object.module != home,
                    ),
                }
            }
        }
        let is_shared = |it: &Expr| {
            caller.map_or_else(
                || is_object_outside(home, facts, it),
                |caller| caller.is_shared(it),
            )
        };
        for call in &mut found {
            call.depth = caller.map_or(0, |it| it.depth + 1);
            if let Expr::Call(applied) = applied {
                call.shared_parameters = call.parameters_given(&applied.arguments, is_shared);
            }
        }
        found
    }

    fn parameters_given(
        &self,
        arguments: &Arguments,
        is_shared: impl Fn(&Expr) -> bool,
    ) -> Vec<String> {
        let given = |function: &StmtFunctionDef| {
            let names = function.parameters.iter().map(|it| it.name().as_str());
            let names = names.skip_while(|it| is_receiver(it)).enumerate();
            let shared = names.filter(|(at, name)| {
                arguments
                    .find_argument_value(name, *at)
                    .is_some_and(&is_shared)
            });
            Some(shared.map(|it| it.1.to_owned()).collect())
        };
        self.function.function(given).unwrap_or_default()
    }

    pub(super) fn stores_elsewhere(&self) -> bool {
        let stores = |function: &StmtFunctionDef| {
            // The decorator that a factory returns takes one argument. A wrapper runs only later.
            let in_decorator = |statement: &Stmt| {
                let inner = statement
                    .as_function_def_stmt()
                    .filter(|it| it.decorator_list.is_empty())?;
                let takes_one = inner.parameters.len() == 1 && inner.parameters.vararg.is_none();
                takes_one.then(|| self.stores_in(&inner.body))?
            };
            self.stores_in(&function.body)
                .or_else(|| find_statement(&function.body, in_decorator))
        };
        self.depth < MAX_DEPTH && self.function.function(stores).is_some()
    }

    fn stores_in(&self, body: &[Stmt]) -> Option<()> {
        let is_shared_target = |target: &Expr| match target {
            Expr::Subscript(it) => self.is_shared(&it.value),
            Expr::Attribute(it) => self.is_shared(&it.value),
            _ => false,
        };
        let stores = |statement: &Stmt| match statement {
            Stmt::Assign(it) => it.targets.iter().any(is_shared_target),
            Stmt::AugAssign(it) => is_shared_target(&it.target),
            Stmt::Expr(it) => self.call_stores(&it.value),
            Stmt::Return(it) => it.value.as_ref().is_some_and(|it| self.call_stores(it)),
            _ => false,
        };
        find_statement(body, |it| stores(it).then_some(()))
    }

    fn call_stores(&self, expr: &Expr) -> bool {
        let Expr::Call(call) = expr else {
            return false;
        };
        let inner = Self::resolve(self.home, self.function.facts(), expr, Some(self));
        let changed = match &*call.func {
            _ if !inner.is_empty() => return inner.iter().any(Self::stores_elsewhere),
            Expr::Attribute(method) => is_mutator(&method.attr).then_some(&*method.value),
            other => call
                .arguments
                .args
                .first()
                .filter(|_| last_name(other) == Some("setattr")),
        };
        changed.is_some_and(|it| self.is_shared(it))
    }

    /// Whether `state`, in the function's body, lives outside `home`.
    fn is_shared(&self, state: &Expr) -> bool {
        // `registry.setdefault(key, []).append(...)`
        if let Some(method) = state
            .as_call_expr()
            .and_then(|it| it.func.as_attribute_expr())
        {
            return &method.attr == "setdefault" && self.is_shared(&method.value);
        }
        let (facts, Some(root)) = (self.function.facts(), root_name(state)) else {
            return false;
        };
        let scope =
            bindings(facts.module.db(), facts.module.file()).scope_of(&root.id, root.start());
        if scope.is_none_or(|it| it.kind == ScopeKind::Module) {
            let origins = facts.origins_at(&root.id, root.start(), View::RunTime);
            return origins
                .iter()
                .any(|it| it.defined().is_none_or(|it| it.module != self.home));
        }
        self.shared_parameters
            .iter()
            .any(|it| root.id == it.as_str())
            || self.is_shared_field(root, state)
    }

    /// Whether `state` is in a field of `self` or `cls` that was there before the call.
    fn is_shared_field(&self, root: &ExprName, state: &Expr) -> bool {
        if !is_receiver(&root.id) || state.is_name_expr() {
            return false;
        }
        let path = dotted(map_subscript(state)).unwrap_or_default();
        let field = path
            .split('.')
            .skip(1)
            .find(|it| *it != "__class__")
            .unwrap_or_default();
        let assigns = |statement: &Stmt| {
            let target = statement.as_assign_stmt().and_then(|it| it.targets.first());
            let target = target.or(statement.as_ann_assign_stmt().map(|it| &*it.target))?;
            target
                .as_attribute_expr()
                .filter(|it| &it.attr == field)
                .map(drop)
        };
        let is_fresh = self
            .function
            .function(|it| it.body.iter().find_map(assigns))
            .is_some();
        let is_class_wide = self
            .class_member(field)
            .is_some_and(|it| it.module != self.home && matches!(it.binding.kind, Kind::Value(_)));
        !is_fresh && !is_dunder(field) && (self.has_shared_receiver || is_class_wide)
    }

    /// What the class around the function has under `name`.
    fn class_member(&self, name: &str) -> Option<Step<'db>> {
        let Step { module, binding } = self.function;
        let scope = bindings(module.db(), module.file()).scope_of(name, binding.start())?;
        let binding = scope
            .get(name)
            .last()
            .filter(|_| scope.kind == ScopeKind::Class)?;
        Some(Step { module, binding })
    }
}

fn is_receiver(parameter: &str) -> bool {
    matches!(parameter, "self" | "cls" | "mcs" | "mcls" | "metacls")
}

fn is_object_outside(home: Module<'_>, facts: Facts<'_>, expr: &Expr) -> bool {
    let is_object = |it: &Step| matches!(it.binding.kind, Kind::Value(_) | Kind::Class(_));
    facts
        .definitions(expr, View::RunTime)
        .iter()
        .any(|it| it.module != home && is_object(it))
}

/// The class that is called to make the value of `object`.
fn class_of(object: Step<'_>) -> Option<Step<'_>> {
    object.value(|it| {
        object
            .facts()
            .definitions(map_subscript(&it.as_call_expr()?.func), View::RunTime)
            .pop()
    })
}

fn method<'db>(class: Step<'db>, name: &str) -> Option<Step<'db>> {
    let ancestors = |it: &StmtClassDef| Some(class.facts().ancestors(it, View::RunTime));
    let inherited = || {
        class
            .class(ancestors)?
            .iter()
            .find_map(|it| it.defined()?.member(name))
    };
    matches!(class.binding.kind, Kind::Class(_)).then(|| class.member(name).or_else(inherited))?
}
