//! Finds what a module changes outside itself when it is first imported.
//!
//! What it changes in itself does not count: to see that, one has to import it.

use ruff_db::files::File;
use ruff_python_ast::helpers::map_callable;
use ruff_python_ast::{Expr, ExprCall, Stmt, StmtClassDef};
use ruff_text_size::{Ranged, TextRange};

use super::shared_state::{Call, is_mutator};
use crate::facts::bindings::{Kind, bindings};
use crate::facts::origin::{End, Step};
use crate::facts::syntax::{
    Condition, dotted, each_expression, find_statement, last_name, root_name,
};
use crate::facts::words::files_with;
use crate::facts::{Evidence, Facts, View};
use crate::{Db, Module};
use linter_source::Unbilled;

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

/// An abstract base class that learns of a class matters only to those who have that class.
const ABSTRACT: &[&str] = &["collections.abc.", "numbers.", "typing."];

/// The sentence goes on from "importing it".
#[salsa::tracked(returns(ref))]
pub(super) fn effect(db: &dyn Db, file: File) -> Option<Evidence> {
    let module = Module::new(db, file);
    let top = TopLevel {
        facts: Facts::of(module),
    };
    let mut skipped = TextRange::default();
    find_statement(module.parsed().suite(), |statement| {
        if skipped.contains_range(statement.range()) {
            return None;
        }
        if let Stmt::If(it) = statement
            && let Condition::Main | Condition::TypeChecking(true) | Condition::Known(false) =
                Condition::of(&it.test, module.python_version())
        {
            skipped = it.test.range().cover(it.body.last()?.range());
        }
        top.statement(statement)
    })
}

/// The code that runs when the module is imported.
struct TopLevel<'db> {
    facts: Facts<'db>,
}

impl<'db> TopLevel<'db> {
    fn statement(&self, statement: &Stmt) -> Option<Evidence> {
        match statement {
            Stmt::FunctionDef(it) => it
                .decorator_list
                .iter()
                .find_map(|it| self.decorator(&it.expression)),
            Stmt::ClassDef(class) => {
                let mut decorators = class.decorator_list.iter();
                let decorated = decorators.find_map(|it| self.decorator(&it.expression));
                decorated.or_else(|| self.subclass(class))
            }
            Stmt::Expr(it) => {
                let call = it.value.as_call_expr()?;
                let changes =
                    self.registers(&it.value) || self.mutates(call) || self.makes_table(call);
                self.evidence(changes, "calls", &call.func)
            }
            Stmt::Assign(it) => it.targets.iter().find_map(|it| self.store(it)).or_else(|| {
                // A call whose result is kept counts only if its code shows a registration.
                let call = it.value.as_call_expr()?;
                let calls = Call::all(self.facts, &it.value);
                let stores = calls.iter().any(Call::stores_elsewhere) || self.makes_table(call);
                self.evidence(stores, "calls", &call.func)
            }),
            Stmt::AugAssign(it) => self.store(&it.target),
            _ => None,
        }
    }

    fn evidence(&self, holds: bool, verb: &str, object: &Expr) -> Option<Evidence> {
        let name = dotted(map_callable(object)).filter(|_| holds)?;
        Some(self.facts.evidence(object, format!("{verb} `{name}`")))
    }

    fn store(&self, target: &Expr) -> Option<Evidence> {
        let owner = match target {
            Expr::Attribute(it) if matches!(it.attr.as_str(), "__module__" | "__doc__") => {
                return None;
            }
            Expr::Attribute(it) => &it.value,
            Expr::Subscript(it) => &it.value,
            _ => return None,
        };
        self.evidence(self.is_imported(owner), "changes", owner)
    }

    /// Whether `expr` starts from something that another module defines.
    fn is_imported(&self, expr: &Expr) -> bool {
        let origins =
            root_name(expr).map(|it| self.facts.origins_at(&it.id, it.start(), View::RunTime));
        let mut steps = origins.iter().flatten().flat_map(|it| &it.steps);
        steps.any(|it| matches!(it.binding.kind, Kind::Module(_) | Kind::Member(..)))
    }

    fn is_elsewhere(&self, step: &Step<'_>) -> bool {
        step.module != self.facts.module && step.module.is_first_party()
    }

    /// Whether `method` is a library's, and its object is made in another module of the project.
    fn is_on_shared_object(&self, method: &Expr) -> bool {
        let owners = method
            .as_attribute_expr()
            .map(|it| self.facts.definitions(&it.value, View::RunTime));
        let is_object = |it: &Step| matches!(it.binding.kind, Kind::Value(_) | Kind::Function(_));
        owners
            .iter()
            .flatten()
            .any(|it| self.is_elsewhere(it) && is_object(it))
            && Call::all(self.facts, method).is_empty()
    }

    fn decorator(&self, decorator: &Expr) -> Option<Evidence> {
        let callee = map_callable(decorator);
        let is_accessor = matches!(last_name(callee)?, "setter" | "getter" | "deleter");
        let registers =
            self.registers(decorator) || (!is_accessor && self.is_on_shared_object(callee));
        self.evidence(registers, "registers something with", callee)
    }

    /// Whether `call` is `setattr` or a method like `append`, on something imported.
    fn mutates(&self, call: &ExprCall) -> bool {
        let Expr::Attribute(method) = map_callable(&call.func) else {
            let changed = call
                .arguments
                .args
                .first()
                .filter(|_| last_name(&call.func) == Some("setattr"));
            return changed.is_some_and(|it| self.is_imported(it));
        };
        let owners = || self.facts.origins(&method.value, View::RunTime);
        is_mutator(&method.attr)
            && !method.attr.starts_with("register")
            && self.is_imported(&method.value)
            && !owners().iter().any(|it| matches!(it.end, End::Module(_)))
            && Call::all(self.facts, &call.func).is_empty()
    }

    /// Reads the project's own functions, and goes by the names of the others.
    fn registers(&self, applied: &Expr) -> bool {
        let calls = Call::all(self.facts, applied);
        if !calls.is_empty() {
            return calls.iter().any(Call::stores_elsewhere);
        }
        let callee = map_callable(map_callable(applied));
        let origins = self.facts.origins(callee, View::RunTime);
        let names = || origins.iter().flat_map(|it| it.names());
        let is_named_so = last_name(callee).is_some_and(|it| it.starts_with("register"))
            && self.is_imported(callee)
            && !names().any(|name| ABSTRACT.iter().any(|it| name.starts_with(it)));
        is_named_so || names().any(|it| SETTINGS.contains(&it))
    }

    fn subclass(&self, class: &StmtClassDef) -> Option<Evidence> {
        let ancestors = self.facts.ancestors(class, View::RunTime);
        let defined = ancestors.iter().filter_map(|it| it.defined());
        let bases: Vec<_> = defined.filter(|it| it.module.is_first_party()).collect();
        let tracks = |&base: &Step<'db>| {
            let mut hooks = base
                .class(|it| Some(Call::of_metaclass(self.facts, base.facts(), it)))
                .unwrap_or_default();
            hooks.extend(Call::of_hook(self.facts, base, "__init_subclass__"));
            hooks.iter().any(Call::stores_elsewhere)
                || (self.is_elsewhere(&base) && is_asked_for_subclasses(base))
        };
        let is_tracked = bases.iter().any(tracks)
            || Call::of_metaclass(self.facts, self.facts, class)
                .iter()
                .any(Call::stores_elsewhere)
            || self.is_table(class, &bases);
        let sentence = format!(
            "defines `{}`, which its base or metaclass keeps track of",
            class.name
        );
        is_tracked.then(|| self.facts.evidence(&class.name, sentence))
    }

    /// `Table("name", metadata)` adds to the metadata that it is given.
    fn makes_table(&self, call: &ExprCall) -> bool {
        call.arguments
            .args
            .get(1)
            .is_some_and(|it| self.is_imported(it))
            && last_name(&call.func) == Some("Table")
    }

    /// A model of SQLAlchemy, Flask-SQLAlchemy or SQLModel, which joins metadata that others share.
    fn is_table(&self, class: &StmtClassDef, bases: &[Step<'_>]) -> bool {
        let name = find_statement(&class.body, |it| {
            last_name(it.as_assign_stmt()?.targets.first()?).filter(|it| *it == "__tablename__")
        });
        (name.is_some() && bases.iter().any(|it| self.is_elsewhere(it)))
            || class
                .keywords()
                .iter()
                .any(|it| it.arg.as_deref() == Some("table"))
            || class
                .bases()
                .iter()
                .any(|it| last_name(it) == Some("Model") && self.is_on_shared_object(it))
    }
}

fn is_asked_for_subclasses(class: Step<'_>) -> bool {
    asked_for_subclasses(class.module.db()).contains(&(class.module.file(), class.binding.range))
}

/// The names of the classes whose `__subclasses__` the project reads.
#[salsa::tracked(returns(deref))]
fn asked_for_subclasses(db: &dyn Db) -> Vec<(File, TextRange)> {
    let _unbilled = Unbilled::start();
    let mut asked = Vec::new();
    for file in files_with(db, "__subclasses__") {
        let module = Module::new(db, file);
        each_expression(module.parsed().suite(), |expr| {
            let Some(read) = expr
                .as_attribute_expr()
                .filter(|it| &it.attr == "__subclasses__")
            else {
                return;
            };
            let named = Facts::of(module).definitions(&read.value, View::RunTime);
            asked.extend(named.iter().map(|it| (it.module.file(), it.binding.range)));
            if last_name(&read.value) == Some("cls") {
                let all = bindings(db, file).all().map(|it| it.1);
                let around = all.filter(|it| {
                    matches!(it.kind, Kind::Class(_)) && it.statement.contains_range(read.range)
                });
                asked.extend(
                    around
                        .max_by_key(|it| it.start())
                        .map(|it| (file, it.range)),
                );
            }
        });
    }
    asked
}
