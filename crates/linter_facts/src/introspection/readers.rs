//! Who reads the metadata of one function, class or module.

use std::cell::LazyCell;

use linter_index::libraries::Behavior;
use linter_index::syntax::last_name;
use linter_index::{Definition, IndexedFile, Resolver, Role, Target, Uses};
use ruff_python_ast::helpers::map_callable;
use ruff_python_ast::{Expr, StmtClassDef, StmtRef};
use ruff_text_size::{Ranged, TextRange};

use super::subjects::{Metadata, Reading, Subject, readings};
use crate::facts::{Evidence, Facts};

impl<'db> Facts<'db> {
    /// Where the program reads `metadata` of the definition that is named at `name`, or else of
    /// this module.
    pub fn metadata_read(self, name: Option<TextRange>, metadata: Metadata) -> Option<Evidence> {
        let by_library = || self.read_by_library(self.file.definition_at(name?)?, metadata);
        self.read_by_project(name, metadata, |_| true)
            .or_else(by_library)
    }

    /// Like [`Self::metadata_read`], for the readers that see a docstring's outer whitespace too.
    pub fn raw_docstring_read(self, name: Option<TextRange>) -> Option<Evidence> {
        self.read_by_project(name, Metadata::Docstring, |reading| !reading.is_cleaned)
    }

    fn read_by_project(
        self,
        name: Option<TextRange>,
        metadata: Metadata,
        counts: fn(&Reading) -> bool,
    ) -> Option<Evidence> {
        let all = readings(self.file.db(), self.file.cluster(), metadata);
        let mut all = all.iter().filter(|reading| counts(reading)).peekable();
        all.peek()?;
        let (reading, owner) = match name {
            None => (
                all.find(|it| it.subject == Subject::Module(self.file.id()))?,
                "this module".to_owned(),
            ),
            Some(name) => {
                let definition = self.file.definition_at(name)?;
                let callees = LazyCell::new(|| self.functions_given(definition));
                let is_about_it = |reading: &&Reading| match reading.subject {
                    Subject::Module(_) => false,
                    Subject::Definition(id) => id == definition.id(),
                    Subject::Receiver(id) => {
                        definition.is_class() && definition.ancestry().classes.contains(&id)
                    }
                    Subject::Argument(id) => callees.iter().any(|function| function.id() == id),
                };
                (all.find(is_about_it)?, format!("`{}`", definition.name()))
            }
        };
        let what = match metadata {
            Metadata::Annotations => "reads the annotations",
            Metadata::Docstring => "reads the docstring",
            Metadata::Name => "reads the `__name__`",
            Metadata::ParameterNames => "reads the signature",
            Metadata::SlotOrder => "depends on the order of the `__slots__`",
            Metadata::ExportOrder => "depends on the order of the `__all__`",
        };
        Some(Evidence::new(
            reading.file,
            reading.range,
            format!("the program {what} of {owner}"),
        ))
    }

    /// The functions that decorate `definition`, or are called with it.
    fn functions_given(self, definition: Definition<'db>) -> Vec<Definition<'db>> {
        let db = self.file.db();
        let functions = |file, callee: &Expr| {
            let targets = Resolver::new(db).expression(file, callee).into_iter();
            let found = targets.filter_map(|target| match target {
                Target::Function { function, .. } => function.get(db),
                Target::Class(class) => class.get(db)?.member("__init__"),
                Target::Instance(class) => class.get(db)?.member("__call__"),
                Target::Named(_) => None,
            });
            found.collect::<Vec<_>>()
        };
        let mut found = Vec::new();
        each_decorator(definition, |callee| {
            found.extend(functions(self.file, callee))
        });
        for (file, range) in definition.references(|_| Uses::roles(&[Role::Value])) {
            let file = IndexedFile::new(db, file);
            let code = file.code();
            let nodes = code.covering(file, range);
            let mut around = nodes.iter().skip_while(|node| node.is_identifier()).skip(1);
            let call = around
                .find(|node| node.is_expression())
                .and_then(|node| node.expr_call());
            if let Some(call) = call.filter(|call| call.arguments.range().contains_range(range)) {
                found.extend(functions(file, &call.func));
            }
        }
        found
    }

    fn read_by_library(self, definition: Definition<'db>, metadata: Metadata) -> Option<Evidence> {
        let (behavior, what) = match metadata {
            Metadata::Docstring => (Behavior::ReadsDocstring, "the docstring"),
            Metadata::ParameterNames => (Behavior::ReadsParameterNames, "the parameters' names"),
            _ => return None,
        };
        let name = definition.name();
        let mut found = None;
        each_decorator(definition, |callee| {
            let has_it =
                |target: Target| matches!(target, Target::Named(name) if behavior.is_of(&name));
            if let Some(word) = last_name(callee).filter(|word| behavior.is_of_word(word))
                && Resolver::new(self.file.db())
                    .expression(self.file, callee)
                    .into_iter()
                    .any(has_it)
            {
                found = Some(self.evidence(
                    callee,
                    format!("the decorator `{word}` reads {what} of `{name}`"),
                ));
            }
        });
        let by_prefix = || {
            let mut prefixes = Behavior::ReadsDocstringsOf
                .words()
                .filter(|(_, prefix)| name.starts_with(prefix));
            let (library, _) =
                prefixes.find(|(library, _)| self.file.mentions(&library.package))?;
            Some(self.evidence(
                definition,
                format!("`{}` reads the docstring of `{name}`", library.package),
            ))
        };
        found.or_else(|| (metadata == Metadata::Docstring).then(by_prefix)?)
    }

    /// A subclass of the class named at `name` that declares fields after those that it inherits.
    pub fn fields_follow(self, name: TextRange) -> Option<Evidence> {
        let has_field = |class: &StmtClassDef| {
            class
                .body
                .iter()
                .find(|it| it.is_ann_assign_stmt())
                .map(drop)
        };
        let mut subclasses = self.file.definition_at(name)?.subclasses();
        let subclass = subclasses
            .find(|class| class.is_decorated() && class.read_class(has_field).is_some())?;
        Some(Evidence::at(
            subclass,
            format!(
                "the new field would come before those of the subclass `{}`",
                subclass.name()
            ),
        ))
    }
}

fn each_decorator(definition: Definition<'_>, mut each: impl FnMut(&Expr)) {
    if !definition.is_decorated() {
        return;
    }
    definition.read_statement(|statement| {
        let decorators = match statement {
            StmtRef::FunctionDef(function) => &function.decorator_list,
            StmtRef::ClassDef(class) => &class.decorator_list,
            _ => return None,
        };
        decorators
            .iter()
            .for_each(|it| each(map_callable(&it.expression)));
        Some(())
    });
}
