//! Plays through the import of a module, to see in which order Python runs the others.

use linter_index::{ImportPath, ImportedModule, IndexedFile, Limit, View, query};
use linter_source::{Db, File};
use ruff_python_ast::name::Name;
use ruff_text_size::{Ranged, TextRange};
use rustc_hash::{FxHashMap, FxHashSet};

use super::change::{ImportChange, ImportedName};

/// Python's own recursion limit ends a chain of imports at about this depth.
static DEPTH: Limit = Limit {
    most: 200,
    of: "imports inside one another",
};

/// Something that runs once.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Unit {
    /// A module of the project.
    Own(File),
    /// A module of a library, whose imports are not followed.
    Outside(Name),
    /// A statement of the edited module.
    Statement(TextRange),
}

/// What one imported name does.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Step {
    /// Its range is set in the edited module only. Those of others would have to be parsed for it.
    pub(super) name: Option<ImportedName>,
    /// The position among its file's imports, unless it is in the edited body.
    pub(super) index: Option<usize>,
    /// From the outermost package in. What an earlier step has loaded may be left out.
    loads: Vec<Unit>,
    /// The module of the project that it binds or takes a name from, unless a failure is caught.
    needs: Option<File>,
}

/// An import of a module that has been started, and has not ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Reentry<'a> {
    pub(super) importer: File,
    pub(super) step: &'a Step,
    pub(super) module: File,
    /// The steps that the module has taken, and last the one that it is in.
    pub(super) progress: &'a [Step],
}

/// One import of the edited module, with its packages first.
pub(super) struct Playthrough<'a> {
    edited: IndexedFile<'a>,
    steps: &'a [Step],
    running: FxHashMap<File, &'a [Step]>,
    /// The position of each unit in the order in which they end.
    pub(super) ended: FxHashMap<Unit, usize>,
    pub(super) reentries: Vec<Reentry<'a>>,
}

impl<'a> Playthrough<'a> {
    /// `steps` are those of `edited`.
    pub(super) fn of(edited: IndexedFile<'a>, steps: &'a [Step]) -> Self {
        let mut this = Self {
            edited,
            steps,
            running: FxHashMap::default(),
            ended: FxHashMap::default(),
            reentries: Vec::new(),
        };
        let own = edited
            .name()
            .and_then(|name| ImportPath::absolute(name).resolve(edited, View::RunTime));
        let packages = own
            .filter(|own| own.file == Some(edited))
            .map(|own| units(&own));
        for unit in packages.iter().flatten().chain([&Unit::Own(edited.id())]) {
            this.load(unit);
        }
        this
    }

    fn load(&mut self, unit: &Unit) {
        if self.ended.contains_key(unit) {
            return;
        }
        if let Unit::Own(file) = *unit {
            if self.running.contains_key(&file)
                || !DEPTH.allows(self.running.len(), self.edited.path())
            {
                return;
            }
            self.run(file);
        }
        self.ended.insert(unit.clone(), self.ended.len());
    }

    fn run(&mut self, file: File) {
        let steps = if file == self.edited.id() {
            self.steps
        } else {
            steps(self.edited.db(), file)
        };
        for (position, step) in steps.iter().enumerate() {
            if !step.loads.is_empty() {
                self.running.insert(file, &steps[..=position]);
            }
            step.loads.iter().for_each(|unit| self.load(unit));
            if let Some(module) = step.needs.filter(|module| *module != file)
                && let Some(&progress) = self.running.get(&module)
            {
                self.reentries.push(Reentry {
                    importer: file,
                    step,
                    module,
                    progress,
                });
            }
        }
        self.running.remove(&file);
    }
}

impl Step {
    fn new(
        importer: IndexedFile<'_>,
        name: ImportedName,
        index: Option<usize>,
        is_tried: bool,
    ) -> Self {
        let loaded = name.loaded(importer);
        Self {
            loads: loaded.as_ref().map(units).unwrap_or_default(),
            needs: (loaded.and_then(|module| module.first_party()))
                .filter(|_| !is_tried)
                .map(IndexedFile::id),
            name: Some(name),
            index,
        }
    }

    /// Where it stands in `file`, whose step it is.
    pub(super) fn range(&self, file: IndexedFile<'_>) -> TextRange {
        match (
            self.index.and_then(|index| file.import(index)),
            &self.name,
            &self.loads[..],
        ) {
            (Some(import), ..) => import.range(),
            (_, Some(name), _) => name.range,
            (.., [Unit::Statement(range)]) => *range,
            _ => TextRange::default(),
        }
    }
}

/// The steps of `file` if its changed body has `imports`, with one for each of `statements`.
pub(super) fn edited_steps(
    file: IndexedFile<'_>,
    change: &ImportChange,
    imports: &[ImportedName],
    statements: &[TextRange],
) -> Vec<Step> {
    let is_in_body = |step: &&Step| {
        let range = step.range(file);
        change.before.iter().any(|import| import.range == range)
    };
    let (inside, outside): (Vec<_>, Vec<_>) =
        steps(file.db(), file.id()).iter().partition(is_in_body);
    let is_tried =
        (inside.iter().filter_map(|step| file.import(step.index?))).any(|it| it.branch.is_tried);
    let imports = imports.iter().filter(|_| change.runs_on_import);
    let statements = statements.iter().map(|range| Step {
        name: None,
        index: None,
        loads: vec![Unit::Statement(*range)],
        needs: None,
    });
    let mut all: Vec<_> = (imports.map(|name| Step::new(file, name.clone(), None, is_tried)))
        .chain(outside.into_iter().filter_map(|step| {
            Some(Step::new(
                file,
                step.name.clone()?,
                step.index,
                file.import(step.index?)?.branch.is_tried,
            ))
        }))
        .chain(statements)
        .collect();
    all.sort_by_key(|step| step.range(file).start());
    all
}

fn units(module: &ImportedModule<'_>) -> Vec<Unit> {
    let own = module
        .with_packages()
        .filter_map(|package| package.first_party());
    let mut units: Vec<_> = own.map(|file| Unit::Own(file.id())).collect();
    units.reverse();
    if units.is_empty() && !module.is_standard {
        units.push(Unit::Outside(Name::new(module.name.as_str())));
    }
    units
}

query!(
    pub(super) fn steps(db: &dyn Db, file: File) -> Vec<Step> {
        let file = IndexedFile::new(db, file);
        let imports = file
            .imports()
            .filter(|import| import.runs_on_import() && !file.is_stub());
        let mut loaded = FxHashSet::default();
        let steps = imports.map(|import| {
            let mut name = ImportedName {
                module: import.module.clone(),
                member: import.member.clone(),
                alias: None,
                range: TextRange::default(),
            };
            name.alias = Some(import.bound.clone()).filter(|bound| bound != name.bound());
            let mut step = Step::new(file, name, Some(import.index), import.branch.is_tried);
            step.loads.retain(|unit| loaded.insert(unit.clone()));
            step
        });
        steps.collect()
    }
);
