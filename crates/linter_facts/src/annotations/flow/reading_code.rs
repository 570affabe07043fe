//! Which code may read the annotations of what it is given, told from summaries alone.
//!
//! Instances and their attributes are passed everywhere. They are followed only into such code.

use itertools::Itertools;
use linter_index::libraries::{Behavior, Library};
use linter_index::{
    Cluster, Definition, DefinitionId, Form, IndexedFile, Limit, READS, Role, Uses, query,
};
use linter_source::{Db, File, Unbilled};
use rustc_hash::{FxHashMap, FxHashSet};

/// What gives annotations to its caller.
pub(super) const SOURCES: &[Behavior] = &[
    Behavior::TypeHints,
    Behavior::Annotations,
    Behavior::Fields,
    Behavior::InspectsSignature,
    Behavior::RawMappingAttribute,
    Behavior::RawFieldsAttribute,
    Behavior::FieldsAttribute,
];

/// What evaluates the annotations of its argument. A base or a decorator is seen at the definition.
const EVALUATORS: &[Behavior] = &[
    Behavior::Schema,
    Behavior::Hints,
    Behavior::Signature,
    Behavior::Parameters,
    Behavior::KeySets,
];

/// Most code reads a signature or a model's fields for names and defaults. Only code that also uses
/// one of these attributes reads annotations.
const ANNOTATION_ATTRIBUTES: &[&str] = &[
    "annotation",
    "annotations",
    "return_annotation",
    "outer_type_",
];

/// A more distant caller usually passes on a value of its own, and not its argument.
static MODULES: Limit = Limit {
    most: 2,
    of: "modules between a reader of annotations and its callers",
};
/// Through longer chains, most functions of a module would count as readers.
static CALLS: Limit = Limit {
    most: 3,
    of: "calls in one module that lead to a reader of annotations",
};

const IMPORTED: Uses = Uses::roles(&[Role::Imported]);

#[derive(Debug, Default, PartialEq, Eq)]
struct ReadingCode {
    /// The names of functions, methods and classes that lead to reading.
    names: FxHashSet<String>,
    /// The methods among them, by name.
    methods: FxHashMap<String, Vec<DefinitionId>>,
    /// The files that read, or use a function that does, each with the words by which it does so.
    files: FxHashMap<File, Vec<String>>,
    /// The files that read themselves.
    direct: FxHashSet<File>,
}

/// Whether a callee in `file` that ends in `name` may read annotations, or hand its argument back.
pub(super) fn may_take(file: IndexedFile<'_>, name: &str) -> bool {
    Behavior::of_word(name).next().is_some()
        || matches!(name, "type" | "getattr" | "map")
        || leads_to_reading(file, name)
}

/// Whether `name`, in `file`, may be the project's code that leads to reading.
pub(super) fn leads_to_reading(file: IndexedFile<'_>, name: &str) -> bool {
    around(file).names.contains(name)
}

/// The project's methods called `name` that lead to reading.
pub(super) fn reading_methods<'db>(file: IndexedFile<'db>, name: &str) -> &'db [DefinitionId] {
    around(file).methods.get(name).map_or(&[], Vec::as_slice)
}

/// Whether `file` reads annotations, or uses a function that does.
pub(super) fn may_read(file: IndexedFile<'_>) -> bool {
    around(file).files.contains_key(&file.id())
}

/// Whether `file` reads annotations itself.
pub(super) fn reads(file: IndexedFile<'_>) -> bool {
    around(file).direct.contains(&file.id())
}

/// Whether a file that may read annotations has the name of `subject`.
pub(crate) fn is_near_reader(subject: Definition<'_>) -> bool {
    may_read(subject.file)
        || subject
            .file
            .neighbours_using(subject.name(), Uses::ANY)
            .any(may_read)
}

/// Whether the name of `subject` is passed on in a function that uses reading code.
pub(crate) fn is_handed_to_reader(subject: Definition<'_>) -> bool {
    let passed = READS.without(Uses::roles(&[Role::Annotation, Role::Base, Role::Tested]));
    let (code, name) = (around(subject.file), subject.name());
    let passes_it = |file: IndexedFile<'_>| {
        let mut words = code.files.get(&file.id()).into_iter().flatten();
        words.any(|word| file.uses_together((word, READS), (name, passed)))
    };
    (subject.is_local() && may_read(subject.file))
        || subject.file.neighbours_using(name, passed).any(passes_it)
}

fn around(file: IndexedFile<'_>) -> &ReadingCode {
    reading_code(file.db(), file.cluster())
}

/// The files that use a name with one of `behaviors`, each with the word.
pub(super) fn files_using<'db>(
    db: &'db dyn Db,
    cluster: Cluster,
    behaviors: &[Behavior],
) -> Vec<(IndexedFile<'db>, &'static str, Behavior)> {
    let mut found = Vec::new();
    for &behavior in behaviors {
        for (library, word) in behavior.words().unique() {
            // `fields` or `run` may be anything, unless the file imports the library.
            let is_distinctive = word.starts_with("__") || word.trim_matches('_').contains('_');
            let files = if is_distinctive && !word.starts_with("from_") {
                cluster.files_using(db, word, Uses::ANY).collect_vec()
            } else {
                importers(db, cluster, library)
                    .filter(|file| file.mentions(word))
                    .collect()
            };
            found.extend(files.into_iter().map(|file| (file, word, behavior)));
        }
    }
    found
}

fn importers<'db>(
    db: &'db dyn Db,
    cluster: Cluster,
    library: &'static Library,
) -> impl Iterator<Item = IndexedFile<'db>> {
    library.packages().flat_map(move |package| {
        let imports_it = move |file: &IndexedFile<'_>| {
            let mut absolute = file.imports().filter(|import| import.module.level == 0);
            absolute.any(|import| import.module.name.split('.').next() == Some(package))
        };
        cluster
            .files_using(db, package, IMPORTED)
            .filter(imports_it)
    })
}

/// The files that read annotations themselves, each with a word by which it does.
fn direct_readers(db: &dyn Db, cluster: Cluster) -> Vec<(IndexedFile<'_>, String)> {
    let is_reading = |&(file, word, behavior): &(IndexedFile<'_>, &str, Behavior)| match behavior {
        Behavior::InspectsSignature | Behavior::FieldsAttribute => (ANNOTATION_ATTRIBUTES.iter())
            .any(|attribute| file.uses_of(attribute).meets(READS.only(Form::Attribute))),
        _ => !Behavior::is_route(word),
    };
    let known = files_using(db, cluster, &[SOURCES, EVALUATORS].concat()).into_iter();
    let known = known.filter(is_reading).map(|(file, word, _)| (file, word));
    let settings = &db.project().runtime_evaluated;
    let listed = settings.decorators.iter().chain(&settings.functions);
    let listed = listed.filter_map(|name| name.rsplit('.').next());
    let listed = listed.flat_map(|word| {
        cluster
            .files_using(db, word, Uses::ANY)
            .map(move |file| (file, word))
    });
    known
        .chain(listed)
        .map(|(file, word)| (file, word.to_owned()))
        .collect()
}

query!(
    fn reading_code(db: &dyn Db, cluster: Cluster) -> ReadingCode {
        let _unbilled = Unbilled::start();
        let mut code = ReadingCode::default();
        let mut level = direct_readers(db, cluster);
        code.direct.extend(level.iter().map(|(file, _)| file.id()));
        for distance in 0.. {
            let mut next = Vec::new();
            for (file, word) in level {
                let renames = file
                    .imports()
                    .filter(|import| import.member.as_deref() == Some(&word));
                let renames = renames.map(|import| import.bound.to_string()).collect_vec();
                let known = code.files.entry(file.id()).or_default();
                let words = renames.into_iter().chain([word]).unique();
                let words = words.filter(|word| !known.contains(word)).collect_vec();
                known.extend(words.iter().cloned());
                code.names.extend(words.iter().cloned());
                if words.is_empty() || !MODULES.allows(distance + 1, file.path()) {
                    continue;
                }
                for caller in callers(file, words) {
                    code.names.insert(caller.name().to_owned());
                    if caller.is_function() && caller.class().is_some() {
                        let named = code.methods.entry(caller.name().to_owned());
                        named.or_default().push(caller.id());
                    }
                    if caller.is_function() && caller.parent().is_none() {
                        let users = caller.users(|_| READS).into_iter();
                        let others = users.filter(|(user, _)| *user != file);
                        next.extend(others.map(|(user, word)| (user, word.to_owned())));
                    }
                }
            }
            if next.is_empty() {
                break;
            }
            level = next;
        }
        code
    }
);

/// The functions of `file` that use one of `words`, or the name of another that does, and their
/// classes.
fn callers(file: IndexedFile<'_>, mut words: Vec<String>) -> Vec<Definition<'_>> {
    let mut found: Vec<Definition> = Vec::new();
    for calls in 1.. {
        if words.is_empty() || !CALLS.allows(calls, file.path()) {
            break;
        }
        let functions = words
            .iter()
            .flat_map(|word| file.functions_using(word, READS));
        let with_classes = functions
            .flat_map(|function| [Some(function), function.class()])
            .flatten();
        let new = with_classes
            .unique_by(|caller| caller.id())
            .filter(|caller| !found.contains(caller))
            .collect_vec();
        let names = new.iter().map(|definition| definition.name());
        words = names
            .filter(|name| !name.starts_with("__"))
            .map(str::to_owned)
            .collect();
        found.extend(new);
    }
    found
}
