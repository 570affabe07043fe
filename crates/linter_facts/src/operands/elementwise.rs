//! Arrays, frames and columns, which compare and add item by item, or build a query.

use linter_index::libraries::{Behavior, Library, LibraryName, Trait};
use linter_index::{Resolver, Target};
use linter_semantic::types::Class;
use ruff_python_ast::Expr;

use crate::facts::{Evidence, Facts};

impl Facts<'_> {
    /// Why `operand` is an array or a column, by the name of what makes it. That holds where the
    /// package has no types, or is not installed.
    pub fn elementwise_by_name(self, operand: &Expr) -> Option<Evidence> {
        let (library, is_column) = self
            .made_elementwise(operand)
            .or_else(|| self.column_of_owner(operand))
            .or_else(|| self.item_of_frame(operand))?;
        // With `age: int = Column()`, inference gives `User.age` the type `int`, so it is not
        // trusted.
        if !is_column && !self.module().type_of(operand).is_unknown() {
            return None;
        }
        let sentence = format!(
            "{} is an array or a column of {}, whose operators work item by item",
            self.quoted(operand),
            library.package
        );
        Some(self.evidence(operand, sentence))
    }

    /// The library of the frame that `operand` is a column of, as `frame["ok"]` is.
    fn item_of_frame(self, operand: &Expr) -> Option<(&'static Library, bool)> {
        let class = self
            .module()
            .type_of(&*operand.as_subscript_expr()?.value)
            .class()?;
        let library = library_of(class).filter(|it| it.name_does(class.name(), Behavior::Frame))?;
        Some((library, false))
    }

    /// Why `operand` is a number of an array library's own, whose comparisons give its own booleans.
    pub fn reduced_array(self, operand: &Expr) -> Option<Evidence> {
        let method = operand.as_call_expr()?.func.as_attribute_expr()?;
        Behavior::Reduction.is_of_word(&method.attr).then_some(())?;
        let class = self.module().type_of(&*method.value).class();
        let library = library_of(class.filter(|class| is_elementwise(*class))?)?;
        let sentence = format!(
            "{} is a number of {}, whose comparisons give no `bool`",
            self.quoted(operand),
            library.package
        );
        Some(self.evidence(operand, sentence))
    }

    /// Whether `operand` reads a column from an instance, where it is a plain value of unknown type.
    pub(super) fn is_column_of_row(self, operand: &Expr) -> bool {
        let Some(field) = operand.as_attribute_expr() else {
            return false;
        };
        let module = self.module();
        let is_column = |class: Class<'_>| {
            library_of(class).is_some_and(|it| it.name_does(class.name(), Behavior::Column))
        };
        let is_row = |class: Class<'_>| {
            class.module().is_first_party() && class.member(&field.attr).is_some()
        };
        module.type_of(operand).class().is_some_and(is_column)
            && module.type_of(&*field.value).class().is_some_and(is_row)
    }

    fn targets(self, expr: &Expr) -> Vec<Target> {
        Resolver::new(self.file.db()).expression(self.file, expr)
    }

    /// The library whose function makes `operand`, and whether that is a column.
    fn made_elementwise(self, operand: &Expr) -> Option<(&'static Library, bool)> {
        // `User.age` is a column, but `user.age` is a plain value.
        let is_on_instance = || {
            let owners = operand
                .as_attribute_expr()
                .map(|field| self.targets(&field.value));
            owners
                .iter()
                .flatten()
                .any(|owner| matches!(owner, Target::Instance(_)))
        };
        self.targets(operand).iter().find_map(|target| {
            let Target::Named(name) = target else {
                return None;
            };
            let (library, function) = (
                Library::of(name)?,
                name.strip_suffix("()")?.rsplit('.').next()?,
            );
            let is = |behavior| library.name_does(function, behavior);
            // An item of an array may be a plain number.
            let is_whole = !operand.is_subscript_expr();
            let is_column = is(Behavior::Column) && is_whole && !is_on_instance();
            (is_column || is(Behavior::Frame) || (is(Behavior::Array) && is_whole))
                .then_some((library, is_column))
        })
    }

    /// The same, if `operand` is a column read from a model, a table or a frame.
    fn column_of_owner(self, operand: &Expr) -> Option<(&'static Library, bool)> {
        let field = operand
            .as_attribute_expr()
            .filter(|field| !field.attr.starts_with('_'))?;
        self.targets(&field.value)
            .iter()
            .find_map(|owner| match owner {
                Target::Named(name) => {
                    let made = LibraryName::of(name)?;
                    let library = made.library;
                    let is_of_frame = made.is_result
                        && made.does(Behavior::Frame)
                        && !library.name_does(&field.attr, Behavior::FrameScalar);
                    let attribute = name.rsplit_once("().").map(|(_, attribute)| attribute);
                    let is_of_table = attribute
                        .is_some_and(|name| library.name_does(name, Behavior::ColumnsAttribute));
                    (is_of_table || (is_of_frame && library.has(Trait::HasPandasMethods)))
                        .then_some((library, false))
                }
                Target::Class(model) => {
                    let bases = model.get(self.file.db())?.ancestry().names.iter();
                    let library = bases
                        .filter_map(|base| Library::of(&base.name))
                        .find(|library| library.has(Trait::MapsColumns))?;
                    Some((library, library.has(Trait::DeclaresColumnsAsValues)))
                }
                _ => None,
            })
    }
}

pub(super) fn library_of(class: Class<'_>) -> Option<&'static Library> {
    Library::of(class.module().name()?)
}

pub(super) fn is_elementwise(class: Class<'_>) -> bool {
    class.mro().any(|ancestor| {
        library_of(ancestor)
            .is_some_and(|library| library.name_does(ancestor.name(), Behavior::ElementwiseClass))
    })
}
