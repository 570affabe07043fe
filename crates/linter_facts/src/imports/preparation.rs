//! What a module sets up as it is imported, and which other modules read that as they are.

use linter_index::libraries::Behavior;
use linter_index::syntax::{each_part, each_statement, last_name, string_value};
use linter_index::{
    Condition, Definition, DefinitionId, Form, Import, IndexedFile, Limit, READS, View, query,
};
use linter_source::{Db, File};
use ruff_python_ast::helpers::map_callable;
use ruff_python_ast::{AnyNodeRef, Expr, ExprCall, Stmt};
use ruff_text_size::{Ranged, TextRange};

use super::partial_module::runs_on_import;

/// `setup()` and a helper of it. What lies deeper is seldom run for its effect on other imports.
static DEPTH: Limit = Limit {
    most: 2,
    of: "calls followed from a module's top level",
};

/// Something that outlasts the import which changes it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum State {
    /// One variable, or any.
    Environment(Option<String>),
    /// Where modules are looked for.
    SearchPath,
    /// Modules of the standard library, whose parts others take as they are imported.
    Patched,
    /// How the modules under this dotted name load.
    Package(String),
    /// `config.DEBUG`, with the qualified name of its owner.
    Attribute { owner: String, name: String },
    /// A global list, set or dictionary of the project, or one item of it.
    Container {
        global: DefinitionId,
        key: Option<String>,
        is_list: bool,
    },
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Write {
    pub(super) state: State,
    /// The top-level code that leads to it.
    pub(super) range: TextRange,
}

impl State {
    /// Goes on from "importing it".
    pub(super) fn deed(&self, db: &dyn Db) -> String {
        match self {
            Self::Environment(Some(name)) => format!("sets the environment variable `{name}`"),
            Self::Environment(None) => "sets environment variables".to_owned(),
            Self::SearchPath => "changes where modules are looked for".to_owned(),
            Self::Patched => "patches the standard library".to_owned(),
            Self::Package(name) => format!("sets up `{name}`"),
            Self::Attribute { owner, name } => format!("sets `{owner}.{name}`"),
            Self::Container { global, .. } => {
                format!("adds to `{}`", global.get(db).map_or("", Definition::name))
            }
        }
    }

    /// Whether the result depends on which of two writes comes last.
    pub(super) fn is_ordered(&self) -> bool {
        matches!(
            self,
            Self::Attribute { .. }
                | Self::Container { is_list: true, .. }
                | Self::Container { key: Some(_), .. }
        )
    }

    /// Whether importing `file` reads it.
    pub(super) fn is_read_by(&self, file: IndexedFile<'_>) -> bool {
        let db = file.db();
        let words = match self {
            Self::Environment(_) => vec!["environ", "getenv"],
            Self::Attribute { name, .. } => vec![name.as_str()],
            Self::Container { global, .. } => Vec::from_iter(global.get(db).map(Definition::name)),
            Self::SearchPath | Self::Patched | Self::Package(_) => return false,
        };
        let reads = |user: IndexedFile<'_>, runs: &dyn Fn(TextRange) -> bool| {
            let wanted = READS.without(READS.only(Form::String));
            let used = words.iter().filter(|word| user.uses_of(word).meets(wanted));
            used.flat_map(|word| user.occurrences(word, wanted))
                .any(|word| runs(word.range) && self.is_read_at(user, word.range))
        };
        let is_imported = |import: Import| {
            matches!(self, Self::Attribute { owner, name }
                if import.runs_on_import()
                    && import.member.as_deref() == Some(name)
                    && import.source(View::RunTime).is_some_and(|source| source.name.as_str() == owner))
        };
        let mut called = called_on_import(db, file.id())
            .iter()
            .filter_map(|(id, _)| id.get(db));
        file.imports().any(is_imported)
            || reads(file, &|range| runs_on_import(file, range))
            || called.any(|function| {
                reads(function.file, &|range| {
                    function
                        .file
                        .scope_at(range.start())
                        .and_then(|scope| scope.owner())
                        == Some(function)
                })
            })
    }

    fn is_read_at(&self, file: IndexedFile<'_>, word: TextRange) -> bool {
        let code = file.code();
        let nodes = code.covering(file, word);
        let mut expressions = nodes
            .iter()
            .filter_map(|node| node.as_expr_ref().map(|_| *node));
        let Some(read) = expressions.next() else {
            return false;
        };
        let origins = || file.origins_at(code.text(read), read.start(), View::RunTime);
        let parent = expressions.next();
        let key = match (parent, expressions.next()) {
            (Some(AnyNodeRef::ExprSubscript(item)), _) if item.value.range() == read.range() => {
                if !item.ctx.is_load() {
                    return false;
                }
                string_value(&item.slice)
            }
            (Some(AnyNodeRef::ExprAttribute(method)), Some(AnyNodeRef::ExprCall(call))) => {
                if adds_item(&method.attr) && !matches!(self, Self::Environment(Some(_))) {
                    return false;
                }
                call.arguments.args.first().and_then(string_value)
            }
            (Some(AnyNodeRef::ExprCall(call)), _) if call.func.range() == read.range() => {
                call.arguments.args.first().and_then(string_value)
            }
            (Some(AnyNodeRef::ExprCompare(test)), _) => string_value(&test.left),
            _ => None,
        };
        let meets = |written: &Option<String>| {
            written
                .as_deref()
                .zip(key)
                .is_none_or(|(one, other)| one == other)
        };
        match self {
            // A helper that is given the variable's name reads this one only if something names it.
            Self::Environment(name) => {
                meets(name)
                    && (key.is_some() || name.as_ref().is_none_or(|name| file.mentions(name)))
            }
            Self::Attribute { owner, name } => match read {
                AnyNodeRef::ExprAttribute(field) => {
                    qualified(file, &field.value).as_ref() == Some(owner)
                }
                _ => {
                    (owner == "builtins" && file.scope_of(name, word.start()).is_none())
                        || (file.name() == Some(owner)
                            && file
                                .scope_of(name, word.start())
                                .is_some_and(|it| it.is_global()))
                }
            },
            // `ALIAS = KNOWN` looks at no item.
            Self::Container { global, key, .. } => {
                let is_looked_into = parent.is_some()
                    || nodes
                        .iter()
                        .find(|it| it.is_statement())
                        .is_some_and(|it| it.is_stmt_for() || it.is_stmt_if());
                is_looked_into
                    && meets(key)
                    && origins()
                        .iter()
                        .any(|origin| origin.definition().is_some_and(|it| it.id() == *global))
            }
            Self::SearchPath | Self::Patched | Self::Package(_) => false,
        }
    }
}

query!(
    /// What importing the file changes, itself or by the functions that it calls.
    pub(super) fn writes(db: &dyn Db, file: File) -> Vec<Write> {
        let home = IndexedFile::new(db, file);
        let mut found = Vec::new();
        each_top_level(home, |statement| {
            let range = statement.range();
            found.extend(written(home, statement).map(|state| Write { state, range }));
        });
        for &(function, range) in called_on_import(db, file) {
            let Some(function) = function.get(db) else {
                continue;
            };
            function.read_function(|syntax| {
                each_called_statement(&syntax.body, |statement| {
                    found.extend(
                        written(function.file, statement).map(|state| Write { state, range }),
                    );
                });
                Some(())
            });
        }
        // To see what a module does to itself, one has to import it.
        found.retain(
            |write| !matches!(write.state, State::Container { global, .. } if global.file == file),
        );
        found
    }
);

query!(
    /// The project's plain functions that the top level calls or decorates with, and where it does.
    fn called_on_import(db: &dyn Db, file: File) -> Vec<(DefinitionId, TextRange)> {
        let home = IndexedFile::new(db, file);
        let mut found: Vec<(DefinitionId, TextRange)> = Vec::new();
        let add = |found: &mut Vec<_>, file, statement: &Stmt, range| {
            for function in callees(file, statement) {
                if found.iter().all(|(known, _)| *known != function) {
                    found.push((function, range));
                }
            }
        };
        each_top_level(home, |statement| {
            add(&mut found, home, statement, statement.range())
        });
        let mut start = 0;
        for _ in 1..DEPTH.most {
            let level = found[start..].to_vec();
            start = found.len();
            for (function, range) in level
                .into_iter()
                .filter_map(|(id, range)| Some((id.get(db)?, range)))
            {
                function.read_function(|syntax| {
                    each_statement(&syntax.body, |statement| {
                        add(&mut found, function.file, statement, range)
                    });
                    Some(())
                });
            }
        }
        found
    }
);

fn each_top_level(file: IndexedFile<'_>, mut each: impl FnMut(&Stmt)) {
    let mut skipped = TextRange::default();
    each_statement(file.code().outline(file), |statement| {
        if let Stmt::If(choice) = statement
            && let Some(last) = choice.body.last()
            && let Condition::Main | Condition::TypeChecking(true) | Condition::Known(false) =
                Condition::of(&choice.test, file.python_version())
        {
            skipped = skipped
                .cover(last.range())
                .intersect(choice.range)
                .unwrap_or_default();
        } else if !skipped.contains_range(statement.range()) {
            each(statement);
        }
    });
}

/// With the body of the decorator that a factory returns, which takes one argument.
fn each_called_statement(body: &[Stmt], mut each: impl FnMut(&Stmt)) {
    each_statement(body, |statement| match statement {
        Stmt::FunctionDef(inner)
            if inner.parameters.len() == 1
                && inner.parameters.vararg.is_none()
                && inner.decorator_list.is_empty() =>
        {
            each_statement(&inner.body, &mut each);
        }
        _ => each(statement),
    });
}

fn callees(file: IndexedFile<'_>, statement: &Stmt) -> Vec<DefinitionId> {
    let mut applied: Vec<&Expr> = Vec::new();
    let (value, decorators) = match statement {
        Stmt::FunctionDef(function) => (None, &function.decorator_list[..]),
        Stmt::ClassDef(class) => (None, &class.decorator_list[..]),
        Stmt::Expr(it) => (Some(&*it.value), &[][..]),
        Stmt::Assign(it) => (Some(&*it.value), &[][..]),
        Stmt::AnnAssign(it) => (it.value.as_deref(), &[][..]),
        Stmt::Return(it) => (it.value.as_deref(), &[][..]),
        _ => return Vec::new(),
    };
    applied.extend(decorators.iter().map(|it| map_callable(&it.expression)));
    if let Some(value) = value.filter(|value| !value.is_lambda_expr()) {
        each_part(value, |part| {
            applied.extend(part.as_call_expr().map(|call| &*call.func))
        });
    }
    let definitions = applied
        .into_iter()
        .flat_map(|callee| file.definitions(callee, View::RunTime));
    definitions
        .filter(|it| it.is_function() && it.file.is_first_party())
        .map(Definition::id)
        .collect()
}

fn written(file: IndexedFile<'_>, statement: &Stmt) -> Option<State> {
    match statement {
        Stmt::Assign(assign) => (assign
            .targets
            .iter()
            .find_map(|target| stored(file, target)))
        .or_else(|| called(file, assign.value.as_call_expr()?)),
        Stmt::AugAssign(assign) => stored(file, &assign.target),
        Stmt::Expr(statement) => called(file, statement.value.as_call_expr()?),
        _ => None,
    }
}

fn stored(file: IndexedFile<'_>, target: &Expr) -> Option<State> {
    match target {
        Expr::Subscript(item) => item_of(file, &item.value, string_value(&item.slice)),
        Expr::Attribute(field) if !field.attr.starts_with("__") => {
            // Only what another module has too.
            let origins = file.origins(&field.value, View::RunTime);
            origins
                .iter()
                .find(|origin| origin.steps.iter().any(|step| step.is_import()))?;
            let (owner, name) = (qualified(file, &field.value)?, field.attr.to_string());
            Some(if owner == "sys" && name == "path" {
                State::SearchPath
            } else {
                State::Attribute { owner, name }
            })
        }
        _ => None,
    }
}

fn called(file: IndexedFile<'_>, call: &ExprCall) -> Option<State> {
    let (word, first) = (
        last_name(&call.func)?,
        call.arguments.args.first().and_then(string_value),
    );
    if let Expr::Attribute(method) = &*call.func
        && adds_item(word)
    {
        return item_of(file, &method.value, first.filter(|_| word == "setdefault"));
    }
    Behavior::of_word(word).next()?;
    let origins = file.origins(&call.func, View::RunTime);
    origins
        .iter()
        .flat_map(|origin| origin.names())
        .find_map(|name| {
            let package = || State::Package(name.split('.').next().unwrap_or(name).to_owned());
            (Behavior::SetsEnvironment
                .is_of(name)
                .then_some(State::Environment(None)))
            .or_else(|| {
                Behavior::ExtendsSearchPath
                    .is_of(name)
                    .then_some(State::SearchPath)
            })
            .or_else(|| {
                Behavior::PatchesStandardLibrary
                    .is_of(name)
                    .then_some(State::Patched)
            })
            .or_else(|| Behavior::SetsUpPackage.is_of(name).then(package))
        })
}

fn adds_item(method: &str) -> bool {
    matches!(
        method,
        "add" | "append" | "extend" | "insert" | "setdefault" | "update"
    )
}

fn item_of(file: IndexedFile<'_>, container: &Expr, key: Option<&str>) -> Option<State> {
    let (origins, key) = (
        file.origins(container, View::RunTime),
        key.map(str::to_owned),
    );
    let origin = origins.first()?;
    if origin.is("os.environ") {
        return Some(State::Environment(key));
    }
    if origin.is("sys.path") || origin.is("sys.meta_path") {
        return Some(State::SearchPath);
    }
    if origin.is("sys.modules") {
        return key.map(State::Package);
    }
    let global = origin
        .definition()
        .filter(|it| it.file.is_first_party() && !it.is_local())?;
    let is_list = global.read_value(|value| match value {
        Expr::List(_) => Some(true),
        Expr::Dict(_) | Expr::Set(_) => Some(false),
        Expr::Call(call) => match last_name(&call.func)? {
            "list" | "deque" => Some(true),
            "dict" | "set" | "defaultdict" | "OrderedDict" => Some(false),
            _ => None,
        },
        _ => None,
    })?;
    Some(State::Container {
        global: global.id(),
        key,
        is_list,
    })
}

/// The name under which the object is defined.
fn qualified(file: IndexedFile<'_>, object: &Expr) -> Option<String> {
    Some(
        file.origins(object, View::RunTime)
            .first()?
            .names()
            .next_back()?
            .to_owned(),
    )
}
