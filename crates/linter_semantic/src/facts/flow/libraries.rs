//! What well-known libraries do with what they are given. They go by name, installed or not.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::effect::Shape;
use crate::project::RuntimeEvaluated;

/// Code that evaluates annotations.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Reader {
    /// A library's top package, or one of the constants below.
    pub(crate) package: &'static str,
    pub(crate) role: Role,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    /// A base or decorator that makes fields of a class's annotations.
    Model,
    /// Takes a type, and reads its fields.
    Schema,
    /// Reads the annotations of just the object that it is given.
    Hints,
    /// Reads the signature of a function, or of a class's constructor.
    Signature,
    Parameters,
    Return,
    /// Reads every annotation in a function or class.
    Checker,
}

impl Reader {
    /// What the settings list.
    pub(crate) const SETTINGS: &str = "settings";
    /// `get_type_hints`, `eval_str=True` and `eval`.
    pub(crate) const PYTHON: &str = "typing";

    pub(super) const HINTS: Self = Self {
        package: Self::PYTHON,
        role: Role::Hints,
    };

    /// Whether it holds values to the annotation of a result, or else of a parameter or field.
    pub(crate) fn enforces(self, is_result: bool) -> bool {
        match self.role {
            Role::Parameters => !is_result,
            Role::Return => is_result,
            Role::Signature => {
                !(is_result && matches!(self.package, "pydantic" | "typer" | "functools"))
            }
            _ => true,
        }
    }

    /// Whether it goes on into the dataclasses, `TypedDict`s and `NamedTuple`s that it meets.
    pub(crate) fn is_deep(self) -> bool {
        !matches!(self.role, Role::Hints | Role::Checker)
            && !matches!(
                self.package,
                "sqlalchemy" | "flask_sqlalchemy" | "functools" | "typer"
            )
    }
}

const HTTP_ROUTES: &str = "get post put patch delete head options trace";

/// A package, a role, and the names that have it. A name is the last part of a qualified name, with
/// the method if it is one. `{route}` stands for each of [`HTTP_ROUTES`].
const READERS: &[(&str, Role, &str)] = &[
    (
        "pydantic",
        Role::Model,
        "BaseModel RootModel BaseSettings GenericModel ModelMetaclass dataclass",
    ),
    (
        "pydantic",
        Role::Schema,
        "TypeAdapter create_model parse_obj_as parse_raw_as schema_of",
    ),
    (
        "pydantic",
        Role::Signature,
        "validate_call validate_arguments",
    ),
    (
        "pydantic",
        Role::Return,
        "computed_field field_serializer model_serializer PlainSerializer WrapSerializer",
    ),
    ("pydantic_settings", Role::Model, "BaseSettings"),
    ("pydantic_xml", Role::Model, "BaseXmlModel"),
    ("sqlmodel", Role::Model, "SQLModel"),
    ("beanie", Role::Model, "Document View"),
    ("odmantic", Role::Model, "Model EmbeddedModel"),
    ("ninja", Role::Model, "Schema ModelSchema FilterSchema"),
    ("ninja", Role::Parameters, "NinjaAPI.{route} Router.{route}"),
    (
        "sqlalchemy",
        Role::Model,
        "DeclarativeBase DeclarativeBaseNoMeta DeclarativeMeta MappedAsDataclass declarative_base as_declarative mapped_as_dataclass registry.generate_base registry.mapped registry.mapped_as_dataclass registry.as_declarative_base",
    ),
    ("sqlalchemy", Role::Return, "declared_attr"),
    ("flask_sqlalchemy", Role::Model, "SQLAlchemy.Model"),
    ("msgspec", Role::Model, "Struct"),
    (
        "msgspec",
        Role::Schema,
        "decode Decoder convert schema schema_components type_info defstruct",
    ),
    (
        "cattrs",
        Role::Schema,
        "structure unstructure structure_attrs_fromdict structure_attrs_fromtuple make_dict_structure_fn make_dict_unstructure_fn get_structure_hook get_unstructure_hook Converter.structure Converter.unstructure Converter.loads Converter.dumps Converter.get_structure_hook Converter.get_unstructure_hook",
    ),
    (
        "cattrs",
        Role::Signature,
        "register_structure_hook register_unstructure_hook Converter.register_structure_hook Converter.register_unstructure_hook",
    ),
    ("attrs", Role::Hints, "resolve_types"),
    ("dacite", Role::Schema, "from_dict"),
    (
        "dataclasses_json",
        Role::Model,
        "DataClassJsonMixin dataclass_json",
    ),
    (
        "dataclass_wizard",
        Role::Model,
        "JSONWizard JSONSerializable YAMLWizard",
    ),
    (
        "mashumaro",
        Role::Model,
        "DataClassDictMixin DataClassJSONMixin DataClassORJSONMixin DataClassYAMLMixin DataClassTOMLMixin DataClassMessagePackMixin",
    ),
    (
        "marshmallow_dataclass",
        Role::Schema,
        "dataclass class_schema",
    ),
    ("serde", Role::Model, "serde serialize deserialize"),
    ("omegaconf", Role::Schema, "structured"),
    ("pandera", Role::Model, "DataFrameModel"),
    ("pandera", Role::Signature, "check_types"),
    ("strawberry", Role::Model, "type input interface"),
    ("strawberry", Role::Signature, "field mutation subscription"),
    (
        "fastapi",
        Role::Signature,
        "FastAPI.{route} FastAPI.api_route FastAPI.add_api_route APIRouter.{route} APIRouter.api_route APIRouter.add_api_route APIRoute",
    ),
    (
        "fastapi",
        Role::Parameters,
        "Depends Security FastAPI.websocket FastAPI.add_api_websocket_route APIRouter.websocket APIRouter.add_api_websocket_route",
    ),
    (
        "litestar",
        Role::Signature,
        "{route} route websocket Provide",
    ),
    (
        "typer",
        Role::Signature,
        "run Typer Typer.command Typer.callback Typer.add_typer",
    ),
    ("cyclopts", Role::Parameters, "run App.command App.default"),
    ("tyro", Role::Signature, "cli"),
    ("injector", Role::Signature, "inject provider"),
    ("hypothesis", Role::Parameters, "builds from_type"),
    (
        "functools",
        Role::Signature,
        "singledispatch.register singledispatchmethod.register",
    ),
    ("beartype", Role::Checker, "beartype"),
    ("typeguard", Role::Checker, "typechecked"),
    ("typeguard", Role::Hints, "check_type"),
];

/// The keywords under which readers take what they read. Under others they take options.
pub(super) const SUBJECT_KEYWORDS: &[&str] = &[
    "type",
    "type_",
    "cl",
    "cls",
    "data_class",
    "unstructure_as",
    "expected_type",
    "obj",
    "func",
    "function",
    "endpoint",
    "dependency",
    "callback",
    "resolver",
];

/// What a function gives for a class or function, apart from what it evaluates.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Tool {
    /// Evaluated annotations.
    TypeHints,
    /// Its own annotations, evaluated if the call asks for that.
    Annotations(Shape),
    /// The same, of what a call of it runs.
    Signature,
    /// The object, or one that stands for it or holds it.
    Same,
    /// The class, made a dataclass or the like.
    Record,
    /// A decorator that gives another function its annotations.
    Wraps,
    Members,
}

const TOOLS: &[(&str, Tool, &str)] = &[
    ("typing", Tool::TypeHints, "get_type_hints"),
    (
        "typing",
        Tool::Annotations(Shape::Mapping),
        "get_annotations",
    ),
    (
        "inspect",
        Tool::Annotations(Shape::Mapping),
        "get_annotations",
    ),
    (
        "annotationlib",
        Tool::Annotations(Shape::Mapping),
        "get_annotations",
    ),
    ("dataclasses", Tool::Annotations(Shape::Holder), "fields"),
    (
        "attrs",
        Tool::Annotations(Shape::Holder),
        "fields fields_dict",
    ),
    (
        "inspect",
        Tool::Signature,
        "signature getfullargspec from_callable",
    ),
    (
        "builtins",
        Tool::Same,
        "list tuple set frozenset dict sorted reversed iter next enumerate zip filter staticmethod classmethod property",
    ),
    ("typing", Tool::Same, "cast final"),
    ("functools", Tool::Same, "partial cache lru_cache"),
    ("itertools", Tool::Same, "chain islice"),
    ("inspect", Tool::Same, "unwrap getmro"),
    ("copy", Tool::Same, "copy deepcopy"),
    ("dataclasses", Tool::Record, "dataclass"),
    (
        "attrs",
        Tool::Record,
        "define frozen mutable dataclass s attrs",
    ),
    ("functools", Tool::Wraps, "wraps"),
    ("builtins", Tool::Members, "vars"),
    ("inspect", Tool::Members, "getmembers getmembers_static"),
];

/// A qualified name as the tables spell it, whichever submodule it was taken from.
pub(super) struct Key<'a> {
    pub(super) package: &'a str,
    pub(super) name: String,
    /// Whether it is what a call of that name gives.
    pub(super) is_result: bool,
}

impl<'a> Key<'a> {
    pub(super) fn of(qualified: &'a str) -> Self {
        let (head, methods) = qualified.split_once("()").unwrap_or((qualified, ""));
        let package = match head.split('.').next().unwrap_or(head) {
            "typing_extensions" => "typing",
            "attr" => "attrs",
            "cattr" => "cattrs",
            package => package,
        };
        let last = match head.rsplit('.').next().unwrap_or(head) {
            last if package == "cattrs" && last.ends_with("onverter") => "Converter",
            last => last,
        };
        let name = format!("{last}{}", methods.replace("()", ""));
        Self {
            package,
            name,
            is_result: qualified.ends_with("()"),
        }
    }

    fn find<T: Copy>(&self, table: &[(&'static str, T, &str)]) -> Option<(&'static str, T)> {
        let is_it = |listed: &str| match listed.strip_suffix("{route}") {
            Some(owner) => (self.name.strip_prefix(owner))
                .is_some_and(|it| HTTP_ROUTES.split(' ').any(|route| route == it)),
            None => listed == self.name,
        };
        let row = table
            .iter()
            .find(|row| row.0 == self.package && row.2.split(' ').any(is_it))?;
        Some((row.0, row.1))
    }

    pub(super) fn reader(&self) -> Option<Reader> {
        self.find(READERS)
            .map(|(package, role)| Reader { package, role })
    }

    pub(super) fn tool(&self) -> Option<Tool> {
        self.find(TOOLS).map(|it| it.1)
    }
}

/// Whether the tables speak for a package, so that its source need not be followed.
pub(super) fn is_described(module: &str) -> bool {
    let package = Key::of(module).package;
    READERS.iter().any(|it| it.0 == package) || matches!(package, "pytest" | "_pytest")
}

/// The reader that the settings make of a base class, if they list it.
pub(super) fn listed_base(settings: &RuntimeEvaluated, qualified: &str) -> Option<Reader> {
    listed(&settings.base_classes, qualified, Role::Model)
}

/// The reader that the settings make of a decorator or function, if they list it.
pub(super) fn listed_function(settings: &RuntimeEvaluated, qualified: &str) -> Option<Reader> {
    listed(&settings.decorators, qualified, Role::Schema)
        .or_else(|| listed(&settings.functions, qualified, Role::Schema))
}

fn listed(names: &[String], qualified: &str, role: Role) -> Option<Reader> {
    let package = Reader::SETTINGS;
    (names.iter().any(|it| *it == qualified.replace("()", ""))).then_some(Reader { package, role })
}

/// The attributes that hold a class's or function's annotations.
pub(super) const ANNOTATION_ATTRIBUTES: &[(&str, Shape)] = &[
    ("__annotations__", Shape::Mapping),
    ("__dataclass_fields__", Shape::Holder),
    ("__attrs_attrs__", Shape::Holder),
    ("model_fields", Shape::Holder),
    ("__fields__", Shape::Holder),
];

/// The names of everything that gives annotations, with what it gives.
pub(super) fn sources() -> impl Iterator<Item = &'static str> {
    let gives = |tool| {
        matches!(
            tool,
            Tool::TypeHints | Tool::Annotations(_) | Tool::Signature
        )
    };
    let functions = TOOLS
        .iter()
        .filter(move |it| gives(it.1))
        .flat_map(|it| it.2.split(' '));
    functions.chain(ANNOTATION_ATTRIBUTES.iter().map(|it| it.0))
}

/// Whether `name` is the last part of a name in the tables, or a builtin that looks into an object.
pub(super) fn is_known(name: &str) -> bool {
    static NAMES: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
        let rows = READERS
            .iter()
            .map(|it| it.2)
            .chain(TOOLS.iter().map(|it| it.2));
        let names = rows
            .flat_map(|it| it.split(' '))
            .filter_map(|it| it.rsplit('.').next());
        names.chain(["type", "getattr", "map"]).collect()
    });
    NAMES.contains(name)
}
