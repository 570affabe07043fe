//! The answers that many places share, each worked out once.

use itertools::Itertools;
use linter_index::{Conclusion, Recorded};
use linter_source::Db;
use linter_source::source::digest;
use ruff_python_ast::name::Name;
use ty_python_core::definition::Definition;

use super::state::{DEPTH, Inference, Witness};
use crate::mode::{Basis, Mode, Purpose};
use crate::module::Module;
use crate::names::{Binding, Scope};
use crate::types::class::Class;
use crate::types::stored::StoredType;
use crate::types::tree::{Kind, Literal, Type};

/// What is asked about a definition.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Question {
    /// What this function returns.
    Result,
    /// What this parameter gets.
    Parameter,
    /// What the instances of this class hold under a name.
    Attribute(Name),
    /// The type of this global variable.
    Global,
}

impl Inference {
    pub(super) fn ask<'db>(&self, subject: Binding<'db>, question: Question) -> Option<Type<'db>> {
        let (module, depth) = (subject.module(), self.depth + 1);
        if !DEPTH.allows(depth, module.path()) {
            return None;
        }
        // What a function returns to one caller says nothing about another.
        let is_shared = matches!(question, Question::Result | Question::Global);
        let basis = if is_shared {
            Basis::Inferred
        } else {
            self.mode.basis
        };
        let purpose = match self.mode.purpose {
            Purpose::Guarding if is_shared => Purpose::Screening,
            purpose => purpose,
        };
        let call = self
            .mode
            .call
            .filter(|_| question == Question::Parameter && self.depth == 0);
        let mode = Mode {
            basis,
            purpose,
            call,
        };
        let Answer { stored, witnesses } =
            answer(module.db(), subject.definition, (question, mode, depth));
        let witnesses = witnesses.replay();
        let found = stored.as_ref()?.load(module)?;
        self.witnesses.borrow_mut().extend_from_slice(witnesses);
        Some(found)
    }
}

#[derive(PartialEq, salsa::SalsaValue)]
struct Answer<'db> {
    stored: Option<StoredType<'db>>,
    witnesses: Recorded<Vec<Witness>>,
}

/// The depth is part of the key, so that no answer depends on itself, or on who asked first.
#[salsa::tracked(returns(ref))]
fn answer<'db>(
    db: &'db dyn Db,
    subject: Definition<'db>,
    key: (Question, Mode, usize),
) -> Answer<'db> {
    let ((question, mode, depth), subject) = (key, Binding::new(db, subject));
    let (mut stored, mut text) = (None, String::new());
    let witnesses = Recorded::of(|| {
        let inference = Inference::new(mode, depth);
        let found = match &question {
            Question::Result => subject.as_function().and_then(|it| inference.result_of(it)),
            Question::Parameter => inference.parameter(subject),
            Question::Attribute(name) => {
                (subject.as_class()).and_then(|class| inference.assigned_attribute(class, name))
            }
            Question::Global => inference.global(subject),
        };
        let witnesses = inference.witnesses.into_inner();
        if let Some(found) = found.map(|found| found.without_variables().blurred()) {
            stored = StoredType::new(&found);
            found.identify(&mut text);
            text.extend(
                witnesses
                    .iter()
                    .flat_map(|it| [it.parameter.as_str(), &it.passed]),
            );
        }
        witnesses
    });
    let witnesses = match spelled(subject, &question, mode, depth) {
        Some(question) => witnesses.concluded(Conclusion {
            file: subject.module().file(),
            question,
            answer: digest(text.as_bytes()),
        }),
        None => witnesses,
    };
    Answer { stored, witnesses }
}

const BASES: [Basis; 2] = [Basis::Inferred, Basis::Callers];
const PURPOSES: [Purpose; 3] = [Purpose::Screening, Purpose::Reporting, Purpose::Guarding];

/// `0 0 1 Order.total () 0`: the mode, the depth, the subject, the question, and which of the
/// subject's namesakes it is. What lies in a function has no such name.
fn spelled(subject: Binding<'_>, question: &Question, mode: Mode, depth: usize) -> Option<String> {
    let asked = match question {
        Question::Result => "()",
        Question::Global => "=",
        Question::Attribute(name) => name,
        Question::Parameter => return None,
    };
    let owners = subject.scope().ancestors().filter_map(Scope::owner);
    let owners: Vec<_> = owners
        .map(|it| Some(it.as_class()?.name()))
        .collect::<Option<_>>()?;
    let path = owners.into_iter().rev().chain([subject.name()]).join(".");
    let number = subject
        .module()
        .namesakes(&path)
        .iter()
        .position(|it| *it == subject)?;
    let basis = BASES.iter().position(|it| *it == mode.basis)?;
    let purpose = PURPOSES.iter().position(|it| *it == mode.purpose)?;
    Some(format!("{basis} {purpose} {depth} {path} {asked} {number}"))
}

impl<'db> Module<'db> {
    /// Asks the question of a [`Conclusion`] about this module, which records a new one.
    #[doc(hidden)]
    pub fn ask_again(self, question: &str) -> Option<()> {
        let (basis, purpose, depth, path, asked, number) = question.split(' ').collect_tuple()?;
        let parse = |text: &str| text.parse::<usize>().ok();
        let mode = Mode {
            basis: *BASES.get(parse(basis)?)?,
            purpose: *PURPOSES.get(parse(purpose)?)?,
            call: None,
        };
        let question = match asked {
            "()" => Question::Result,
            "=" => Question::Global,
            name => Question::Attribute(Name::new(name)),
        };
        let subject = *self.namesakes(path).get(parse(number)?)?;
        let found = answer(
            self.db(),
            subject.definition,
            (question, mode, parse(depth)?),
        );
        found.witnesses.replay();
        Some(())
    }

    /// The bindings of `Order.total`.
    fn namesakes(self, path: &str) -> Vec<Binding<'db>> {
        let mut scopes = vec![self.global_scope()];
        let mut found = Vec::new();
        for name in path.split('.') {
            found = scopes
                .iter()
                .flat_map(|scope| scope.bindings(name))
                .collect();
            scopes = found
                .iter()
                .filter_map(|it| Some(it.as_class()?.body()))
                .collect();
        }
        found
    }
}

impl Type<'_> {
    /// Adds to `text` what tells it from other types, in any run.
    fn identify(&self, text: &mut String) {
        let definition = match self.kind() {
            Kind::Function { function, .. } => Some(function.binding()),
            Kind::NewType { binding, .. } => Some(*binding),
            Kind::Union(_) | Kind::Tuple { .. } => None,
            _ => self.class().map(Class::binding),
        };
        text.extend(definition.map(Binding::qualified_name));
        match self.parts() {
            [] => *text += &self.to_string(),
            _ => *text += &format!("{:?}", std::mem::discriminant(self.kind())),
        }
        text.push(match self.kind() {
            Kind::Tuple { variable: true, .. } | Kind::ClassObject { exact: true, .. } => '<',
            _ => '[',
        });
        self.parts().iter().for_each(|part| part.identify(text));
        text.push(']');
    }

    /// Without the literals that narrowing has no use for, so that an edited message or number is
    /// no other answer.
    fn blurred(&self) -> Self {
        match self.kind() {
            Kind::Literal(Literal::Int(_) | Literal::Str(_) | Literal::Bytes(_))
                if !self.is_always_false() =>
            {
                self.widened()
            }
            Kind::Union(_) | Kind::Tuple { .. } => self.map_parts(Self::blurred),
            _ => self.clone(),
        }
    }

    /// With each type variable replaced by its bound, as it means nothing outside its function.
    fn without_variables(&self) -> Self {
        match self.kind() {
            Kind::Variable { bound, .. } => bound.without_variables(),
            _ if self.parts().is_empty() => self.clone(),
            _ => self.map_parts(Self::without_variables),
        }
    }
}
