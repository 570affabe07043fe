//! Whether calling one of the project's functions stores something outside the calling module.

use linter_index::syntax::{dotted, find_statement, last_name, root_name};
use linter_index::{Definition, IndexedFile, Kind, Limit, Resolver, Target, View};
use ruff_python_ast::helpers::{is_dunder, map_callable, map_subscript};
use ruff_python_ast::{Arguments, Expr, ExprName, Stmt, StmtFunctionDef};
use ruff_text_size::Ranged;

/// A store that lies deeper is a cache's or a logger's more often than a registry's.
static DEPTH: Limit = Limit {
    most: 3,
    of: "calls followed in search of a registration",
};

/// Whether a method of this name adds something to its object.
pub(super) fn is_mutator(name: &str) -> bool {
    matches!(
        name,
        "add" | "append" | "appendleft" | "connect" | "extend" | "insert" | "setdefault" | "update"
    ) || ["add_", "include_", "register"]
        .iter()
        .any(|start| name.starts_with(start))
}

/// A call of a first-party function, made while the module `home` is imported.
#[derive(Clone)]
pub(super) struct Call<'db> {
    home: IndexedFile<'db>,
    function: Definition<'db>,
    /// Whether the object that it is a method of lives outside `home`.
    has_shared_receiver: bool,
    /// The parameters that are given objects from outside `home`.
    shared_parameters: Vec<String>,
    /// 1 for a call in `home` itself.
    depth: usize,
}

impl<'db> Call<'db> {
    /// What runs when `applied`, a call or a decorator at the top level of `home`, is evaluated.
    pub(super) fn all(home: IndexedFile<'db>, applied: &Expr) -> Vec<Self> {
        Self::resolve(home, applied, None)
    }

    /// What the method `name` of a base or metaclass runs for a new class in `home`.
    pub(super) fn of_hook(
        home: IndexedFile<'db>,
        class: Definition<'db>,
        name: &str,
    ) -> Option<Self> {
        Self::new(home, class.member(name)?, class.file != home)
    }

    fn new(
        home: IndexedFile<'db>,
        function: Definition<'db>,
        has_shared_receiver: bool,
    ) -> Option<Self> {
        (function.file.is_first_party() && function.is_function()).then_some(Self {
            home,
            function,
            has_shared_receiver,
            shared_parameters: Vec::new(),
            depth: 1,
        })
    }

    fn resolve(home: IndexedFile<'db>, applied: &Expr, caller: Option<&Self>) -> Vec<Self> {
        let (db, file) = (
            home.db(),
            caller.map_or(home, |caller| caller.function.file),
        );
        let callee = map_callable(map_callable(applied));
        let is_outside = |object: &Expr| match caller {
            Some(caller) if root_name(object).is_some_and(|root| is_receiver(&root.id)) => {
                caller.has_shared_receiver
            }
            _ => file
                .definitions(object, View::RunTime)
                .iter()
                .any(|owner| owner.file != home),
        };
        let mut found = Vec::new();
        for target in Resolver::new(db).expression(file, callee) {
            let (functions, is_shared) = match target {
                Target::Named(_) => continue,
                Target::Function { function, .. } => {
                    let receiver = callee.as_attribute_expr().map(|method| &*method.value);
                    (
                        vec![function.get(db)],
                        receiver.is_some_and(is_outside) || is_outside(callee),
                    )
                }
                // The new object belongs to the caller, and may be a decorator.
                Target::Class(class) => {
                    let methods =
                        ["__new__", "__init__", "__call__"].map(|name| class.get(db)?.member(name));
                    (methods.into(), false)
                }
                Target::Instance(class) => (
                    vec![class.get(db).and_then(|it| it.member("__call__"))],
                    is_outside(callee),
                ),
            };
            found.extend(
                functions
                    .into_iter()
                    .flatten()
                    .filter_map(|function| Self::new(home, function, is_shared)),
            );
        }
        let is_shared = |argument: &Expr| match caller {
            Some(caller) => caller.is_shared(argument),
            None => (home.definitions(argument, View::RunTime).iter()).any(|object| {
                object.file != home && (object.kind == Kind::Value || object.is_class())
            }),
        };
        for call in &mut found {
            call.depth += caller.map_or(0, |caller| caller.depth);
            if let Expr::Call(applied) = applied
                && applied
                    .arguments
                    .iter_source_order()
                    .any(|argument| is_shared(argument.value()))
            {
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
            let names = function
                .parameters
                .iter()
                .map(|parameter| parameter.name().as_str());
            let names = names.skip_while(|name| is_receiver(name)).enumerate();
            let shared = names.filter(|(at, name)| {
                arguments
                    .find_argument_value(name, *at)
                    .is_some_and(&is_shared)
            });
            Some(shared.map(|(_, name)| name.to_owned()).collect())
        };
        self.function.read_function(given).unwrap_or_default()
    }

    pub(super) fn stores_elsewhere(&self) -> bool {
        // The decorator that a factory returns takes one argument. A wrapper runs only later.
        let in_decorator = |statement: &Stmt| {
            let inner = statement
                .as_function_def_stmt()
                .filter(|inner| inner.decorator_list.is_empty())?;
            let takes_one = inner.parameters.len() == 1 && inner.parameters.vararg.is_none();
            takes_one.then(|| self.stores_in(&inner.body))?
        };
        let stores = |function: &StmtFunctionDef| {
            self.stores_in(&function.body)
                .or_else(|| find_statement(&function.body, in_decorator))
        };
        DEPTH.allows(self.depth, self.function.name())
            && self.function.read_function(stores).is_some()
    }

    fn stores_in(&self, body: &[Stmt]) -> Option<()> {
        let is_shared_target = |target: &Expr| match target {
            Expr::Subscript(item) => self.is_shared(&item.value),
            Expr::Attribute(field) => self.is_shared(&field.value),
            _ => false,
        };
        let stores = |statement: &Stmt| match statement {
            Stmt::Assign(assign) => assign.targets.iter().any(is_shared_target),
            Stmt::AugAssign(assign) => is_shared_target(&assign.target),
            Stmt::Expr(statement) => self.call_stores(&statement.value),
            Stmt::Return(statement) => statement
                .value
                .as_ref()
                .is_some_and(|value| self.call_stores(value)),
            _ => false,
        };
        find_statement(body, |statement| stores(statement).then_some(()))
    }

    fn call_stores(&self, expr: &Expr) -> bool {
        let Expr::Call(call) = expr else {
            return false;
        };
        let inner = Self::resolve(self.home, expr, Some(self));
        let changed = match &*call.func {
            _ if !inner.is_empty() => return inner.iter().any(Self::stores_elsewhere),
            Expr::Attribute(method) => is_mutator(&method.attr).then_some(&*method.value),
            other => call
                .arguments
                .args
                .first()
                .filter(|_| last_name(other) == Some("setattr")),
        };
        changed.is_some_and(|changed| self.is_shared(changed))
    }

    /// Whether `state`, in the function's body, lives outside `home`.
    fn is_shared(&self, state: &Expr) -> bool {
        // `registry.setdefault(key, []).append(...)`
        if let Some(method) = state
            .as_call_expr()
            .and_then(|call| call.func.as_attribute_expr())
        {
            return &method.attr == "setdefault" && self.is_shared(&method.value);
        }
        let (file, Some(root)) = (self.function.file, root_name(state)) else {
            return false;
        };
        if file
            .scope_of(&root.id, root.start())
            .is_none_or(|scope| scope.is_global())
        {
            let origins = file.origins_at(&root.id, root.start(), View::RunTime);
            return origins.iter().any(|origin| {
                origin
                    .definition()
                    .is_none_or(|global| global.file != self.home)
            });
        }
        self.shared_parameters
            .iter()
            .any(|name| root.id == name.as_str())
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
            .find(|part| *part != "__class__")
            .unwrap_or_default();
        let assigns = |statement: &Stmt| {
            let target = statement
                .as_assign_stmt()
                .and_then(|assign| assign.targets.first());
            let target = target.or(statement.as_ann_assign_stmt().map(|assign| &*assign.target))?;
            target
                .as_attribute_expr()
                .filter(|target| &target.attr == field)
                .map(drop)
        };
        let is_fresh = self
            .function
            .read_function(|method| method.body.iter().find_map(assigns))
            .is_some();
        let class_wide = self
            .function
            .class()
            .and_then(|class| class.own_member(field));
        let is_class_wide =
            class_wide.is_some_and(|member| member.file != self.home && member.kind == Kind::Value);
        !is_fresh && !is_dunder(field) && (self.has_shared_receiver || is_class_wide)
    }
}

fn is_receiver(parameter: &str) -> bool {
    matches!(parameter, "self" | "cls" | "mcs" | "mcls" | "metacls")
}
