//! Finds what a module changes outside itself when it is first imported.
//!
//! What it changes in itself does not count: to see that, one has to import it.

use linter_index::libraries::Behavior;
use linter_index::syntax::{dotted, find_statement, last_name, root_name};
use linter_index::{Condition, Definition, IndexedFile, Kind, View, query};
use linter_source::{Db, File};
use ruff_python_ast::helpers::map_callable;
use ruff_python_ast::{Expr, ExprCall, Stmt, StmtClassDef};
use ruff_text_size::{Ranged, TextRange};

use super::shared_state::{Call, is_mutator};
use crate::facts::Evidence;

/// An abstract base class that learns of a class matters only to those who have that class.
const ABSTRACT: &[&str] = &["collections.abc.", "numbers.", "typing."];

query!(
    /// The sentence goes on from "importing it".
    pub(super) fn side_effect(db: &dyn Db, file: File) -> Option<Evidence> {
        let top = TopLevel {
            file: IndexedFile::new(db, file),
        };
        let mut skipped = TextRange::default();
        find_statement(top.file.code().outline(top.file), |statement| {
            if skipped.contains_range(statement.range()) {
                return None;
            }
            if let Stmt::If(choice) = statement
                && let Condition::Main | Condition::TypeChecking(true) | Condition::Known(false) =
                    Condition::of(&choice.test, top.file.python_version())
            {
                skipped = choice.test.range().cover(choice.body.last()?.range());
            }
            top.statement(statement)
        })
    }
);

/// The code that runs when the module is imported.
struct TopLevel<'db> {
    file: IndexedFile<'db>,
}

impl<'db> TopLevel<'db> {
    fn statement(&self, statement: &Stmt) -> Option<Evidence> {
        match statement {
            Stmt::FunctionDef(function) => function
                .decorator_list
                .iter()
                .find_map(|it| self.decorator(&it.expression)),
            Stmt::ClassDef(class) => {
                let decorated = class
                    .decorator_list
                    .iter()
                    .find_map(|it| self.decorator(&it.expression));
                decorated.or_else(|| self.subclass(class))
            }
            Stmt::Expr(statement) => {
                let call = statement.value.as_call_expr()?;
                let changes = self.registers(&statement.value)
                    || self.mutates(call)
                    || self.makes_table(call);
                self.evidence(changes, "calls", &call.func)
            }
            Stmt::Assign(assign) => assign
                .targets
                .iter()
                .find_map(|target| self.store(target))
                .or_else(|| {
                    // A call whose result is kept counts only if its code shows a registration.
                    let call = assign.value.as_call_expr()?;
                    let stores = Call::all(self.file, &assign.value)
                        .iter()
                        .any(Call::stores_elsewhere);
                    self.evidence(stores || self.makes_table(call), "calls", &call.func)
                }),
            Stmt::AugAssign(assign) => self.store(&assign.target),
            _ => None,
        }
    }

    fn evidence(&self, holds: bool, verb: &str, object: &Expr) -> Option<Evidence> {
        let name = holds.then(|| dotted(map_callable(object)))??;
        Some(Evidence::new(
            self.file.id(),
            object,
            format!("{verb} `{name}`"),
        ))
    }

    fn store(&self, target: &Expr) -> Option<Evidence> {
        let owner = match target {
            Expr::Attribute(field) if !matches!(field.attr.as_str(), "__module__" | "__doc__") => {
                &field.value
            }
            Expr::Subscript(item) => &item.value,
            _ => return None,
        };
        self.evidence(self.is_imported(owner), "changes", owner)
    }

    /// Whether `expr` starts from something that another module defines.
    fn is_imported(&self, expr: &Expr) -> bool {
        let origins =
            root_name(expr).map(|root| self.file.origins_at(&root.id, root.start(), View::RunTime));
        origins
            .iter()
            .flatten()
            .flat_map(|origin| &origin.steps)
            .any(|step| step.is_import())
    }

    fn is_elsewhere(&self, definition: Definition<'db>) -> bool {
        definition.file != self.file && definition.file.is_first_party()
    }

    /// Whether `method` is a library's, and its object is made in another module of the project.
    fn is_on_shared_object(&self, method: &Expr) -> bool {
        let owners = method
            .as_attribute_expr()
            .map(|method| self.file.definitions(&method.value, View::RunTime));
        let is_object = |owner: Definition| owner.kind == Kind::Value || owner.is_function();
        owners
            .into_iter()
            .flatten()
            .any(|owner| self.is_elsewhere(owner) && is_object(owner))
            && Call::all(self.file, method).is_empty()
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
            return changed.is_some_and(|changed| self.is_imported(changed));
        };
        is_mutator(&method.attr)
            && !method.attr.starts_with("register")
            && self.is_imported(&method.value)
            && !self
                .file
                .origins(&method.value, View::RunTime)
                .iter()
                .any(|owner| owner.module().is_some())
            && Call::all(self.file, &call.func).is_empty()
    }

    /// Reads the project's own functions, and goes by the names of the others.
    fn registers(&self, applied: &Expr) -> bool {
        let calls = Call::all(self.file, applied);
        if !calls.is_empty() {
            return calls.iter().any(Call::stores_elsewhere);
        }
        let callee = map_callable(map_callable(applied));
        let origins = self.file.origins(callee, View::RunTime);
        let names = || origins.iter().flat_map(|origin| origin.names());
        let is_named_so = last_name(callee).is_some_and(|name| name.starts_with("register"))
            && self.is_imported(callee)
            && !names().any(|name| ABSTRACT.iter().any(|module| name.starts_with(module)));
        is_named_so || names().any(|name| Behavior::ChangesProcess.is_of(name))
    }

    fn subclass(&self, syntax: &StmtClassDef) -> Option<Evidence> {
        let class = self.file.definition_at(&syntax.name)?;
        let bases: Vec<_> = class
            .mro()
            .skip(1)
            .filter(|base| base.file.is_first_party())
            .collect();
        let metaclasses = class
            .ancestry()
            .metaclasses
            .iter()
            .filter_map(|metaclass| metaclass.get(class.db()));
        let hooks = (metaclasses
            .flat_map(|metaclass| [(metaclass, "__new__"), (metaclass, "__init__")]))
        .chain(bases.iter().map(|base| (*base, "__init_subclass__")));
        let is_tracked = (hooks.filter_map(|(owner, hook)| Call::of_hook(self.file, owner, hook)))
            .any(|call| call.stores_elsewhere())
            || bases
                .iter()
                .any(|base| self.is_elsewhere(*base) && !base.subclass_listings().is_empty())
            || self.is_table(class, syntax, &bases);
        let sentence = format!(
            "defines `{}`, which its base or metaclass keeps track of",
            class.name()
        );
        is_tracked.then(|| Evidence::at(class, sentence))
    }

    /// `Table("name", metadata)` adds to the metadata that it is given.
    fn makes_table(&self, call: &ExprCall) -> bool {
        last_name(&call.func).is_some_and(|name| Behavior::Table.is_of_word(name))
            && call
                .arguments
                .args
                .get(1)
                .is_some_and(|metadata| self.is_imported(metadata))
    }

    /// A model of an ORM, which joins metadata that others share.
    fn is_table(
        &self,
        class: Definition<'db>,
        syntax: &StmtClassDef,
        bases: &[Definition<'db>],
    ) -> bool {
        let is_named = Behavior::TableAttribute
            .words()
            .any(|(_, name)| class.own_member(name).is_some());
        let mut keywords = syntax
            .keywords()
            .iter()
            .filter_map(|keyword| keyword.arg.as_deref());
        let is_shared_base = |base: &Expr| {
            last_name(base).is_some_and(|name| Behavior::SharedBase.is_of_word(name))
                && self.is_on_shared_object(base)
        };
        (is_named && bases.iter().any(|base| self.is_elsewhere(*base)))
            || keywords.any(|keyword| Behavior::TableKeyword.is_of_word(keyword))
            || syntax.bases().iter().any(is_shared_base)
    }
}
