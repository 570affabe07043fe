//! The cases of an enum, a literal type or a union, ticked off as the arms of a statement take them.

use itertools::Itertools;
use linter_plugin::prelude::*;

/// How many missing cases a message names.
const MAX_NAMED: usize = 8;

pub(super) struct Cases<'db> {
    module: Module<'db>,
    pub(super) of: Type<'db>,
    /// Each is `None`, one literal, or all instances of a class.
    missing: Vec<Type<'db>>,
    /// Whether the arms go by these cases at all, rather than by some values of an open type.
    is_dispatch: bool,
}

/// How to test for a missing case, spelled for the place of a fix.
pub(super) enum Spelled {
    /// `None`, `True` or `False`.
    Singleton(String),
    Member(String),
    Value(String),
    Class(String),
}

impl<'db> Cases<'db> {
    /// The cases of `subject`, if all are known and there are several.
    pub(super) fn of(module: Module<'db>, subject: &Expr) -> Option<Self> {
        let of = module.type_of(subject);
        let cases: Option<Vec<_>> = of
            .alternatives()
            .iter()
            .map(|it| expand(module, it))
            .collect();
        let missing = cases?.concat();
        (missing.len() > 1).then(|| Self {
            module,
            is_dispatch: !missing.iter().any(is_open),
            of,
            missing,
        })
    }

    /// Ticks off what equals `value`. Gives `None` if that cannot be told.
    pub(super) fn take_value(&mut self, value: &Expr) -> Option<()> {
        let of = without_alias(self.module, self.module.type_of(value));
        if is_open(&of) {
            // A constant of an open type, such as a float, may still equal a literal case.
            return self
                .missing
                .iter()
                .all(|it| is_open(it) || it.is_none())
                .then_some(());
        }
        let raw = raw_value(&of);
        self.take(|case| {
            *case == of || (case.class() != of.class() && raw.is_some() && raw_value(case) == raw)
        });
        Some(())
    }

    /// Ticks off the instances of `class`. Gives `None` if they cannot be told.
    pub(super) fn take_class(&mut self, class: Class<'db>) -> Option<()> {
        let is_unclear = |it: &Type<'_>| it.class().is_some_and(Class::has_unknown_base);
        if self.missing.iter().any(is_unclear) {
            return None;
        }
        self.take(|case| match case.class() {
            // The annotation `float` lets an `int` in, which few mean to tell apart.
            Some(own) if own.is("builtins.int") && class.is("builtins.float") => is_open(case),
            Some(own) => own.is_subclass_of(class) || own.has_members_of(class),
            None => class.is("builtins.object") || class.is("types.NoneType"),
        });
        Some(())
    }

    pub(super) fn take(&mut self, is_taken: impl Fn(&Type<'db>) -> bool) {
        let before = self.missing.len();
        self.missing.retain(|it| !is_taken(it));
        self.is_dispatch |= self.missing.len() < before;
    }

    pub(super) fn are_all_taken(&self) -> bool {
        self.missing.is_empty()
    }

    /// The missing cases for a message, if there are any.
    pub(super) fn describe_missing(&self) -> Option<String> {
        let name = |it: &Type<'_>| match it.as_literal() {
            Some(literal) => format!("`{literal}`"),
            None => format!("`{it}`"),
        };
        let named = self.missing.iter().take(MAX_NAMED).map(name).join(", ");
        match self.missing.len() {
            count if count == 0 || !self.is_dispatch => None,
            count if count > MAX_NAMED => Some(format!("{named} and {} more", count - MAX_NAMED)),
            _ => Some(named),
        }
    }

    /// A fix that adds an arm for each missing case below the `last` one of `statement`.
    pub(super) fn add_arms(
        &self,
        context: &Context<'db>,
        statement: AnyNodeRef<'_>,
        last: TextRange,
        header: impl Fn(&mut Editor<'db>, Spelled) -> Option<String>,
    ) -> Option<Fix> {
        let mut editor = context.editor();
        let filler = if must_return(context, statement) {
            "raise NotImplementedError"
        } else {
            "pass"
        };
        let body = format!("{}{filler}", editor.indent_step());
        let mut lines = Vec::new();
        for case in &self.missing {
            let spelled = spell(&mut editor, case, statement.range())?;
            lines.extend([header(&mut editor, spelled)?, body.clone()]);
        }
        editor.insert_after(last, &lines.iter().map(String::as_str).collect_vec())?;
        // A statement inside the last arm may want to add its own at the same place, and must be first.
        editor.replace(last, context.text(last));
        Some(editor.unsafe_fix("Add the missing cases"))
    }
}

fn is_open(case: &Type<'_>) -> bool {
    !matches!(case.kind(), Kind::None | Kind::Literal(_))
}

fn expand<'db>(module: Module<'db>, of: &Type<'db>) -> Option<Vec<Type<'db>>> {
    let literal = |it| Type::new(module, Kind::Literal(it));
    Some(match of.kind() {
        Kind::Instance { class, .. } if class.is("builtins.bool") => {
            [true, false].map(Literal::Bool).map(literal).to_vec()
        }
        // Flags combine, so their members are not all their values.
        Kind::Instance { class, .. } if class.is_enum() && !class.inherits_from("enum.Flag") => {
            let members = class.enum_members().into_iter();
            let members =
                members.map(|it| literal(Literal::Enum(*class, it.binding.name().to_owned())));
            Some(members.collect_vec())
                .filter(|it| !it.is_empty())
                .unwrap_or_else(|| vec![of.clone()])
        }
        Kind::Literal(Literal::Enum(class, _)) if class.inherits_from("enum.Flag") => return None,
        Kind::Literal(Literal::Enum(..)) if without_alias(module, of.clone()) != *of => Vec::new(),
        Kind::None | Kind::Literal(_) | Kind::Instance { .. } | Kind::Tuple { .. } => {
            vec![of.clone()]
        }
        _ => return None,
    })
}

/// The member that a second name stands for. Inference misses `CRIMSON = RED` after `RED = auto()`.
fn without_alias<'db>(module: Module<'db>, of: Type<'db>) -> Type<'db> {
    let Some(Literal::Enum(class, name)) = of.as_literal() else {
        return of;
    };
    let bindings = class.body().bindings(name);
    let original = bindings
        .last()
        .and_then(|it| Some(it.value()?.as_name_expr()?.id.to_string()));
    match original.filter(|it| class.own_member(it).is_some()) {
        Some(original) => Type::new(module, Kind::Literal(Literal::Enum(*class, original))),
        None => of,
    }
}

/// The plain value that a literal equals: `1` for `True`, and for a member of an `IntEnum` its value.
fn raw_value<'db>(of: &Type<'db>) -> Option<Literal<'db>> {
    match of.as_literal()? {
        Literal::Bool(value) => Some(Literal::Int(i64::from(*value))),
        Literal::Enum(class, name) => {
            let member = class
                .enum_members()
                .into_iter()
                .find(|it| it.binding.name() == name)?;
            match member.value.as_literal() {
                _ if class.inherits_from("enum.StrEnum")
                    && member.value.is_instance_of("enum.auto") =>
                {
                    Some(Literal::Str(name.to_lowercase()))
                }
                value => value
                    .filter(|_| {
                        member
                            .value
                            .class()
                            .is_some_and(|it| class.is_subclass_of(it))
                    })
                    .cloned(),
            }
        }
        plain => Some(plain.clone()),
    }
}

fn spell<'db>(editor: &mut Editor<'db>, case: &Type<'db>, at: TextRange) -> Option<Spelled> {
    Some(match case.kind() {
        Kind::None => Spelled::Singleton(case.to_string()),
        Kind::Literal(literal @ Literal::Bool(_)) => Spelled::Singleton(literal.to_string()),
        Kind::Literal(Literal::Enum(class, name)) => {
            Spelled::Member(format!("{}.{name}", editor.class_name(*class, at)?))
        }
        Kind::Literal(literal) => Spelled::Value(literal.to_string()),
        _ => {
            let can_test = |it: &Class<'_>| {
                !it.is_typed_dict() && (!it.is_protocol() || it.is_runtime_checkable())
            };
            Spelled::Class(editor.class_name(case.class().filter(can_test)?, at)?)
        }
    })
}

/// Whether `statement` ends a function that may not return `None`.
fn must_return(context: &Context<'_>, statement: AnyNodeRef<'_>) -> bool {
    let module = context.module();
    let function = context.enclosing_function(statement);
    let ended = function.filter(|it| {
        it.body
            .last()
            .is_some_and(|it| it.range() == statement.range())
    });
    let returned = ended
        .and_then(|it| module.function(it))
        .filter(|it| !it.is_generator());
    returned
        .and_then(Function::declared_return_type)
        .is_some_and(|it| !Type::new(module, Kind::None).is_assignable_to(&it))
}
