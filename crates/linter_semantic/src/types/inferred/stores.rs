//! The assignments to an attribute from outside its class or module: `job.state = 1`.

use linter_index::syntax::last_name;
use linter_index::{Form, IndexedFile, Limit, Role, Uses};
use ruff_python_ast::{AnyNodeRef, Expr, HasNodeIndex};
use ruff_text_size::Ranged;

use crate::module::Module;
use crate::names::{Binding, Syntax};
use crate::types::class::Class;
use crate::types::tree::{Kind, Type};

/// Each is parsed. Those that name the class come first, and the others seldom mean it.
static FILES: Limit = Limit {
    most: 16,
    of: "files that are read for assignments to an attribute",
};

/// `job.state = 1` and `setattr(job, "state", 1)`
const STORES: Uses = (Uses::roles(&[Role::Stored]).only(Form::Attribute))
    .or(Uses::roles(&[Role::Value]).only(Form::String));

pub(super) struct Store<'db> {
    pub(super) module: Module<'db>,
    /// There is none for unpacking, a loop and their like.
    pub(super) value: Option<Syntax<Expr>>,
}

impl<'db> Class<'db> {
    /// Assignments through `self` are bindings, and are not among them.
    pub(super) fn stores(self, name: &str) -> Vec<Store<'db>> {
        self.stores_near(self.module(), name)
    }

    /// Those in the files that can reach `home`, which may be another than the class's own module.
    pub(super) fn stores_near(self, home: Module<'db>, name: &str) -> Vec<Store<'db>> {
        stores(home, self.name(), name, |owner, names_it| {
            owner.alternatives().iter().any(|owner| {
                let class = match owner.kind() {
                    Kind::Unknown => return names_it,
                    Kind::ClassObject { instance, .. } => instance.class(),
                    _ => owner.class(),
                };
                class.is_some_and(|it| it.is_subclass_of(self) || self.is_subclass_of(it))
            })
        })
    }
}

impl<'db> Binding<'db> {
    /// For a global: `settings.DEBUG = True`.
    pub(super) fn stores_from_outside(self) -> Vec<Store<'db>> {
        let home = self.module().name().unwrap_or_default();
        let word = home.rsplit('.').next().unwrap_or(home);
        stores(
            self.module(),
            word,
            self.name(),
            |owner, _| matches!(owner.kind(), Kind::Module(name) if name == home),
        )
    }
}

/// `is_meant` gets the type of what is assigned to, and whether its file mentions `owner_name`.
fn stores<'db>(
    home: Module<'db>,
    owner_name: &str,
    name: &str,
    is_meant: impl Fn(&Type<'db>, bool) -> bool,
) -> Vec<Store<'db>> {
    if !home.is_first_party() {
        return Vec::new();
    }
    let own = home.indexed();
    let names_it = |file: &IndexedFile<'db>| *file == own || file.mentions(owner_name);
    let (near, mut far): (Vec<_>, Vec<_>) = own.neighbours_using(name, STORES).partition(names_it);
    far.retain(|file| file.uses_of(name).meets(STORES.only(Form::Attribute)));
    FILES.allows(near.len() + far.len(), name);
    let mut found = Vec::new();
    for file in near.iter().chain(&far).take(FILES.most) {
        let (module, code) = (Module::new(home.db(), file.id()), file.code());
        for occurrence in file.occurrences(name, STORES) {
            let Some((owner, value)) = assignment(&code.covering(*file, occurrence.range)) else {
                continue;
            };
            let is_receiver = occurrence.form == Form::Attribute
                && (owner.as_name_expr().and_then(|it| module.only_binding(it)))
                    .is_some_and(Binding::is_receiver);
            if !is_receiver && is_meant(&module.checked_type_of(owner), near.contains(file)) {
                let value = value.map(|it| Syntax::at(module.tree(), it.node_index().load()));
                found.push(Store { module, value });
            }
        }
    }
    found
}

/// The owner and the value of the assignment around an attribute's name.
fn assignment<'a>(around: &[AnyNodeRef<'a>]) -> Option<(&'a Expr, Option<&'a Expr>)> {
    match *around {
        [_, AnyNodeRef::ExprAttribute(target), parent, ..] => {
            let value = match parent {
                AnyNodeRef::StmtAssign(it) => Some(&*it.value),
                AnyNodeRef::StmtAnnAssign(it) => it.value.as_deref(),
                AnyNodeRef::StmtAugAssign(_) => return None,
                _ => None,
            };
            Some((&target.value, value))
        }
        [_, string, _, AnyNodeRef::ExprCall(call), ..] => match &*call.arguments.args {
            [owner, name, value] if name.range() == string.range() => {
                let callee = last_name(&call.func);
                matches!(callee, Some("setattr" | "__setattr__")).then_some((owner, Some(value)))
            }
            _ => None,
        },
        _ => None,
    }
}
