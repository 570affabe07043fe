//! The questions that a rule may ask of the project.

use linter_facts::{Evidence, View};
use linter_index::libraries::{Behavior, Library};
use linter_semantic::Module;
use linter_semantic::types::{Class, Function};
use ruff_python_ast::StmtFunctionDef;
use ruff_text_size::{Ranged, TextRange};

/// The project's facts, as seen from one module. Nodes and ranges passed in are that module's.
///
/// A rule runs on a file again only if an edit changes the answer to something that it asked.
#[derive(Debug, Clone, Copy)]
pub struct Facts<'db>(pub(super) linter_facts::Facts<'db>);

impl<'db> Facts<'db> {
    /// The facts as `module` sees them.
    pub fn of(module: Module<'db>) -> Self {
        Self(linter_facts::Facts::of(module))
    }

    /// The module that they are seen from.
    pub fn module(self) -> Module<'db> {
        self.0.module()
    }

    /// Evidence that `place`, in this module, shows.
    pub fn evidence(self, place: impl Ranged, sentence: impl Into<String>) -> Evidence {
        self.0.evidence(place, sentence)
    }

    /// The methods of its class's ancestors that `method` overrides.
    pub fn overridden(self, method: Function<'db>) -> impl Iterator<Item = Function<'db>> {
        self.0.overridden(method)
    }

    /// Whether importing the module `dotted` at the top of this one closes an import cycle.
    pub fn cycle_through(self, dotted: &str) -> Option<Evidence> {
        self.0.cycle_through(dotted)
    }

    /// Whether the import whose name is at `range` closes an import cycle once it runs.
    pub fn cycle_through_import(self, range: TextRange) -> Option<Evidence> {
        self.0.cycle_through_import(range)
    }

    /// The imports of this module that can be the one to fail, in a cycle that fails whichever of its
    /// modules is imported first. The evidence is the import that the other module is still in.
    pub fn failing_imports(self) -> Vec<(TextRange, Evidence)> {
        self.0.failing_imports()
    }

    /// Whether `function` is one of a well-known library that waits for the network.
    pub fn waits_for_network(self, function: Function<'db>) -> bool {
        let library = function.module().name().and_then(Library::of);
        library.is_some_and(|library| {
            let owner = function.class().map(|class| format!("{}.", class.name()));
            library.name_does(
                &(owner.unwrap_or_default() + function.name()),
                Behavior::WaitsForNetwork,
            )
        })
    }

    /// Why the import whose name is at `range` would fail if it ran.
    pub fn fails_to_import(self, range: TextRange) -> Option<Evidence> {
        self.0.fails_to_import(range)
    }

    /// If the import whose name is at `range` is for type checkers alone: an annotation over which
    /// the program is sure to fail for want of it, and why.
    pub fn missed_at_run_time(self, range: TextRange) -> Option<(TextRange, Evidence)> {
        self.0.missed_at_run_time(range)
    }

    /// The methods that override `method` in the project's classes, or in the mixins they have.
    pub fn overriders(self, method: Function<'db>) -> Vec<Function<'db>> {
        self.0.overriders(method)
    }

    /// Why the annotation around `range` matters to the running program, in any way.
    pub fn read_annotation(self, range: TextRange) -> Option<Evidence> {
        self.0.read_annotation(range)
    }

    /// Why the program would act on a return annotation if `function` were given one.
    pub fn read_return_annotation(self, function: &StmtFunctionDef) -> Option<Evidence> {
        self.0.read_return_annotation(function)
    }

    /// Why the program would see a new annotation of a parameter or field of the function or class
    /// whose name is at `name`.
    pub fn read_new_annotation(self, name: TextRange) -> Option<Evidence> {
        self.0.read_new_annotation(name)
    }

    /// The fixture that the test runner passes for the parameter `name` of `function`.
    pub fn requested_fixture(self, function: Function<'db>, name: &str) -> Option<Function<'db>> {
        self.0.requested_fixture(function, name)
    }

    /// Whether this module holds tests, or their fixtures.
    pub fn is_for_tests(self) -> bool {
        self.0.is_for_tests()
    }

    /// The project's classes that inherit from `class`, the nearest first.
    pub fn subclasses(self, class: Class<'db>) -> Vec<Class<'db>> {
        self.0.subclasses(class)
    }

    /// Like [`subclasses`](Self::subclasses), but it finds those of a builtin class too, by a search
    /// of the whole project.
    pub fn all_subclasses(self, class: Class<'db>) -> Vec<Class<'db>> {
        self.0.all_subclasses(class)
    }

    /// A place that may set the attribute `name` on `class`, a subclass or an instance.
    /// Without a class, it is about a module.
    pub fn sets_attribute(self, class: Option<Class<'db>>, name: &str) -> Option<Evidence> {
        self.0.sets_attribute(class, name)
    }

    /// A place that may give `class` or its instances attributes whose names are computed.
    pub fn computes_attributes(self, class: Class<'db>) -> Option<Evidence> {
        self.0.computes_attributes(class)
    }

    /// Whether this module cannot count on the top-level package `name` being installed: the project
    /// neither requires it on every Python nor imports it unconditionally. `place` is where it is wanted.
    pub fn undeclared(self, name: &str, place: TextRange) -> Option<Evidence> {
        self.0.undeclared(name, place)
    }

    /// A place that takes the global `name` from this module. With [`View::RunTime`], what only a
    /// type checker sees does not count.
    pub fn used_elsewhere(self, name: &str, view: View) -> Option<Evidence> {
        self.0.used_elsewhere(name, view)
    }
}
