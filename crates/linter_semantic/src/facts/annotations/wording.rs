//! Says why annotations are read.

use super::readings::{Reading, Way};
use crate::Db;
use crate::facts::Evidence;
use crate::facts::definition::Definition;
use crate::facts::flow::{Act, Probe, Reader, Role};

impl Reading {
    /// `owner` has the annotations that are read.
    pub(super) fn evidence(&self, db: &dyn Db, owner: Definition) -> Evidence {
        let name = title(db, owner);
        let is_alias = !owner.is_class(db) && !owner.is_function(db);
        let mut object = if is_alias {
            format!("`{name}`")
        } else {
            format!("the annotations of `{name}`")
        };
        let (file, range) = (self.effect.file, self.effect.range);
        match self.way {
            Way::Direct => {}
            Way::Heir(heir) => object += &format!(", which `{}` inherits", title(db, heir)),
            Way::Holder(holder) => {
                object += &format!(", reached from those of `{}`", title(db, holder))
            }
        }
        if is_alias {
            object = object.replace("from those of", "from the annotations of");
        }
        let sentence = match self.effect.act {
            Act::Probes { probe, .. } => format!("the program reads {object}, and {}", deed(probe)),
            Act::Evaluates(Reader {
                package: Reader::SETTINGS,
                ..
            }) => {
                format!("code that the settings list evaluates {object}")
            }
            Act::Evaluates(Reader {
                package,
                role: Role::Model,
            }) if self.way == Way::Direct && !is_alias => {
                // The place is in the header of the ancestor that names the library.
                let ancestor = Definition { file, range }
                    .parent(db)
                    .filter(|it| *it != owner && it.is_class(db));
                let through = ancestor
                    .map(|it| format!(" through `{}`", it.name(db)))
                    .unwrap_or_default();
                format!(
                    "`{name}` is a model of {package}{through}, so its annotations are evaluated"
                )
            }
            Act::Evaluates(Reader {
                package: "functools",
                ..
            }) => format!("`singledispatch` evaluates {object}"),
            Act::Evaluates(Reader { package, .. }) if package != Reader::PYTHON => {
                format!("{package} evaluates {object}")
            }
            _ => format!("the program evaluates {object}"),
        };
        Evidence::new(file, range, sentence)
    }
}

fn title(db: &dyn Db, definition: Definition) -> String {
    match definition.class(db) {
        Some(class) => format!("{}.{}", class.name(db), definition.name(db)),
        None => definition.name(db),
    }
}

fn deed(probe: Probe) -> &'static str {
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
