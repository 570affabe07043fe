//! The values that the walk follows, and the effects that it records.

use linter_index::DefinitionId;
use linter_source::File;
use ruff_python_ast::name::Name;
use ruff_text_size::TextRange;

use super::reader::Reader;

/// What an expression holds of the subject that is followed. A container counts as its items.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Value {
    pub(super) form: Form,
    pub(super) part: Part,
    /// Whether it certainly gets here: through no condition and no container.
    pub(super) is_sure: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Form {
    /// A class, or a type that is built from it.
    Class,
    Instance,
    Function,
    /// Something derived from its annotations. Raw ones are strings where the source defers them.
    Annotations {
        shape: Shape,
        is_raw: bool,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    /// Names with their annotations.
    Mapping,
    /// A signature, a parameter or a field.
    Holder,
    Hint,
    /// What `get_origin` gives.
    Origin,
    /// What `get_args` gives.
    Arguments,
}

/// Whose annotations are meant, relative to the subject. For `get_type_hints(User.save)`, `own` is
/// the method `save`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Part {
    pub(crate) own: Member,
    /// Set when the code recurses, as in `for hint in get_type_hints(User).values(): fields(hint)`:
    /// the member that it reads of each class named in the annotations of `own`.
    pub(crate) nested: Option<Member>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) enum Member {
    /// A class's fields, or a function's signature.
    #[default]
    Whole,
    Method(Name),
    AnyMethod,
}

impl Member {
    pub(crate) fn constructor() -> Self {
        Self::Method(Name::new_static("__init__"))
    }

    pub(crate) fn covers(&self, wanted: &Self) -> bool {
        self == wanted || (*self == Self::AnyMethod && *wanted != Self::Whole)
    }
}

impl Part {
    /// The part `inner` of this part. A method has no methods.
    pub(super) fn then(&self, inner: &Self) -> Option<Self> {
        let mut part = self.clone();
        let last = part.nested.as_mut().unwrap_or(&mut part.own);
        match (&*last, &inner.own) {
            (_, Member::Whole) => {}
            (Member::Whole, member) => *last = member.clone(),
            _ => return None,
        }
        part.nested = inner.nested.clone().or(part.nested);
        Some(part)
    }
}

impl Value {
    pub(super) fn new(form: Form) -> Self {
        Self {
            form,
            part: Part::default(),
            is_sure: true,
        }
    }

    pub(super) fn with_form(&self, form: Form) -> Self {
        Self {
            form,
            ..self.clone()
        }
    }

    pub(super) fn unsure(&self) -> Self {
        Self {
            is_sure: false,
            ..self.clone()
        }
    }

    pub(super) fn shape(&self) -> Option<Shape> {
        match self.form {
            Form::Annotations { shape, .. } => Some(shape),
            _ => None,
        }
    }

    pub(super) fn is_raw(&self) -> bool {
        matches!(self.form, Form::Annotations { is_raw: true, .. })
    }

    pub(super) fn with_shape(&self, shape: Shape) -> Self {
        let is_raw = self.is_raw();
        self.with_form(Form::Annotations { shape, is_raw })
    }

    /// The value as something that has annotations itself. A hint is the class that it names.
    pub(super) fn as_annotated(&self) -> Option<Self> {
        match self.shape() {
            None => Some(self.clone()),
            Some(Shape::Hint | Shape::Arguments) => {
                let mut class = self.with_form(Form::Class);
                class.part.nested = Some(Member::Whole);
                Some(class)
            }
            Some(_) => None,
        }
    }

    pub(super) fn member(&self, own: Member) -> Option<Self> {
        let owner = self
            .as_annotated()
            .filter(|owner| owner.form != Form::Function)?;
        Some(Self {
            form: Form::Function,
            part: owner.part.then(&Part { own, nested: None })?,
            is_sure: self.is_sure,
        })
    }

    /// What a call of it runs.
    pub(super) fn as_callee(&self) -> Option<Self> {
        match self.form {
            Form::Function => Some(self.clone()),
            Form::Instance => self.member(Member::Method(Name::new_static("__call__"))),
            _ => self.member(Member::constructor()),
        }
    }
}

/// Something that the program does with a subject, and where.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Effect {
    pub(crate) action: Action,
    pub(crate) part: Part,
    pub(crate) is_sure: bool,
    pub(crate) place: Place,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    Code(File, TextRange),
    /// A base of a class by its position, or else its metaclass. The class's file is not parsed for
    /// it.
    Header(DefinitionId, Option<usize>),
}

impl Place {
    pub(crate) fn file(self) -> File {
        match self {
            Self::Code(file, _) | Self::Header(DefinitionId { file, .. }, _) => file,
        }
    }
}

/// Which parameter an argument is for.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    Position(usize),
    Keyword(Name),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Action {
    Evaluates(Reader),
    Probes {
        probe: Probe,
        is_raw: bool,
    },
    /// It stands in an annotation of this class or function.
    Annotates {
        holder: DefinitionId,
        is_result: bool,
    },
    /// Makes a dataclass, or the like, of it.
    MakesRecord,
    BindsAsMethod,
    CallsByKeyword,
    /// Reads what only a function written in Python has, such as its name.
    Inspects,
    Awaits,
}

impl Action {
    pub(crate) fn is_reading(self) -> bool {
        matches!(self, Self::Evaluates(_) | Self::Probes { .. })
    }
}

/// One way in which the team's own code looks into annotations.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Probe {
    /// `get_origin` or `__origin__`.
    Origin,
    /// `get_args` or `__args__`.
    Arguments,
    /// Picks those arguments by their position.
    Position,
    /// Knows `typing.Union`, and not the `types.UnionType` that `X | Y` makes.
    OldUnion,
    /// Relies on the class of `typing`'s own aliases, such as `List[int]`.
    OldAlias,
    /// Relies on the `ForwardRef` that those aliases make of a string.
    ForwardReference,
    /// `isinstance(hint, type)` or `inspect.isclass`.
    ClassTest,
    /// Calls it, compares it, looks it up, or tests a value against it.
    Value,
    /// Turns it into text.
    Text,
    /// Tests whether it is a string.
    StringTest,
    /// Goes through all of a function's annotations, and takes each for a parameter's.
    Listing,
    /// Reads a function's return annotation.
    Return,
    /// Reads which keys of a `TypedDict` are required.
    RequiredKeys,
}
