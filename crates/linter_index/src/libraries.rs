//! The one table of what libraries do, in `libraries.toml`. No algorithm names a package.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use serde::Deserialize;

/// `{route}` in the table stands for each of these.
const HTTP_METHODS: [&str; 8] = [
    "get", "post", "put", "patch", "delete", "head", "options", "trace",
];

/// What one of a library's names does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Behavior {
    /// A base or decorator that makes fields of a class's annotations.
    Model,
    /// Takes a type, and evaluates the annotations of its fields.
    Schema,
    /// Evaluates the annotations of just the object that it is given.
    Hints,
    /// Evaluates the signature of a function, or of a class's constructor.
    Signature,
    /// Like `Signature`, for the parameters alone.
    Parameters,
    /// Like `Signature`, for the result alone.
    Return,
    /// Evaluates every annotation in a function or class.
    Checker,
    /// Puts a `Checker` on all of a package.
    ImportHook,

    /// Gives evaluated annotations by name.
    TypeHints,
    /// Gives annotations by name, evaluated if the call asks for that.
    Annotations,
    /// Gives objects that each hold a field's annotation.
    Fields,
    /// Gives such objects for what a call of its argument runs.
    InspectsSignature,
    /// An attribute with the annotations by name, as they were written.
    RawMappingAttribute,
    /// An attribute with objects for the fields, whose annotations are as they were written.
    RawFieldsAttribute,
    /// An attribute with objects for the fields, whose annotations are evaluated.
    FieldsAttribute,
    /// An attribute with the required or optional keys of a `TypedDict`.
    KeySets,
    /// Gives its argument back, or an object that stands for it or holds it.
    Same,
    /// Makes a dataclass, or the like, of its argument.
    Record,
    /// A base that does so.
    RecordBase,
    /// Gives another function the annotations of its argument.
    Wraps,
    /// Gives the members of its argument.
    Members,

    /// Marks a parameter that is filled by a call: `user: User = Depends()`.
    Injects,
    /// A keyword that names the type of a route's response.
    ResponseKeyword,
    /// Such a keyword, with which the return annotation is not read.
    ReplacesReturn,
    /// Makes a field of each keyword argument.
    FieldsAsKeywords,
    /// A generic base that reads the fields of its type argument.
    ReadsTypeArgument,
    /// A generic type whose arguments' fields are not read.
    OpaqueType,
    /// Takes any type expression, however it is spelled.
    TakesTypes,
    /// Must stand in a field's annotation itself, and not behind an alias.
    Qualifier,
    /// A keyword with which metadata in `Annotated` is lost behind a `type` statement.
    MetadataKeyword,
    /// Evaluates a model's annotations again.
    Rebuilds,
    /// Does so with the globals of its caller.
    UsesCallersNames,
    /// Evaluates annotations among names that it is given.
    TakesNamespace,
    NamespaceKeyword,
    /// An option that makes the library try a union's members in turn.
    OrderedUnionOption,
    /// A module, by its whole name, that always does so.
    OrderedUnionModule,

    /// Changes the whole process when it is called.
    ChangesProcess,
    /// Sets environment variables that the code does not name.
    SetsEnvironment,
    ExtendsSearchPath,
    /// Replaces parts of the standard library, and so has to run before others import them.
    PatchesStandardLibrary,
    /// Has to be called before the library's other modules are imported.
    SetsUpPackage,
    /// Another top-level package, which has to be imported after the library.
    Precedes,
    /// A decorator that shows or parses the docstring.
    ReadsDocstring,
    /// The start of the names of functions whose docstrings the library parses.
    ReadsDocstringsOf,
    /// A method that makes one number of an array.
    Reduction,
    /// A decorator that lists the arguments of a test.
    Parametrizes,
    /// A decorator that goes by the names of the parameters.
    ReadsParameterNames,
    /// A module, by its whole name, that adds features to others when it is imported.
    Installs,
    /// Adds a table to the metadata that is its second argument.
    Table,
    /// A class attribute, a class keyword or a base on a shared object that makes a class a table.
    TableAttribute,
    TableKeyword,
    SharedBase,
    /// `id: Mapped[int] = mapped_column()`
    MappedQualifier,
    MappedColumn,
    /// Makes a test fixture.
    Fixture,
    /// A global that a test runner looks for in a test module.
    TestModuleHook,
    /// `urls.app_name`: a global that is looked for in any module of that name.
    ReadsGlobal,

    /// Its instances compare and add item by item, or build a query.
    ElementwiseClass,
    /// Gives such a value.
    Array,
    /// Gives such a value, whose items and attributes are such values too.
    Frame,
    /// An attribute of a frame that is a plain value.
    FrameScalar,
    /// Gives such a value in a class, of which each instance has a plain one.
    Column,
    /// An attribute of a table that holds its columns.
    ColumnsAttribute,
    /// A class that has `keys()`, but whose loop gives its values.
    IteratesValues,

    /// Holds its thread until another machine has answered.
    WaitsForNetwork,
}

/// What holds for all of a library.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Trait {
    /// The table says all that matters, though it lists no reader of annotations.
    Described,
    /// It does not go on into the dataclasses and `TypedDict`s that an annotation names.
    Shallow,
    /// Its `Signature` evaluates the return annotation, but holds no value to it.
    IgnoresResult,
    /// Its `Signature` changes what a function gives, by the return annotation.
    ActsOnReturn,
    /// It reads the annotations of the class of an instance that it is given.
    TakesInstances,
    TakesIntForFloat,
    TriesUnionInOrder,
    /// A field's plain default is shared among the instances, as in any class.
    SharesDefaults,
    /// Its models pass over a `ClassVar` or `_name` whose annotation they cannot resolve.
    SkipsPrivateAttributes,
    /// It resolves strings among the variables of the function that makes the class.
    SeesFrame,
    BlindToTypeStatement,
    /// It looks for its own objects in `Annotated`.
    ReadsMetadata,
    /// The attributes of its models are columns, when they are read from the class.
    MapsColumns,
    /// Its models declare a column as the value that it has on a row.
    DeclaresColumnsAsValues,
    /// Its scalars equal `True`, `1` or `float` without being them.
    ScalarsEqualBuiltins,
    HasPandasMethods,
}

/// When a library raises for a name in an annotation that it cannot find.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Fails {
    /// Not for certain.
    #[default]
    Unknown,
    Always,
    /// A model that is only built and encoded is never evaluated.
    AsSchema,
    /// It checks neither the inside of every container, nor what is never called.
    InWholeAnnotations,
    InMappedColumns,
    UnlessRebuilt,
    /// Not for a parameter that is filled by a call. Models in its signatures can be rebuilt.
    UnlessInjected,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Library {
    #[serde(skip)]
    pub package: String,
    /// Other top-level packages with the same names.
    #[serde(default)]
    aliases: Vec<String>,
    /// What messages call it, if not by its package.
    title: Option<String>,
    #[serde(default)]
    traits: Vec<Trait>,
    #[serde(default)]
    pub fails: Fails,
    #[serde(default)]
    does: BTreeMap<Behavior, Names>,
}

#[derive(Debug, Deserialize)]
#[serde(from = "String")]
struct Names(Vec<String>);

impl From<String> for Names {
    fn from(text: String) -> Self {
        let expand = |name: &str| match name.strip_suffix("{route}") {
            Some(owner) => Vec::from(HTTP_METHODS.map(|method| format!("{owner}{method}"))),
            None => vec![name.to_owned()],
        };
        Self(text.split_whitespace().flat_map(expand).collect())
    }
}

struct Table {
    libraries: Vec<Library>,
    by_package: FxHashMap<String, usize>,
    /// By the last part of a name, what it does in any library.
    by_word: FxHashMap<String, Vec<(usize, Behavior)>>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let rows: BTreeMap<String, Library> =
        toml::from_str(include_str!("libraries.toml")).expect("libraries.toml is valid");
    let named = rows
        .into_iter()
        .map(|(package, library)| Library { package, ..library });
    let libraries: Vec<_> = named.collect();
    let (mut by_package, mut by_word) = (FxHashMap::default(), FxHashMap::<_, Vec<_>>::default());
    for (index, library) in libraries.iter().enumerate() {
        by_package.extend(
            library
                .packages()
                .map(|package| (package.to_owned(), index)),
        );
        for (&behavior, names) in &library.does {
            for name in &names.0 {
                by_word
                    .entry(last_part(name).to_owned())
                    .or_default()
                    .push((index, behavior));
            }
        }
    }
    Table {
        libraries,
        by_package,
        by_word,
    }
});

impl PartialEq for Library {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Library {}

impl std::hash::Hash for Library {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.package.hash(state);
    }
}

impl Library {
    /// The library that a module or a qualified name belongs to.
    pub fn of(qualified: &str) -> Option<&'static Self> {
        let package = qualified.split(['.', '(']).next()?;
        TABLE.libraries.get(*TABLE.by_package.get(package)?)
    }

    /// Stands for the code that the settings list.
    pub fn of_settings() -> &'static Self {
        &TABLE.libraries[TABLE.by_package["(settings)"]]
    }

    /// Stands for `get_type_hints`, `eval_str=True` and `eval`.
    pub fn of_python() -> &'static Self {
        &TABLE.libraries[TABLE.by_package["typing"]]
    }

    pub fn title(&self) -> &str {
        self.title.as_deref().unwrap_or(&self.package)
    }

    pub fn packages(&self) -> impl Iterator<Item = &str> {
        std::iter::once(&self.package)
            .chain(&self.aliases)
            .map(String::as_str)
    }

    pub fn has(&self, wanted: Trait) -> bool {
        self.traits.contains(&wanted)
    }

    /// Its names that have `behavior`.
    pub fn names(&self, behavior: Behavior) -> impl Iterator<Item = &str> {
        self.does
            .get(&behavior)
            .into_iter()
            .flat_map(|names| &names.0)
            .map(String::as_str)
    }

    /// Whether its `name` has `behavior`. A `*` in the table stands for any start.
    pub fn name_does(&self, name: &str, behavior: Behavior) -> bool {
        self.names(behavior)
            .any(|listed| match listed.strip_prefix('*') {
                Some(end) => name.ends_with(end),
                None => listed == name,
            })
    }

    /// Whether the table speaks for it, so that its source need not be followed.
    pub fn is_described(&self) -> bool {
        self.has(Trait::Described)
            || self
                .does
                .keys()
                .any(|behavior| Behavior::READERS.contains(behavior))
    }
}

impl Behavior {
    /// Those that evaluate annotations.
    pub const READERS: &[Self] = &[
        Self::Model,
        Self::Schema,
        Self::Hints,
        Self::Signature,
        Self::Parameters,
        Self::Return,
        Self::Checker,
    ];

    /// Whether `word` is a name like `get`, which `{route}` stands for.
    pub fn is_route(word: &str) -> bool {
        HTTP_METHODS.contains(&word)
    }

    /// Whether the qualified name has it. Calls on the way are marked: `typer.Typer().command`.
    pub fn is_of(self, qualified: &str) -> bool {
        LibraryName::of(qualified).is_some_and(|name| name.does(self))
    }

    /// Whether a name that ends in `word` has it, in any library.
    pub fn is_of_word(self, word: &str) -> bool {
        Self::of_word(word).any(|(_, behavior)| behavior == self)
    }

    /// What the names that end in `word` do, each with its library.
    pub fn of_word(word: &str) -> impl Iterator<Item = (&'static Library, Self)> + use<> {
        let entries = TABLE.by_word.get(word).into_iter().flatten();
        entries.map(|&(library, behavior)| (&TABLE.libraries[library], behavior))
    }

    /// The last part of each name that has it, with its library.
    pub fn words(self) -> impl Iterator<Item = (&'static Library, &'static str)> {
        let libraries = TABLE.libraries.iter();
        libraries.flat_map(move |library| {
            library
                .names(self)
                .map(move |name| (library, last_part(name)))
        })
    }
}

/// A qualified name as the table spells it.
pub struct LibraryName {
    pub library: &'static Library,
    pub name: String,
    /// Whether it is what a call of that name gives.
    pub is_result: bool,
}

impl LibraryName {
    pub fn of(qualified: &str) -> Option<Self> {
        let library = Library::of(qualified)?;
        let (head, methods) = qualified.split_once("()").unwrap_or((qualified, ""));
        Some(Self {
            library,
            name: [last_part(head), &methods.replace("()", "")].concat(),
            is_result: qualified.ends_with("()"),
        })
    }

    pub fn does(&self, behavior: Behavior) -> bool {
        self.library.name_does(&self.name, behavior)
    }

    /// The first of `behaviors` that it has.
    pub fn find(&self, behaviors: &[Behavior]) -> Option<Behavior> {
        behaviors
            .iter()
            .copied()
            .find(|behavior| self.does(*behavior))
    }
}

fn last_part(dotted: &str) -> &str {
    dotted.rsplit('.').next().unwrap_or(dotted)
}
