//! Says why annotations are read.

use linter_index::Definition;
use linter_index::libraries::Behavior;
use linter_source::Db;
use ruff_text_size::Ranged;

use super::flow::{Action, Place, Probe};
use super::readings::{Reading, Way};
use crate::facts::Evidence;

impl Reading {
    /// `owner` has the annotations that are read.
    pub(super) fn evidence(&self, owner: Definition<'_>) -> Evidence {
        let (db, name) = (owner.db(), title(owner));
        let is_alias = !owner.is_class() && !owner.is_function();
        let (mut object, source) = if is_alias {
            (format!("`{name}`"), "the annotations")
        } else {
            (format!("the annotations of `{name}`"), "those")
        };
        let title_of =
            |other: linter_index::DefinitionId| other.get(db).map(title).unwrap_or_default();
        match self.way {
            Way::Direct => {}
            Way::Subclass(subclass) => {
                object += &format!(", which `{}` inherits", title_of(subclass))
            }
            Way::Holder(holder) => {
                object += &format!(", reached from {source} of `{}`", title_of(holder))
            }
        }
        let sentence = match self.effect.action {
            Action::Probes { probe, .. } => {
                format!("the program reads {object}, and {}", describe(probe))
            }
            Action::Evaluates(reader)
                if reader.behavior == Behavior::Model
                    && self.way == Way::Direct
                    && !is_alias
                    && !reader.is_listed() =>
            {
                let ancestor = match self.effect.place {
                    Place::Header(ancestor, _) => {
                        ancestor.get(db).filter(|ancestor| *ancestor != owner)
                    }
                    Place::Code(..) => None,
                };
                let through = ancestor.map(|ancestor| format!(" through `{}`", ancestor.name()));
                format!(
                    "`{name}` is a model of {}{}, so its annotations are evaluated",
                    reader.library.title(),
                    through.unwrap_or_default()
                )
            }
            Action::Evaluates(reader) => format!("{} evaluates {object}", reader.library.title()),
            _ => format!("the program evaluates {object}"),
        };
        self.effect.place.evidence(db, sentence)
    }
}

impl Place {
    pub(super) fn evidence(self, db: &dyn Db, sentence: impl Into<String>) -> Evidence {
        let range = match self {
            Self::Code(_, range) => Some(range),
            Self::Header(class, position) => class.get(db).and_then(|class| {
                class.read_class(|class| match position {
                    Some(position) => class.bases().get(position).map(Ranged::range),
                    None => Some(
                        class
                            .arguments
                            .as_ref()?
                            .find_keyword("metaclass")?
                            .value
                            .range(),
                    ),
                })
            }),
        };
        Evidence::new(self.file(), range.unwrap_or_default(), sentence)
    }
}

fn title(definition: Definition<'_>) -> String {
    match definition.class() {
        Some(class) => format!("{}.{}", class.name(), definition.name()),
        None => definition.name().to_owned(),
    }
}

fn describe(probe: Probe) -> &'static str {
    match probe {
        Probe::Origin => "takes their origins",
        Probe::Arguments => "takes their arguments",
        Probe::Position => "picks their arguments by position",
        Probe::OldUnion => "knows `typing.Union` but not `types.UnionType`",
        Probe::OldAlias => "relies on the class of `typing`'s aliases",
        Probe::ForwardReference => "expects a `ForwardRef` for a quoted name",
        Probe::ClassTest => "tests whether they are classes",
        Probe::Value => "uses them as values",
        Probe::Text => "turns them into text",
        Probe::StringTest => "tests whether they are strings",
        Probe::Listing => "goes through them without setting `return` apart",
        Probe::Return => "acts on the return annotation",
        Probe::RequiredKeys => "asks which keys are required",
    }
}
