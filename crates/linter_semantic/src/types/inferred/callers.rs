//! Where a function is called, and where it is passed on.

use linter_index::syntax::callee_name;
use linter_index::{Form, IndexedFile, Limit, READS, Recorded};
use linter_source::{Db, File};
use ruff_python_ast::{self as ast, AnyNodeRef, Expr, ExprRef, HasNodeIndex, NodeIndex};
use ruff_text_size::{Ranged, TextRange};
use ty_python_core::definition::Definition;

use crate::module::Module;
use crate::names::{Binding, Syntax};
use crate::types::class::Class;
use crate::types::function::Function;
use crate::types::tree::Kind;

/// Each is parsed, and has some of its functions inferred.
static FILES: Limit = Limit {
    most: 16,
    of: "files that are read for the calls of a function",
};

/// Each can cost the inference of another scope, and more of them add little.
static MENTIONS: Limit = Limit {
    most: 48,
    of: "mentions of a function's name that are read for its calls",
};

/// What the project does with a function, or with a class's constructor.
pub struct Uses<'db> {
    /// Its calls.
    pub calls: Vec<CallSite<'db>>,
    /// The calls that it is an argument of, each with its place there.
    pub handovers: Vec<(CallSite<'db>, TextRange)>,
    /// Whether the files that were searched reach it in no way but `calls`.
    pub is_complete: bool,
}

/// A call, in any module.
pub struct CallSite<'db> {
    /// The module that its expressions belong to.
    pub module: Module<'db>,
    /// Its syntax.
    pub call: Syntax<ast::ExprCall>,
    /// How many parameters are filled before its arguments: one for `self`.
    receivers: usize,
}

impl CallSite<'_> {
    /// Whether it has `*` or `**`, and so may pass anything for any parameter.
    pub fn unpacks(&self) -> bool {
        let arguments = &self.call.arguments;
        arguments.args.iter().any(Expr::is_starred_expr)
            || arguments
                .keywords
                .iter()
                .any(|keyword| keyword.arg.is_none())
    }

    /// Whether it stands in a `try` with handlers, or in `with raises(...)`.
    pub(super) fn expects_failure(&self) -> bool {
        let expects = |item: &ast::WithItem| {
            let name = callee_name(&item.context_expr).unwrap_or_default();
            matches!(name, "raises" | "suppress") || name.starts_with("assertRaises")
        };
        let paths = self.module.paths();
        let around = paths.ancestors(self.call.range()).into_iter();
        around
            .take_while(|it| !it.is_stmt_function_def())
            .any(|node| match node {
                AnyNodeRef::StmtTry(it) => !it.handlers.is_empty(),
                AnyNodeRef::StmtWith(it) => it.items.iter().any(expects),
                _ => false,
            })
    }

    /// What it passes for the parameter `name` of `function`.
    pub fn argument(&self, function: Function<'_>, name: &str) -> Option<&Expr> {
        let position = function.header().parameters.index(name);
        let position = position.map_or(Some(usize::MAX), |it| it.checked_sub(self.receivers))?;
        self.call.arguments.find_argument_value(name, position)
    }
}

impl<'db> Function<'db> {
    /// Its uses in the project. For `__init__`, they include the calls of its class.
    pub fn uses(self) -> Uses<'db> {
        self.binding().uses(true)
    }

    /// Like [`Self::uses`], without a search of other files.
    pub fn uses_in_module(self) -> Uses<'db> {
        self.binding().uses(false)
    }
}

impl<'db> Class<'db> {
    /// Its uses in the project, without those of its subclasses.
    pub fn uses(self) -> Uses<'db> {
        self.binding().uses(true)
    }
}

impl<'db> Binding<'db> {
    /// Those of a function or class: in its own module, or `everywhere`.
    pub(super) fn uses(self, everywhere: bool) -> Uses<'db> {
        let db = self.module().db();
        let found = found(db, self.definition, everywhere).replay();
        let site = |place: &Place| {
            let module = Module::new(db, place.file);
            // The search has read the function around it.
            let call = Syntax::at(module.tree(), place.call);
            CallSite {
                module,
                call,
                receivers: place.receivers,
            }
        };
        Uses {
            calls: found.calls.iter().map(site).collect(),
            handovers: (found.handovers.iter())
                .map(|(place, range)| (site(place), *range))
                .collect(),
            is_complete: found.is_complete,
        }
    }
}

#[derive(Default, PartialEq)]
struct Found {
    calls: Vec<Place>,
    handovers: Vec<(Place, TextRange)>,
    is_complete: bool,
}

#[derive(PartialEq)]
struct Place {
    file: File,
    call: NodeIndex,
    receivers: usize,
}

#[salsa::tracked(returns(ref))]
fn found<'db>(db: &'db dyn Db, subject: Definition<'db>, everywhere: bool) -> Recorded<Found> {
    Recorded::of(|| {
        let subject = Binding::new(db, subject);
        let constructed = (subject.as_function())
            .filter(|function| function.name() == "__init__")
            .and_then(Function::class);
        let callee = constructed.map_or(subject, |class| class.binding());
        let mut search = Search {
            callee,
            mentions: 0,
            found: Found::default(),
        };
        // A subclass calls a constructor too, and Python itself any special method.
        search.found.is_complete = callee.as_function().is_some() && !callee.name().ends_with("__");
        for (file, word) in search.files(everywhere) {
            search.read(file, word);
        }
        search.found
    })
}

struct Search<'db> {
    callee: Binding<'db>,
    mentions: usize,
    found: Found,
}

impl<'db> Search<'db> {
    /// Each with the word that it uses, the callee's own file first.
    fn files(&mut self, everywhere: bool) -> Vec<(IndexedFile<'db>, &'db str)> {
        let (own, name) = (self.callee.module().indexed(), self.callee.name());
        let scope = self.callee.scope().kind();
        let mut files = vec![(own, name)];
        if everywhere && scope.is_class() {
            let users = own.neighbours_using(name, READS.without(READS.only(Form::Name)));
            files.extend(users.filter(|file| *file != own).map(|file| (file, name)));
            // Of a common name, the files that know the class are the likeliest to mean it.
            let class = self.callee.scope().owner().map_or("", Binding::name);
            files[1..].sort_by_cached_key(|(file, _)| !file.mentions(class));
        } else if everywhere && scope.is_module() {
            let users = own
                .definition_at(self.callee.range())
                .map(|it| it.users(|_| READS));
            files.extend(users.into_iter().flatten().filter(|it| *it != (own, name)));
        }
        self.found.is_complete &= FILES.allows(files.len(), name);
        files.truncate(FILES.most);
        files
    }

    fn read(&mut self, file: IndexedFile<'db>, word: &str) {
        let occurrences = file.occurrences(word, READS);
        if occurrences.is_empty() {
            return;
        }
        let (module, code) = (Module::new(file.db(), file.id()), file.code());
        for occurrence in occurrences {
            self.mentions += 1;
            if !MENTIONS.allows(self.mentions, word) {
                self.found.is_complete = false;
                return;
            }
            match code.covering(file, occurrence.range).as_slice() {
                [AnyNodeRef::ExprName(name), around @ ..] => {
                    self.add(module, (*name).into(), around)
                }
                [_, AnyNodeRef::ExprAttribute(it), around @ ..] => {
                    self.add(module, (*it).into(), around)
                }
                // `getattr(job, "run")`
                _ => self.found.is_complete = false,
            }
        }
    }

    fn add(&mut self, module: Module<'db>, mention: ExprRef<'_>, around: &[AnyNodeRef<'_>]) {
        let meant = module.checked_type_of(mention);
        let receivers = match meant.kind() {
            Kind::Function { function, bound } if function.binding() == self.callee => {
                usize::from(*bound)
            }
            _ if meant
                .as_class_object()
                .is_some_and(|it| it.binding() == self.callee) =>
            {
                1
            }
            _ => {
                let may_be_it = meant.has_gap() || meant.members().len() > 1;
                self.found.is_complete &= !may_be_it;
                return;
            }
        };
        let place = |call: &ast::ExprCall| Place {
            file: module.file(),
            call: call.node_index().load(),
            receivers,
        };
        match *around {
            [AnyNodeRef::ExprCall(call), ..] => return self.found.calls.push(place(call)),
            [AnyNodeRef::Arguments(_), AnyNodeRef::ExprCall(call), ..]
            | [AnyNodeRef::Keyword(_), _, AnyNodeRef::ExprCall(call), ..] => {
                self.found.handovers.push((place(call), mention.range()));
            }
            _ => {}
        }
        self.found.is_complete = false;
    }
}
