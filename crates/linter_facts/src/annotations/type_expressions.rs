//! Whether what stands in an annotation is a type at all.

use linter_index::syntax::{dotted, find_part, find_statement, last_name, type_names};
use linter_index::{Definition, Kind, Origin, ScopeKind, View};
use ruff_python_ast::{Expr, StmtClassDef};
use ruff_text_size::{Ranged, TextSize};

use crate::facts::{Evidence, Facts};

/// What `dataclass` recognises in a string by looking its name up in the module.
const FIELD_MARKERS: [&str; 3] = [
    "dataclasses.InitVar",
    "dataclasses.KW_ONLY",
    "typing.ClassVar",
];

const TYPE_CONSTRUCTORS: &[&str] = &[
    "typing.TypeVar",
    "typing.NewType",
    "typing.TypeAliasType",
    "typing.ParamSpec",
];

impl Facts<'_> {
    /// Whether `text`, a string between the brackets after `subscripted`, is a value and no
    /// forward reference, since what is subscripted is not generic.
    pub fn takes_as_value(self, subscripted: &Expr, text: &Expr) -> Option<Evidence> {
        let [origin] = <[_; 1]>::try_from(self.file.origins(subscripted, View::Checker)).ok()?;
        let definition = origin.definition()?;
        let is_object = |value: &Expr| match value {
            Expr::Call(call) => Some(
                definition
                    .file
                    .really(&call.func, &["typing.TypeAliasType"])
                    .is_none(),
            ),
            _ => Some(value.is_dict_expr()),
        };
        let is_plain = if definition.is_class() {
            !may_be_generic(definition)
        } else {
            definition.read_value(is_object)?
        };
        // `Queue["Job"]`: at run time a stand-in that accepts any subscript often replaces a
        // generic class.
        let names = type_names(text);
        if !is_plain
            || (!names.is_empty()
                && names
                    .iter()
                    .all(|name| self.may_be_type(&name.dotted, text.start())))
        {
            return None;
        }
        let sentence = format!(
            "`{}` is not generic, so its string is a value",
            dotted(subscripted)?
        );
        crate::origin::Origin::from(origin).evidence(sentence)
    }

    /// Whether a dotted name at `offset` is bound, and may be a class or an alias.
    pub(super) fn may_be_type(self, dotted: &str, offset: TextSize) -> bool {
        let is_type = |definition: Definition| match definition.kind {
            Kind::Function(_) | Kind::Parameter => false,
            Kind::Declared => definition.file.is_stub(),
            Kind::Value => has_type_as_value(definition),
            Kind::Other => {
                definition.read_statement(|statement| Some(statement.is_type_alias_stmt()))
                    == Some(true)
            }
            _ => true,
        };
        let is_special =
            |name: &str| name.starts_with("typing") && name.contains(char::is_uppercase);
        let origins = self.file.origins_at(dotted, offset, View::Declared);
        origins
            .iter()
            .any(|origin| origin.names().any(is_special) || origin.definition().is_none_or(is_type))
    }

    /// A local variable in type `arguments` that are evaluated: `def f(n): return Literal[n]`.
    pub fn computed_from(self, arguments: &Expr) -> Option<Evidence> {
        let is_computed = |variable: Definition| match variable.kind {
            Kind::Parameter | Kind::Other => true,
            Kind::Value => !has_type_as_value(variable),
            _ => false,
        };
        let variable = find_part(arguments, |part| {
            let name = part.as_name_expr()?;
            let scope = self.file.scope_of(&name.id, name.start())?;
            let is_local = matches!(scope.kind(), ScopeKind::Function | ScopeKind::Comprehension);
            (is_local && scope.get(&name.id).into_iter().any(is_computed)).then_some(name)
        })?;
        let sentence = format!("`{}` gets its value at run time", variable.id);
        self.is_evaluated(variable.range)
            .then(|| self.evidence(variable, sentence))
    }

    /// Where an annotation in a class starts with the global `name`, and marks a dataclass's field.
    pub fn marks_field(self, name: &str) -> Option<Evidence> {
        let marker = |origin: &Origin| FIELD_MARKERS.into_iter().find(|marker| origin.is(marker));
        let origins = self.file.origins_at(name, self.file.end(), View::RunTime);
        origins
            .iter()
            .find(|origin| origin.module().is_some() || marker(origin).is_some())?;
        let marker_in = |class: &StmtClassDef| {
            let mut decorators = class.decorator_list.iter();
            let may_be_dataclass =
                decorators.any(|decorator| last_name(&decorator.expression) != Some("final"));
            find_statement(&class.body, |statement| {
                let head = type_names(&statement.as_ann_assign_stmt()?.annotation)
                    .into_iter()
                    .next()?;
                let origins = (head.root() == name).then(|| {
                    self.file
                        .origins_at(&head.dotted, class.end(), View::RunTime)
                })?;
                let marker = origins.iter().find_map(marker)?;
                let sentence =
                    format!("`dataclass` looks `{name}` up in this module to recognise `{marker}`");
                // The other two mean nothing outside a dataclass.
                (may_be_dataclass || marker != "typing.ClassVar")
                    .then(|| self.evidence(head.range, sentence))
            })
        };
        let found = self
            .file
            .all_definitions()
            .filter_map(|class| class.read_class(marker_in));
        found.min_by_key(|evidence| evidence.range.start())
    }
}

fn may_be_generic(class: Definition<'_>) -> bool {
    let ancestry = class.ancestry_in(View::Declared);
    let mut classes = ancestry
        .classes
        .iter()
        .filter_map(|ancestor| ancestor.get(class.db()));
    ancestry.is_incomplete || classes.any(Definition::has_type_parameters)
}

/// Whether the assigned value is written as a type.
fn has_type_as_value(variable: Definition<'_>) -> bool {
    let is_data = |owner: Definition| {
        matches!(owner.kind, Kind::Parameter | Kind::Other)
            || owner.read_value(|value| Some(!value.is_subscript_expr() && !value.is_bin_op_expr()))
                == Some(true)
    };
    let is_type = |value: &Expr| match value {
        Expr::Call(call) => variable
            .file
            .really(&call.func, TYPE_CONSTRUCTORS)
            .is_some(),
        Expr::Subscript(item) => {
            dotted(&item.value).is_some()
                && !variable
                    .file
                    .definitions(&item.value, View::Checker)
                    .into_iter()
                    .any(is_data)
        }
        _ => value.is_bin_op_expr(),
    };
    variable.read_value(|value| Some(is_type(value))) == Some(true)
}
