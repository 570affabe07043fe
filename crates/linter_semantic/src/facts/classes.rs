//! What kind of class a name is, through bases in any module.

use ruff_python_ast::helpers::map_subscript;
use ruff_python_ast::{Expr, StmtClassDef};
use ruff_text_size::{Ranged, TextSize};

use super::bindings::{Kind, bindings};
use super::origin::{End, Step};
use super::syntax::{dotted, find_statement, last_name, type_names};
use super::{Evidence, Facts, Origin, View};

const MARKERS: [&str; 3] = [
    "dataclasses.InitVar",
    "dataclasses.KW_ONLY",
    "typing.ClassVar",
];

impl<'db> Facts<'db> {
    /// The bases of `class`, their bases, and so on, each once.
    pub(crate) fn ancestors(self, class: &StmtClassDef, view: View) -> Vec<Origin<'db>> {
        let mut found = self.bases(class, view);
        let mut next = 0;
        while let Some(origin) = found.get(next) {
            next += 1;
            let bases = origin
                .defined()
                .and_then(|it| it.class(|class| Some(it.facts().bases(class, view))));
            for base in bases.into_iter().flatten() {
                if base.definition().is_none()
                    || found.iter().all(|it| it.definition() != base.definition())
                {
                    found.push(base);
                }
            }
        }
        found
    }

    /// A base that cannot be followed is an origin without a name.
    fn bases(self, class: &StmtClassDef, view: View) -> Vec<Origin<'db>> {
        let origins =
            |base| Some(self.origins(map_subscript(base), view)).filter(|it| !it.is_empty());
        class
            .bases()
            .iter()
            .flat_map(|it| origins(it).unwrap_or_else(|| vec![Origin::default()]))
            .collect()
    }

    /// Whether `class` is a metaclass.
    pub fn metaclass(self, class: &StmtClassDef) -> Option<Evidence> {
        let ancestors = self.ancestors(class, View::Declared);
        ancestors.iter().find(|it| it.is("builtins.type"))?;
        let sentence = format!(
            "`{}` is a metaclass, since it descends from `type`",
            class.name
        );
        Some(self.evidence(class.arguments.as_deref()?, sentence))
    }

    /// Whether `text`, a string between the brackets after `subscripted`, is a value and no
    /// forward reference, since what is subscripted is not generic.
    pub fn takes_as_value(self, subscripted: &Expr, text: &Expr) -> Option<Evidence> {
        let origins = self.origins(subscripted, View::Checker);
        let [origin] = origins.as_slice() else {
            return None;
        };
        let step = origin.defined()?;
        let is_plain_class = step.class(|class| Some(!step.facts().may_be_generic(class)));
        let is_object = step.value(|value| match value {
            Expr::Call(call) => Some(
                step.facts()
                    .really(&call.func, &["typing.TypeAliasType"])
                    .is_none(),
            ),
            _ => Some(value.is_dict_expr()),
        });
        if !is_plain_class.or(is_object)? {
            return None;
        }
        // Code often stands in for a generic class with one that accepts any subscript.
        let names = type_names(text);
        if !names.is_empty()
            && names
                .iter()
                .all(|it| self.may_be_type(&it.dotted, text.start()))
        {
            return None;
        }
        origin.evidence(format!(
            "`{}` is not generic, so its string is a value",
            dotted(subscripted)?
        ))
    }

    fn may_be_generic(self, class: &StmtClassDef) -> bool {
        let is_plain = |it: &Origin| {
            it.defined()
                .and_then(|it| it.class(|it| Some(!declares_parameters(it))))
        };
        declares_parameters(class)
            || !self
                .ancestors(class, View::Declared)
                .iter()
                .all(|it| is_plain(it) == Some(true))
    }

    /// Whether a dotted name at `offset` is bound, and may be a class or an alias.
    pub(crate) fn may_be_type(self, dotted: &str, offset: TextSize) -> bool {
        let is_type = |step: Step| match step.binding.kind {
            Kind::Function(_) | Kind::Parameter => false,
            Kind::Declared => step.module.is_stub(),
            Kind::Value(_) => step.is_type_value(),
            Kind::Other => step.statement(|it| Some(it.is_type_alias_stmt())) == Some(true),
            _ => true,
        };
        let is_special =
            |name: &str| name.starts_with("typing") && name.contains(char::is_uppercase);
        let origins = self.origins_at(dotted, offset, View::Declared);
        origins
            .iter()
            .any(|it| it.names().any(is_special) || it.defined().is_none_or(is_type))
    }

    /// The class that is called by name to make `value`, or the variable that `value` is.
    pub fn made_by_class(self, value: &Expr) -> Option<String> {
        let class = |value: &Expr| {
            let callee = map_subscript(&value.as_call_expr()?.func);
            self.is_named_class(callee).then(|| dotted(callee))?
        };
        let assigned = || {
            self.definitions(value, View::Checker)
                .into_iter()
                .filter(|it| it.module == self.module)
                .find_map(|it| it.value(class))
        };
        class(value).or_else(assigned)
    }

    /// Where an annotation in a class starts with the global `name`, and marks a dataclass's field.
    pub fn marks_field(self, name: &str) -> Option<Evidence> {
        let table = bindings(self.module.db(), self.module.file());
        let is_module = |it: &Origin| matches!(it.end, End::Module(_));
        let origins = self.origins_at(
            name,
            TextSize::of(self.module.source().as_str()),
            View::RunTime,
        );
        origins
            .iter()
            .find(|origin| is_module(origin) || MARKERS.iter().any(|it| origin.is(it)))?;
        let classes = table
            .all()
            .map(|it| it.1)
            .filter(|it| matches!(it.kind, Kind::Class(_)));
        let marker_in = |class: &StmtClassDef| {
            // The other two mean nothing outside a dataclass.
            let is_made = class
                .decorator_list
                .iter()
                .any(|it| last_name(&it.expression) != Some("final"));
            find_statement(&class.body, |statement| {
                let head = type_names(&statement.as_ann_assign_stmt()?.annotation)
                    .into_iter()
                    .next()?;
                let origins = (head.root() == name)
                    .then(|| self.origins_at(&head.dotted, class.end(), View::RunTime))?;
                let marker = MARKERS
                    .iter()
                    .find(|marker| origins.iter().any(|it| it.is(marker)))?;
                let sentence =
                    format!("`dataclass` looks `{name}` up in this module to recognise `{marker}`");
                (is_made || *marker != "typing.ClassVar")
                    .then(|| self.evidence(head.range, sentence))
            })
        };
        let found = classes.filter_map(|binding| {
            Step {
                module: self.module,
                binding,
            }
            .class(marker_in)
        });
        found.min_by_key(|it| it.range.start())
    }

    /// Whether `callee` is the name of a class.
    pub(super) fn is_named_class(self, callee: &Expr) -> bool {
        let definitions = self.definitions(callee, View::Declared);
        !definitions.is_empty()
            && definitions
                .iter()
                .all(|it| matches!(it.binding.kind, Kind::Class(_)))
    }
}

pub(super) fn declares_parameters(class: &StmtClassDef) -> bool {
    class.type_params.is_some() || class.bases().iter().any(Expr::is_subscript_expr)
}

impl Step<'_> {
    /// Whether the assigned value is written as a type.
    pub(super) fn is_type_value(self) -> bool {
        const MAKERS: &[&str] = &[
            "typing.TypeVar",
            "typing.NewType",
            "typing.TypeAliasType",
            "typing.ParamSpec",
        ];
        let is_type = |value: &Expr| match value {
            Expr::Call(call) => self.facts().really(&call.func, MAKERS).map(drop),
            Expr::Subscript(it) => {
                let owners = self.facts().definitions(&it.value, View::Checker);
                let is_data = |it: &Step| {
                    matches!(it.binding.kind, Kind::Parameter | Kind::Other)
                        || it
                            .value(|it| {
                                (!it.is_subscript_expr() && !it.is_bin_op_expr()).then_some(())
                            })
                            .is_some()
                };
                (dotted(&it.value).is_some() && !owners.iter().any(is_data)).then_some(())
            }
            _ => value.is_bin_op_expr().then_some(()),
        };
        self.value(is_type).is_some()
    }
}
