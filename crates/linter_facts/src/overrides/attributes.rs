//! The attributes that an object gains other than from the body of its class.

use itertools::Itertools;
use linter_index::syntax::last_name;
use linter_index::{Form, IndexedFile, Role, Uses};
use linter_semantic::Module;
use linter_semantic::types::Class;
use ruff_python_ast::{AnyNodeRef, Expr};
use ruff_text_size::{Ranged, TextRange};

use crate::facts::{Evidence, Facts};

const STORED: Uses = Uses::roles(&[Role::Stored]);
const QUOTED: Uses = Uses::ANY.only(Form::String);

/// Words by which code sets attributes that it does not spell out.
const COMPUTING: &[&str] = &["setattr", "__setattr__", "__dict__", "vars", "locals"];

impl<'db> Facts<'db> {
    /// The project's classes that inherit from `class`, which may be builtin.
    pub fn all_subclasses(self, class: Class<'db>) -> Vec<Class<'db>> {
        if class.module().name() != Some("builtins") {
            return self.subclasses(class);
        }
        // No import leads to a builtin, so its name is all that there is to go by.
        let (name, wanted) = (class.name(), Uses::roles(&[Role::Base]));
        let mut found = Vec::new();
        for file in self.file.neighbours_using(name, wanted) {
            let code = file.code();
            for occurrence in file.occurrences(name, wanted) {
                let direct = class_around(file, &code.covering(file, occurrence.range));
                if let Some(direct) = direct.filter(|direct| direct.is_subclass_of(class)) {
                    found.push(direct);
                    found.extend(direct.subclasses());
                }
            }
        }
        found.into_iter().unique().collect()
    }

    /// A place that may set the attribute `name` on `class`, a subclass or an instance.
    /// Without a class, it is about a module.
    ///
    /// ```python
    /// job.retries = 3
    /// setattr(job, "retries", 3)
    /// ```
    pub fn sets_attribute(self, class: Option<Class<'db>>, name: &str) -> Option<Evidence> {
        let wanted = STORED.or(QUOTED);
        let installed = (class.into_iter().flat_map(Class::mro).map(Class::module))
            .filter(|module| !module.is_first_party() && !module.is_standard_library());
        let files = self.file.neighbours_using(name, wanted);
        let mut files = files.chain(installed.map(Module::indexed));
        files.find_map(|file| {
            let code = file.code();
            let mut occurrences = file.occurrences(name, wanted).into_iter();
            let found = occurrences.find(|occurrence| {
                let nodes = code.covering(file, occurrence.range);
                match occurrence.form {
                    Form::String => match setter_of(&nodes) {
                        // A test's patch is undone, so other code cannot rest on it.
                        Some("patch" | "object" | "multiple") => {
                            file == self.file || file.path().as_str().ends_with("conftest.py")
                        }
                        setter => setter.is_some(),
                    },
                    Form::Attribute if !is_on_self(&nodes) => true,
                    Form::Name if !is_in_class_body(&nodes) => false,
                    _ => is_in_relative(file, &nodes, class),
                }
            })?;
            let sentence = format!("`{name}` is set here");
            Some(Evidence::new(file.id(), found.range, sentence))
        })
    }

    /// A place that may give `class` or its instances attributes whose names are computed: in its
    /// own body, in a function that names it, or in one that its module passes it to.
    pub fn computes_attributes(self, class: Class<'db>) -> Option<Evidence> {
        let home = class.module().indexed();
        let evidence = |file: IndexedFile<'_>, range: TextRange| {
            let sentence = format!("`{}` may gain any attribute here", class.name());
            Evidence::new(file.id(), range, sentence)
        };
        let body = class.syntax().range();
        let own = (COMPUTING.iter()).flat_map(|word| home.occurrences(word, Uses::ANY));
        let mut own = own.chain(home.occurrences("__class__", STORED));
        if let Some(found) = own.find(|occurrence| body.contains_range(occurrence.range)) {
            return Some(evidence(home, found.range));
        }
        if let Some((file, range)) = self.passed_to_setter(class) {
            return Some(evidence(file, range));
        }
        let named = (
            class.name(),
            Uses::ANY.without(Uses::roles(&[Role::Imported])),
        );
        ["setattr", "__dict__"].into_iter().find_map(|word| {
            let mut files = self.file.neighbours_using(word, Uses::ANY);
            let file = files.find(|file| file.uses_together((word, Uses::ANY), named))?;
            let first = file.occurrences(word, Uses::ANY).into_iter().next()?;
            Some(evidence(file, first.range))
        })
    }

    /// The `setattr` of a helper that the module of `class` calls as `fill(Job)` or `fill(self)`.
    fn passed_to_setter(self, class: Class<'db>) -> Option<(IndexedFile<'db>, TextRange)> {
        let (home, body) = (class.module().indexed(), class.syntax().range());
        let is_given_class = |helper: &str| {
            let code = home.code();
            home.occurrences(helper, Uses::ANY)
                .iter()
                .any(|occurrence| {
                    let nodes = code.covering(home, occurrence.range);
                    let call = nodes.iter().find_map(|node| node.expr_call());
                    let arguments = call.into_iter().flat_map(|call| &call.arguments.args);
                    arguments.filter_map(Expr::as_name_expr).any(|name| {
                        name.id == class.name()
                            || (matches!(&*name.id, "self" | "cls")
                                && body.contains_range(name.range))
                    })
                })
        };
        self.file
            .neighbours_using("setattr", Uses::ANY)
            .find_map(|file| {
                let code = file.code();
                let mut occurrences = file.occurrences("setattr", Uses::ANY).into_iter();
                let found = occurrences.find(|occurrence| {
                    let nodes = code.covering(file, occurrence.range);
                    let mut helpers = nodes.iter().filter_map(|node| node.stmt_function_def());
                    helpers
                        .any(|helper| home.mentions(&helper.name) && is_given_class(&helper.name))
                })?;
                Some((file, found.range))
            })
    }
}

fn class_around<'db>(file: IndexedFile<'db>, nodes: &[AnyNodeRef<'_>]) -> Option<Class<'db>> {
    let statement = nodes.iter().find_map(|node| node.stmt_class_def())?;
    Module::new(file.db(), file.id()).class(statement)
}

/// The function that is given the string that `nodes` start with, if it sets attributes by name.
fn setter_of<'ast>(nodes: &[AnyNodeRef<'ast>]) -> Option<&'ast str> {
    let call = nodes.iter().find_map(|node| node.expr_call())?;
    last_name(&call.func).filter(|callee| {
        matches!(*callee, "object" | "multiple")
            || ["setattr", "patch", "to_class"]
                .iter()
                .any(|word| callee.contains(word))
    })
}

fn is_on_self(nodes: &[AnyNodeRef<'_>]) -> bool {
    let target = nodes.iter().find_map(|node| node.expr_attribute());
    target.is_some_and(|target| matches!(&*target.value, Expr::Name(name) if name.id == "self"))
}

fn is_in_class_body(nodes: &[AnyNodeRef<'_>]) -> bool {
    let mut owners = nodes.iter();
    (owners.find(|node| node.is_stmt_class_def() || node.is_stmt_function_def()))
        .is_some_and(|owner| owner.is_stmt_class_def())
}

/// What a class assigns in its body or to `self` concerns only its ancestors and subclasses. A
/// function outside classes can be made a method of any.
fn is_in_relative<'db>(
    file: IndexedFile<'db>,
    nodes: &[AnyNodeRef<'_>],
    class: Option<Class<'db>>,
) -> bool {
    class_around(file, nodes).is_none_or(|owner| {
        class.is_some_and(|class| class.is_subclass_of(owner) || owner.is_subclass_of(class))
    })
}
