//! Imports that a test runner finds by their names.

use itertools::Itertools;
use linter_index::libraries::Behavior;
use linter_index::syntax::{callee_name, find_expression, find_part, mentions, string_value};
use linter_index::{Cluster, Definition, Form, IndexedFile, Kind, Origin, Uses, View};
use linter_semantic::Module;
use linter_semantic::names::Symbol;
use linter_semantic::types::{Class, Function};
use ruff_python_ast::helpers::map_callable;
use ruff_python_ast::{Decorator, Expr, StmtFunctionDef};
use ruff_text_size::{Ranged, TextRange};

use crate::facts::{Evidence, Facts};

struct Fixture {
    /// What tests call it, if that is not the name that it is imported by.
    name: Option<String>,
    is_automatic: bool,
    requests: Vec<String>,
}

impl<'db> Facts<'db> {
    /// Whether pytest or unittest picks up the global `name`, which is imported at `range`.
    pub fn found_by_test_runner(self, name: &str, range: TextRange) -> Option<Evidence> {
        let is_test = is_test_file(self.file);
        let is_conftest = is_conftest(self.file) || (!is_test && self.is_offered_to_tests());
        if !(is_conftest || is_test) || !self.is_global(range) {
            return None;
        }
        let is_hook = if is_conftest {
            name.starts_with("pytest_") && self.file.import_at(range)?.member.is_some()
        } else {
            Behavior::TestModuleHook.is_of_word(name)
        };
        if is_hook {
            return Some(self.evidence(
                range,
                format!("the test runner looks for `{name}` in this module"),
            ));
        }
        let imported = self.imported_definition(range)?;
        if let Some(fixture) = fixture(imported) {
            let name = fixture.name.as_deref().unwrap_or(name);
            return Some(if is_conftest || fixture.is_automatic {
                Evidence::at(
                    imported,
                    format!("`{name}` is a pytest fixture, which this import makes available"),
                )
            } else {
                self.evidence(
                    self.request_for(name)?,
                    format!("`{name}` is a pytest fixture, which is asked for by name"),
                )
            });
        }
        let has_tests = |class: Definition| {
            class.body().is_some_and(|body| {
                body.definitions()
                    .iter()
                    .any(|member| member.name().starts_with("test"))
            })
        };
        let is_collected = if imported.is_class() {
            (name.starts_with("Test") || imported.ancestry().has("unittest.TestCase"))
                && imported.mro().any(has_tests)
        } else {
            imported.is_function() && name.starts_with("test")
        };
        (is_test && is_collected && imported.file.is_first_party()).then(|| {
            Evidence::at(
                imported,
                format!("`{name}` is a test, which this import makes the runner collect"),
            )
        })
    }

    /// The fixture that this module imports as `name`.
    pub fn imported_fixture(self, name: &str) -> Option<Evidence> {
        let import = self
            .file
            .global(name)
            .into_iter()
            .find(|global| global.is_import())?;
        let imported = self.imported_definition(import.range())?;
        fixture(imported)?;
        Some(Evidence::at(
            imported,
            format!("`{name}` is a pytest fixture, which the parameter asks for"),
        ))
    }

    /// The fixture that the test runner passes for the parameter `name` of `function`.
    pub fn requested_fixture(self, function: Function<'db>, name: &str) -> Option<Function<'db>> {
        let own = self.file.definition_at(function.binding().range())?;
        let is_test = is_test_file(self.file) && function.name().starts_with("test");
        let class = function.class();
        let is_given = parametrizes(&function.syntax().decorator_list, name)
            || class.is_some_and(|it| parametrizes(&it.syntax().decorator_list, name));
        if is_given || !(is_test || fixture(own).is_some()) {
            return None;
        }
        let folder = |file: IndexedFile<'db>| file.path().as_system_path()?.parent();
        let here = folder(self.file)?;
        // A `conftest.py` defines the fixture, or imports it.
        let words = Behavior::Fixture
            .words()
            .map(|(_, word)| word)
            .chain([name]);
        let mut conftests: Vec<_> = words
            .flat_map(|word| Cluster::WHOLE_PROJECT.files_using(self.file.db(), word, Uses::ANY))
            .filter(|it| is_conftest(*it) && folder(*it).is_some_and(|it| here.starts_with(it)))
            .collect();
        conftests.sort_by_key(|it| std::cmp::Reverse(it.path().as_str().len()));
        let methods = class.and_then(|it| it.member(name)?.function());
        let files = std::iter::once(self.file).chain(conftests);
        let modules = files.map(|file| Module::new(file.db(), file.id()));
        let built_in = std::iter::once(()).flat_map(|()| runner_modules(function.module()));
        let globals = modules.chain(built_in).filter_map(|module| {
            let symbol = module
                .global_scope()
                .bindings(name)
                .pop()?
                .resolve()
                .pop()?;
            symbol.binding()?.as_function()
        });
        // A fixture that asks for its own name gets the one that it overrides.
        let mut nearest_first = methods.into_iter().chain(globals);
        nearest_first.find(|candidate| {
            let file = candidate.module().indexed();
            let found = file
                .definition_at(candidate.binding().range())
                .and_then(fixture);
            *candidate != function && found.is_some_and(|it| it.name.is_none_or(|it| it == name))
        })
    }

    /// Whether this module holds tests, or their fixtures.
    pub fn is_for_tests(self) -> bool {
        is_test_file(self.file) || is_conftest(self.file)
    }

    /// Whether a test module may take all of this module's names, or load it as a plugin.
    fn is_offered_to_tests(self) -> bool {
        let is_run = |file: IndexedFile<'_>| is_test_file(file) || is_conftest(file);
        let lists_plugins =
            |file: IndexedFile| is_run(file) && !file.global("pytest_plugins").is_empty();
        let as_string = Uses::ANY.only(Form::String);
        self.file
            .importers()
            .any(|(import, _)| import.is_star() && is_run(import.file))
            || (self.file.last_name()).is_some_and(|name| {
                // `pytest_plugins = ["fixtures"]` needs no import, and so may be in any cluster.
                let mut users =
                    Cluster::WHOLE_PROJECT.files_using(self.file.db(), "pytest_plugins", Uses::ANY);
                users.any(|user| lists_plugins(user) && user.uses_of(name).meets(as_string))
            })
    }

    fn imported_definition(self, range: TextRange) -> Option<Definition<'db>> {
        self.file
            .definition_at(range)?
            .origins(View::RunTime)
            .iter()
            .find_map(Origin::definition)
    }

    /// A parameter or string in this module that asks for the fixture, or an imported one that does.
    fn request_for(self, name: &str) -> Option<TextRange> {
        let parameters = self
            .file
            .all_definitions()
            .filter(|it| it.name() == name && it.kind == Kind::Parameter);
        let by_parameter = parameters
            .map(|parameter| parameter.range())
            .min_by_key(Ranged::start);
        let by_string = || {
            find_expression(self.file.parsed().suite(), |it| {
                (string_value(it)? == name).then(|| it.range())
            })
        };
        let requests_it = |imported: Definition| {
            let requests = fixture(imported).map(|fixture| fixture.requests);
            let requests = requests
                .or_else(|| imported.read_function(|function| Some(parameter_names(function))));
            requests.is_some_and(|requests| requests.iter().any(|request| request == name))
        };
        let by_import = || {
            let mut names = self
                .file
                .imports()
                .filter(|it| it.is_global && it.member.is_some())
                .map(|it| it.range());
            names.find(|range| self.imported_definition(*range).is_some_and(requests_it))
        };
        by_parameter.or_else(by_string).or_else(by_import)
    }
}

/// The modules that define the classes which a test runner exports. Its own fixtures stand beside them.
fn runner_modules(from: Module<'_>) -> Vec<Module<'_>> {
    let runners = Behavior::Fixture
        .words()
        .map(|(library, _)| library.package.as_str());
    let symbols = runners.unique().flat_map(|name| from.symbols_named(name));
    let packages = symbols.filter_map(|symbol| match symbol {
        Symbol::Imported { module, .. } => Some(module?.global_scope()),
        _ => None,
    });
    let exports = packages.flat_map(|scope| scope.names().flat_map(move |it| scope.bindings(it)));
    let classes = exports.filter_map(|it| it.resolve().pop()?.binding()?.as_class());
    classes.map(Class::module).unique().collect()
}

fn parametrizes(decorators: &[Decorator], name: &str) -> bool {
    decorators.iter().any(|decorator| {
        let call = &decorator.expression;
        let lists_it = |part: &Expr| mentions(string_value(part)?, name).then_some(());
        callee_name(call).is_some_and(|word| Behavior::Parametrizes.is_of_word(word))
            && find_part(call, lists_it).is_some()
    })
}

fn stem(file: IndexedFile<'_>) -> &str {
    file.path()
        .as_system_path()
        .and_then(|path| path.file_stem())
        .unwrap_or_default()
}

fn is_test_file(file: IndexedFile<'_>) -> bool {
    stem(file).starts_with("test") || stem(file).ends_with("_test")
}

fn is_conftest(file: IndexedFile<'_>) -> bool {
    stem(file) == "conftest"
}

fn fixture(definition: Definition<'_>) -> Option<Fixture> {
    let read = |maker: &Expr, requests| {
        let origins = definition.file.origins(map_callable(maker), View::Checker);
        origins
            .iter()
            .flat_map(Origin::names)
            .find(|name| Behavior::Fixture.is_of(name))?;
        let option = |name| Some(&maker.as_call_expr()?.arguments.find_keyword(name)?.value);
        Some(Fixture {
            name: option("name").and_then(string_value).map(str::to_owned),
            is_automatic: option("autouse")
                .is_some_and(|flag| flag.as_boolean_literal_expr().is_none_or(|it| it.value)),
            requests,
        })
    };
    let decorated = |function: &StmtFunctionDef| {
        function
            .decorator_list
            .iter()
            .find_map(|decorator| read(&decorator.expression, parameter_names(function)))
    };
    let made = |value: &Expr| {
        read(value, Vec::new()).or_else(|| read(&value.as_call_expr()?.func, Vec::new()))
    };
    definition
        .read_function(decorated)
        .or_else(|| definition.read_value(made))
}

fn parameter_names(function: &StmtFunctionDef) -> Vec<String> {
    function
        .parameters
        .iter()
        .map(|parameter| parameter.name().to_string())
        .collect()
}
