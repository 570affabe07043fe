//! Which formats the values of a type refuse.

use linter_plugin::prelude::*;

/// Standard classes that are no numbers, and have no `__format__`. Stubs may leave that method out.
const PLAIN: &[&str] = &[
    "builtins.BaseException",
    "builtins.bytearray",
    "builtins.bytes",
    "builtins.dict",
    "builtins.frozenset",
    "builtins.list",
    "builtins.set",
    "builtins.tuple",
    "datetime.timedelta",
    "pathlib.PurePath",
    "types.CoroutineType",
    "uuid.UUID",
];

/// A spec of `format`, as far as the builtin types differ on it.
pub(super) struct Spec {
    /// The final letter.
    kind: Option<char>,
    /// Whether it has a sign, `#`, `=` or a separator of thousands.
    is_numeric: bool,
    has_precision: bool,
}

impl Spec {
    pub(super) fn parse(text: &str) -> Option<Self> {
        // A nested field at the end may hold the final letter, or all of the spec.
        if text.is_empty() || (text.starts_with('{') && text.ends_with('}')) {
            return None;
        }
        let mut depth = 0;
        let written = text.chars().filter(|&character| {
            depth += i32::from(character == '{') - i32::from(character == '}');
            depth == 0
        });
        let characters: Vec<char> = written.collect();
        let (align, rest) = match &characters[..] {
            [_, align @ ('<' | '>' | '^' | '='), rest @ ..]
            | [align @ ('<' | '>' | '^' | '='), rest @ ..] => (Some(*align), rest),
            rest => (None, rest),
        };
        Some(Self {
            kind: rest
                .last()
                .copied()
                .filter(|last| last.is_ascii_alphabetic() || *last == '%'),
            is_numeric: align == Some('=')
                || rest.iter().any(|character| "+- #,_".contains(*character)),
            has_precision: rest.contains(&'.'),
        })
    }

    pub(super) fn suits_text(&self) -> bool {
        !self.is_numeric && matches!(self.kind, None | Some('s'))
    }

    pub(super) fn is_refused_by<'db>(&self, context: &Context<'db>, of: &Type<'db>) -> bool {
        all_refuse(of, |value| match value.class() {
            Some(class) if class.is("builtins.str") => !self.suits_text(),
            Some(class) if class.is("builtins.float") => {
                self.kind.is_some_and(|kind| "bcdosxX".contains(kind))
            }
            Some(class) if class.is("builtins.int") => {
                self.kind == Some('s')
                    || (self.has_precision
                        && self.kind.is_some_and(|kind| "bcdnoxX".contains(kind)))
            }
            _ => lacks_methods(context, value, &["__format__"]),
        })
    }
}

/// Whether `%` with this letter refuses the values.
pub(super) fn refuses_percent<'db>(context: &Context<'db>, of: &Type<'db>, letter: char) -> bool {
    let needs_integer = "oxX".contains(letter);
    (needs_integer || "diueEfFgG".contains(letter))
        && all_refuse(of, |value| match value.class() {
            Some(class) if class.is("builtins.str") || class.is("datetime.datetime") => true,
            Some(class) if class.is("builtins.float") => needs_integer,
            _ => lacks_methods(context, value, &["__int__", "__index__", "__float__"]),
        })
}

/// An optional value is often known not to be `None`, and the annotation `float` means `int | float`.
fn all_refuse<'db>(of: &Type<'db>, refuses: impl Fn(&Type<'db>) -> bool) -> bool {
    let has_float = of
        .members()
        .iter()
        .any(|member| member.is_instance_of("builtins.float"));
    let values = of.filter(|member| {
        !(member.is_none() || (has_float && member.is_instance_of("builtins.int")))
    });
    of.is_none() || values.all(refuses)
}

/// Whether neither the value's class nor a subclass has any of `methods`, but from `object`.
fn lacks_methods<'db>(context: &Context<'db>, value: &Type<'db>, methods: &[&str]) -> bool {
    let Some(class) = value.class() else {
        return value.is_none() || value.as_function().is_some();
    };
    let lacks = |class: Class<'_>| {
        !class.has_unknown_base()
            && (methods.iter()).all(|name| {
                class
                    .member(name)
                    .is_none_or(|member| member.class.is("builtins.object"))
            })
    };
    if class.module().is_standard_library() {
        return lacks(class) && PLAIN.iter().any(|name| class.inherits_from(name));
    }
    let is_visible = |ancestor: Class<'_>| {
        !ancestor.module().is_stub()
            || ancestor.is("builtins.object")
            || ancestor.is("enum.Enum")
            || PLAIN.iter().any(|name| ancestor.inherits_from(name))
    };
    class.module().is_first_party()
        && !class.is_protocol()
        && lacks(class)
        && class.mro().all(is_visible)
        && context.facts().subclasses(class).into_iter().all(lacks)
}
