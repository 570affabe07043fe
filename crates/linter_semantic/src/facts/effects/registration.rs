//! Finds what a module changes outside itself when it is first imported.
//!
//! What it changes in itself does not count: to see that, one has to import it.

use ruff_db::files::File;
use ruff_python_ast::helpers::{is_dunder, map_callable};
use ruff_python_ast::{Expr, Stmt, StmtClassDef, StmtFunctionDef};
use ruff_text_size::{Ranged, TextRange};

use crate::facts::bindings::{Kind, ScopeKind, bindings};
use crate::facts::origin::{End, Step};
use crate::facts::syntax::{
    Condition, dotted, find_expression, find_statement, last_name, root_name,
};
use crate::facts::words::files_with;
use crate::facts::{Evidence, Facts, View};
use crate::{Db, Module};

/// Functions outside the project that change the whole process.
const SETTINGS: &[&str] = &[
    "builtins.print",
    "copyreg.pickle",
    "django.dispatch.receiver",
    "django.setup",
    "dotenv.load_dotenv",
    "eventlet.monkey_patch",
    "gettext.install",
    "gevent.monkey.patch_all",
    "locale.setlocale",
    "logging.addLevelName",
    "logging.basicConfig",
    "logging.config.dictConfig",
    "logging.config.fileConfig",
    "logging.setLoggerClass",
    "matplotlib.use",
    "mimetypes.add_type",
    "os.chdir",
    "random.seed",
    "signal.signal",
    "sqlalchemy.event.listen",
    "sqlalchemy.event.listens_for",
    "sqlalchemy.ext.compiler.compiles",
    "sys.setrecursionlimit",
    "celery.shared_task",
    "warnings.filterwarnings",
    "warnings.simplefilter",
    "yaml.add_constructor",
    "yaml.add_representer",
];

const MUTATORS: &[&str] = &[
    "add",
    "append",
    "appendleft",
    "extend",
    "insert",
    "setdefault",
    "update",
];

/// The sentence goes on from "importing it".
#[salsa::tracked(returns(ref))]
pub(super) fn effect(db: &dyn Db, file: File) -> Option<Evidence> {
    let module = Module::new(db, file);
    let (place, what) = Top {
        facts: Facts::of(module),
    }
    .body(module.parsed().suite())?;
    Some(Evidence::new(file, place, what))
}

type Found = Option<(TextRange, String)>;

/// The top level of the module that is imported.
struct Top<'db> {
    facts: Facts<'db>,
}

impl<'db> Top<'db> {
    fn body(&self, body: &[Stmt]) -> Found {
        let mut skipped = TextRange::default();
        find_statement(body, |statement| match statement {
            _ if skipped.contains_range(statement.range()) => None,
            Stmt::If(it) => {
                let condition = Condition::of(&it.test, self.facts.module.python_version());
                if matches!(
                    condition,
                    Condition::Main | Condition::TypeChecking(true) | Condition::Known(false)
                ) {
                    skipped = it.test.range().cover(it.body.last()?.range());
                }
                None
            }
            Stmt::FunctionDef(it) => it
                .decorator_list
                .iter()
                .find_map(|it| self.decorator(&it.expression)),
            Stmt::ClassDef(class) => {
                let mut decorators = class.decorator_list.iter();
                decorators
                    .find_map(|it| self.decorator(&it.expression))
                    .or_else(|| self.subclass(class))
            }
            Stmt::Expr(it) => self.call(&it.value),
            Stmt::Assign(it) => it
                .targets
                .iter()
                .find_map(|it| self.store(it))
                .or_else(|| self.own_call(&it.value)),
            Stmt::AugAssign(it) => self.store(&it.target),
            _ => None,
        })
    }

    fn store(&self, target: &Expr) -> Found {
        let owner = match target {
            Expr::Attribute(it)
                if !matches!(it.attr.as_str(), "__module__" | "__doc__" | "__name__") =>
            {
                &it.value
            }
            Expr::Subscript(it) => &it.value,
            _ => return None,
        };
        self.is_foreign(owner)
            .then(|| Some((target.range(), format!("changes `{}`", dotted(owner)?))))?
    }

    /// Whether `expr` starts from something that another module defines.
    fn is_foreign(&self, expr: &Expr) -> bool {
        root_name(expr).is_some_and(|root| {
            let origins = self.facts.origins_at(&root.id, root.start(), View::RunTime);
            let is_imported =
                |it: &Step| matches!(it.binding.kind, Kind::Module(_) | Kind::Member(..));
            origins.iter().any(|it| it.steps.iter().any(is_imported))
        })
    }

    fn decorator(&self, decorator: &Expr) -> Found {
        let callee = map_callable(decorator);
        let is_hook = || {
            // `@app.route(...)`, where `app` is an object from another module of the project.
            let method = callee.as_attribute_expr()?;
            let owners = self.facts.definitions(&method.value, View::RunTime);
            let owner = owners
                .into_iter()
                .find(|it| it.module != self.facts.module && it.module.is_first_party())?;
            let is_object = matches!(owner.binding.kind, Kind::Value(_) | Kind::Function(_));
            let is_accessor = matches!(method.attr.as_str(), "setter" | "getter" | "deleter");
            (is_object && !is_accessor && self.callees(callee).is_empty()).then_some(())
        };
        (is_hook().is_some() || self.registers(callee)).then(|| {
            Some((
                decorator.range(),
                format!("registers something with `{}`", dotted(callee)?),
            ))
        })?
    }

    fn call(&self, expr: &Expr) -> Found {
        let call = expr.as_call_expr()?;
        let callee = map_callable(&call.func);
        let changes = match callee {
            Expr::Attribute(method) => {
                let name = method.attr.as_str();
                let adds = MUTATORS.contains(&name)
                    || name.starts_with("add_")
                    || name.starts_with("include_")
                    || name == "connect";
                let is_module = self
                    .facts
                    .origins(&method.value, View::RunTime)
                    .iter()
                    .any(|it| matches!(it.end, End::Module(_)));
                adds && !is_module
                    && self.is_foreign(&method.value)
                    && self.callees(callee).is_empty()
            }
            _ => {
                last_name(callee) == Some("setattr")
                    && call
                        .arguments
                        .args
                        .first()
                        .is_some_and(|it| self.is_foreign(it))
            }
        };
        (changes || self.registers(callee))
            .then(|| Some((call.range(), format!("calls `{}`", dotted(callee)?))))?
    }

    /// A call whose result is kept counts only if its code shows a registration.
    fn own_call(&self, expr: &Expr) -> Found {
        let callee = map_callable(&expr.as_call_expr()?.func);
        let mut callees = self.callees(callee).into_iter();
        callees.find(|it| self.changes_shared_state(*it, 0))?;
        Some((expr.range(), format!("calls `{}`", dotted(callee)?)))
    }

    fn registers(&self, callee: &Expr) -> bool {
        let callees = self.callees(callee);
        if !callees.is_empty() {
            return callees
                .into_iter()
                .any(|it| self.changes_shared_state(it, 0));
        }
        let origins = self.facts.origins(callee, View::RunTime);
        // An abstract base class that learns of a class matters only to those who have that class.
        let is_abstract = |name: &str| {
            ["collections.abc.", "numbers.", "typing."]
                .iter()
                .any(|it| name.starts_with(it))
        };
        let is_named_so = last_name(callee).is_some_and(|it| it.starts_with("register"))
            && self.is_foreign(callee)
            && !origins.iter().flat_map(|it| it.names()).any(is_abstract);
        is_named_so
            || origins
                .iter()
                .any(|origin| SETTINGS.iter().any(|it| origin.is(it)))
    }

    /// The project's functions that calling `callee` runs, each with the module of its `self`.
    fn callees(&self, callee: &Expr) -> Vec<Callee<'db>> {
        callees(self.facts, callee, None)
    }

    fn subclass(&self, class: &StmtClassDef) -> Found {
        let ancestors = self.facts.ancestors(class, View::RunTime);
        let foreign = ancestors.iter().filter_map(|it| it.defined());
        let foreign: Vec<_> = foreign
            .filter(|it| it.module != self.facts.module && it.module.is_first_party())
            .collect();
        let is_table = find_statement(&class.body, |it| {
            last_name(it.as_assign_stmt()?.targets.first()?).filter(|it| *it == "__tablename__")
        });
        let is_listed = foreign.iter().any(|&base| {
            let hook = base.member("__init_subclass__").map(|function| Callee {
                function,
                owner: base.module,
            });
            hook.is_some_and(|it| self.changes_shared_state(it, 0))
                || base
                    .class(|it| self.metaclass_registers(base.facts(), it))
                    .is_some()
                || subclasses_are_listed(base)
        });
        let registers = is_listed
            || (is_table.is_some() && !foreign.is_empty())
            || self.metaclass_registers(self.facts, class).is_some();
        registers.then(|| {
            (
                class.name.range,
                format!(
                    "defines `{}`, which its base or metaclass keeps track of",
                    class.name
                ),
            )
        })
    }

    fn metaclass_registers(&self, facts: Facts<'db>, class: &StmtClassDef) -> Option<()> {
        let metaclass = &class.arguments.as_ref()?.find_keyword("metaclass")?.value;
        callees(facts, metaclass, None)
            .into_iter()
            .find(|it| self.changes_shared_state(*it, 0))
            .map(drop)
    }

    /// Whether calling it stores something outside the module that is imported.
    fn changes_shared_state(&self, callee: Callee<'db>, depth: u8) -> bool {
        let search = |function: &StmtFunctionDef| self.stores(callee, function, true, depth);
        depth <= 2 && callee.function.function(search).is_some()
    }

    fn stores(
        &self,
        callee: Callee<'db>,
        function: &StmtFunctionDef,
        is_outer: bool,
        depth: u8,
    ) -> Option<()> {
        let facts = callee.function.facts();
        let is_shared = |state: &Expr| self.is_shared(callee, state);
        let call = |expr: &Expr| {
            let called = &*expr.as_call_expr()?.func;
            let method = called.as_attribute_expr();
            let mutates = method.is_some_and(|it| {
                (MUTATORS.contains(&it.attr.as_str()) || it.attr.starts_with("register"))
                    && is_shared(&it.value)
            });
            let mut inner = callees(facts, called, Some(callee)).into_iter();
            (mutates
                || inner.any(|it| {
                    it.function.binding != callee.function.binding
                        && self.changes_shared_state(it, depth + 1)
                }))
            .then_some(())
        };
        find_statement(&function.body, |statement| match statement {
            Stmt::Assign(it) => it
                .targets
                .iter()
                .any(|target| match target {
                    Expr::Subscript(it) => is_shared(&it.value),
                    Expr::Attribute(it) => {
                        it.value.is_name_expr()
                            && !is_parameter(facts, &it.value)
                            && is_shared(&it.value)
                    }
                    _ => false,
                })
                .then_some(()),
            Stmt::Expr(it) => call(&it.value),
            Stmt::Return(it) => call(it.value.as_ref()?),
            // The decorator that a factory returns takes one argument. A wrapper runs only later.
            Stmt::FunctionDef(inner)
                if is_outer
                    && inner.parameters.len() == 1
                    && inner.parameters.vararg.is_none()
                    && inner.decorator_list.is_empty() =>
            {
                self.stores(callee, inner, false, depth)
            }
            _ => None,
        })
    }

    /// Whether `state`, in the body of `callee`, lives outside the module that is imported.
    fn is_shared(&self, callee: Callee<'db>, state: &Expr) -> bool {
        // `registry.setdefault(key, []).append(...)`
        if let Some(method) = state
            .as_call_expr()
            .and_then(|it| it.func.as_attribute_expr())
        {
            return &method.attr == "setdefault" && self.is_shared(callee, &method.value);
        }
        let (facts, Some(root)) = (callee.function.facts(), root_name(state)) else {
            return false;
        };
        let table = bindings(facts.module.db(), facts.module.file());
        if table
            .scope_of(&root.id, root.start())
            .is_some_and(|it| it.kind != ScopeKind::Module)
        {
            let is_receiver = matches!(
                root.id.as_str(),
                "self" | "cls" | "mcs" | "mcls" | "metacls"
            ) && is_parameter(facts, &Expr::Name(root.clone()));
            let is_new = |it: &str| !is_dunder(it) && !assigns(callee.function, it);
            let field = dotted(state).and_then(|it| Some(is_new(it.split('.').nth(1)?)));
            return is_receiver
                && callee.owner != self.facts.module
                && field.unwrap_or(!state.is_name_expr());
        }
        let origins = facts.origins_at(&root.id, root.start(), View::RunTime);
        origins
            .iter()
            .any(|it| it.defined().is_none_or(|it| it.module != self.facts.module))
    }
}

/// A function of the project, and the module that holds the object that it is a method of.
#[derive(Clone, Copy)]
struct Callee<'db> {
    function: Step<'db>,
    owner: Module<'db>,
}

fn callees<'db>(facts: Facts<'db>, callee: &Expr, within: Option<Callee<'db>>) -> Vec<Callee<'db>> {
    let mut found = Vec::new();
    for step in facts.definitions(callee, View::RunTime) {
        let functions = match step.binding.kind {
            Kind::Function(_) => vec![step],
            Kind::Class(_) => ["__new__", "__init__"]
                .iter()
                .filter_map(|it| step.member(it))
                .collect(),
            _ => continue,
        };
        found.extend(functions.into_iter().map(|function| Callee {
            function,
            owner: step.module,
        }));
    }
    if let Expr::Attribute(method) = callee {
        for object in facts.definitions(&method.value, View::RunTime) {
            let (function, owner) = match (within, &object.binding.kind) {
                (Some(within), Kind::Parameter) => {
                    (sibling(within.function, &method.attr), within.owner)
                }
                _ => (method_of(object, &method.attr), object.module),
            };
            found.extend(function.map(|function| Callee { function, owner }));
        }
    }
    found.retain(|it| {
        it.function.module.is_first_party() && matches!(it.function.binding.kind, Kind::Function(_))
    });
    found
}

/// The method `name` of the object that `object` is assigned.
fn method_of<'db>(object: Step<'db>, name: &str) -> Option<Step<'db>> {
    let class = object.value(|it| {
        object
            .facts()
            .definitions(&map_subscripted_call(it)?, View::RunTime)
            .pop()
    })?;
    class.member(name).or_else(|| {
        let ancestors = class.class(|it| Some(class.facts().ancestors(it, View::RunTime)))?;
        ancestors.iter().find_map(|it| it.defined()?.member(name))
    })
}

fn map_subscripted_call(value: &Expr) -> Option<Expr> {
    Some(ruff_python_ast::helpers::map_subscript(&value.as_call_expr()?.func).clone())
}

/// What the class around `method` has under `name`.
fn sibling<'db>(method: Step<'db>, name: &str) -> Option<Step<'db>> {
    let table = bindings(method.module.db(), method.module.file());
    let class = table
        .scope_of(name, method.binding.range.start())
        .filter(|it| it.kind == ScopeKind::Class)?;
    Some(Step {
        binding: class.get(name).last()?,
        ..method
    })
}

fn is_parameter(facts: Facts<'_>, name: &Expr) -> bool {
    facts
        .definitions(name, View::RunTime)
        .iter()
        .any(|it| it.binding.kind == Kind::Parameter)
}

/// Whether `function` gives its object a fresh `field`.
fn assigns(function: Step<'_>, field: &str) -> bool {
    let is_fresh = |statement: &Stmt| {
        let target = statement.as_assign_stmt().and_then(|it| it.targets.first());
        let target = target.or(statement.as_ann_assign_stmt().map(|it| &*it.target))?;
        target
            .as_attribute_expr()
            .filter(|it| &it.attr == field)
            .map(drop)
    };
    function
        .function(|it| it.body.iter().find_map(is_fresh))
        .is_some()
}

/// Whether the project calls `__subclasses__` on `class`.
fn subclasses_are_listed(class: Step<'_>) -> bool {
    listed_classes(class.module.db()).contains(&(class.module.file(), class.binding.range))
}

#[salsa::tracked(returns(deref))]
fn listed_classes(db: &dyn Db) -> Vec<(File, TextRange)> {
    let mut listed = Vec::new();
    for module in files_with(db, "__subclasses__").map(|it| Module::new(db, it)) {
        let table = bindings(db, module.file());
        find_expression::<()>(module.parsed().suite(), |expr| {
            let owner = &expr
                .as_attribute_expr()
                .filter(|it| &it.attr == "__subclasses__")?
                .value;
            for step in Facts::of(module).definitions(owner, View::RunTime) {
                if last_name(owner) != Some("cls") {
                    listed.push((step.module.file(), step.binding.range));
                    continue;
                }
                let classes = table
                    .all()
                    .map(|it| it.1)
                    .filter(|it| matches!(it.kind, Kind::Class(_)));
                let around = classes.filter(|it| it.statement.contains_range(owner.range()));
                listed.extend(
                    around
                        .max_by_key(|it| it.start())
                        .map(|it| (module.file(), it.range)),
                );
            }
            None
        });
    }
    listed
}
