//! The thread that asks the engine. It does one task at a time, on the documents that come with it.

mod actions;
mod config_error;
mod context;
mod diagnostics;
mod edits;
mod inputs;
mod messages;
mod root;
mod rule_pages;
mod withheld;
mod wording;

use std::collections::{BTreeMap, BTreeSet};
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{io, thread};

use crossbeam_channel::{Receiver, Sender};
use linter_config::{CONFIG_NAMES, Overrides};
use linter_engine::Rules;
use linter_source::source::WORKER_STACK_SIZE;
use lsp_server::ResponseError;
use serde_json::json;

pub(crate) use self::actions::subject_of;
use self::context::Context;
pub(crate) use self::messages::{Answer, Event, Order, Task, Work};
use self::root::{Root, Subject};
use self::rule_pages::RulePages;
use crate::capabilities::Capabilities;
use crate::client;
use crate::documents::Document;
use crate::settings::AllSettings;

struct Analysis {
    context: Context,
    folders: Vec<PathBuf>,
    settings: AllSettings,
    /// One for each workspace folder, and for each project outside them with an open document.
    roots: BTreeMap<PathBuf, Root>,
}

pub(crate) fn start(
    rules: Arc<Rules>,
    overrides: Overrides,
    client: Capabilities,
) -> io::Result<(Sender<Order>, Receiver<Event>)> {
    let (order_sender, orders) = crossbeam_channel::unbounded();
    let (event_sender, events) = crossbeam_channel::unbounded();
    let thread = thread::Builder::new().stack_size(WORKER_STACK_SIZE);
    thread.spawn(move || {
        let mut analysis = Analysis {
            context: Context {
                rules,
                overrides,
                client,
                pages: RulePages::default(),
                inputs: BTreeSet::new(),
                libraries: BTreeSet::new(),
                told: BTreeSet::new(),
                advised: BTreeSet::new(),
            },
            folders: Vec::new(),
            settings: AllSettings::default(),
            roots: BTreeMap::new(),
        };
        for order in orders {
            let known = analysis.context.inputs.len();
            let known_libraries = analysis.context.libraries.len();
            let done = analysis.obey_or_recover(order);
            let inputs = &analysis.context.inputs;
            let inputs = (inputs.len() > known).then(|| Event::Inputs(inputs.clone()));
            let libraries = &analysis.context.libraries;
            let libraries =
                (libraries.len() > known_libraries).then(|| Event::Libraries(libraries.clone()));
            let roots = analysis.roots.values_mut();
            let withheld = roots.filter_map(|root| root.take_news().then_some(Event::Withheld));
            if inputs
                .into_iter()
                .chain(libraries)
                .chain(withheld)
                .chain(done)
                .any(|it| event_sender.send(it).is_err())
            {
                break;
            }
        }
    })?;
    Ok((order_sender, events))
}

impl Analysis {
    fn obey_or_recover(&mut self, order: Order) -> Option<Event> {
        let is_task = matches!(order, Order::Run(_));
        ruff_db::panic::catch_unwind(AssertUnwindSafe(|| self.obey(order))).unwrap_or_else(
            |panic| {
                // They may be half changed, and are opened again when needed.
                self.roots.clear();
                let error = client::crash(panic);
                self.context.tell(log::Level::Error, error.message.clone());
                is_task.then_some(Event::Done(Some(Err(error))))
            },
        )
    }

    fn obey(&mut self, order: Order) -> Option<Event> {
        match order {
            Order::Configure(folders, settings) => {
                self.roots.retain(|folder, root| {
                    folders.contains(folder) && root.settings == *settings.of(folder)
                });
                (self.folders, self.settings) = (folders, *settings);
                self.open_folders();
            }
            Order::Reload => {
                self.roots.clear();
                self.open_folders();
            }
            Order::Refresh(paths) => self.roots.values_mut().for_each(|it| it.refresh(&paths)),
            Order::Run(task) => return Some(Event::Done(self.run(&task))),
        }
        None
    }

    /// Does not wait for a document, so that wrong settings are told at once.
    fn open_folders(&mut self) {
        self.context.told.clear();
        for folder in self.folders.clone() {
            self.open(folder);
        }
    }

    fn open(&mut self, folder: PathBuf) -> (&mut Root, &mut Context) {
        let root = self.roots.entry(folder).or_insert_with_key(|folder| {
            Root::open(folder, self.settings.of(folder), &mut self.context)
        });
        (root, &mut self.context)
    }

    fn run(&mut self, task: &Task) -> Option<Result<Answer, ResponseError>> {
        self.roots.retain(|folder, _| {
            let mut documents = task.documents.iter();
            self.folders.contains(folder) || documents.any(|it| it.path.starts_with(folder))
        });
        // Not every client watches files, or those outside its folders.
        let outdated = self.roots.extract_if(.., |_, root| root.is_outdated());
        if outdated.count() > 0 {
            self.context.told.clear();
        }
        let Some(document) = task.documents.get(&task.uri) else {
            return Some(task.work.without_document());
        };
        let (root, context) = self.open(self.folder_of(document));
        root.visit(document, task, context, |subject| task.work.on(subject))
    }

    /// The innermost workspace folder, or else where a user would run `linter check`.
    fn folder_of(&self, document: &Document) -> PathBuf {
        let path = &document.path;
        let parent = path.parent().unwrap_or(path);
        let is_project = |it: &&Path| CONFIG_NAMES.iter().any(|name| it.join(name).is_file());
        let folder = (path
            .ancestors()
            .find(|it| self.folders.iter().any(|folder| folder == it)))
        .or_else(|| parent.ancestors().find(is_project));
        folder.unwrap_or(parent).to_owned()
    }
}

impl Work {
    fn on(&self, subject: Subject<'_>) -> Result<Answer, ResponseError> {
        let mut visit = match (subject, self) {
            (Subject::Checked(visit), _) => visit,
            (Subject::Blocked(document, error), Self::Diagnose) => {
                return Ok(Answer::Diagnostics(error.diagnostics(document)));
            }
            _ => return self.without_document(),
        };
        Ok(match self {
            Self::Diagnose => Answer::Diagnostics(visit.diagnostics()?),
            Self::Actions(params) => Answer::Json(json!(visit.actions(params)?)),
            Self::Resolve(action) => Answer::Json(json!(visit.resolve(action)?)),
        })
    }

    fn without_document(&self) -> Result<Answer, ResponseError> {
        match self {
            Self::Diagnose => Ok(Answer::Diagnostics(BTreeMap::new())),
            Self::Actions(_) => Ok(Answer::Json(json!([]))),
            Self::Resolve(_) => Err(client::outdated()),
        }
    }
}
