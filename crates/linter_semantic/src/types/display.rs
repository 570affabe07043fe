//! Types as messages spell them.

use std::fmt::{self, Display, Formatter};

use itertools::Itertools;

use super::tree::{Kind, Literal, Type};

/// How many members of a union are spelled out.
const MAX_MEMBERS: usize = 8;

impl Display for Type<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.kind() {
            Kind::Unknown => f.write_str("Any"),
            Kind::Never => f.write_str("Never"),
            Kind::None => f.write_str("None"),
            Kind::Literal(literal) => write!(f, "Literal[{literal}]"),
            Kind::Instance { class, arguments } if arguments.is_empty() => {
                f.write_str(class.name())
            }
            Kind::Instance { class, arguments } => {
                write!(f, "{}[{}]", class.name(), arguments.iter().format(", "))
            }
            Kind::Tuple { items, .. } if items.is_empty() => f.write_str("tuple[()]"),
            Kind::Tuple { items, variable } if *variable => {
                write!(f, "tuple[{}, ...]", items.iter().format(" | "))
            }
            Kind::Tuple { items, .. } => write!(f, "tuple[{}]", items.iter().format(", ")),
            Kind::ClassObject { instance, .. } => write!(f, "type[{instance}]"),
            Kind::Function { function, .. } => write!(f, "def {}(...)", function.name()),
            Kind::Callable { returns } => write!(f, "Callable[..., {returns}]"),
            Kind::Module(name) => write!(f, "module {name}"),
            Kind::Union(members) => union(members, f),
            Kind::Intersection(members) => write!(f, "{}", members.iter().format(" & ")),
            Kind::Variable { name, .. } => f.write_str(name),
            Kind::NewType { binding, .. } => f.write_str(binding.name()),
        }
    }
}

impl fmt::Debug for Type<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

/// Gathers the literals, and leaves out the numbers that `float` and `complex` stand for.
fn union(members: &[Type<'_>], f: &mut Formatter<'_>) -> fmt::Result {
    let is = |member: &Type<'_>, name| matches!(member.kind(), Kind::Instance { class, .. } if class.is(name));
    let has = |name| members.iter().any(|member| is(member, name));
    let literals = members.iter().filter_map(Type::as_literal).collect_vec();
    let others = members.iter().filter(|member| {
        member.as_literal().is_none()
            && !(is(member, "builtins.int") && has("builtins.float"))
            && !(is(member, "builtins.float") && has("builtins.complex"))
    });
    let gathered = (!literals.is_empty()).then(|| format!("Literal[{}]", few(&literals, ", ")));
    let parts = gathered.into_iter().chain(others.map(Type::to_string));
    f.write_str(&few(&parts.collect_vec(), " | "))
}

fn few(parts: &[impl Display], separator: &str) -> String {
    let shown = parts.iter().take(MAX_MEMBERS).join(separator);
    if parts.len() > MAX_MEMBERS {
        format!("{shown}{separator}...")
    } else {
        shown
    }
}

/// As Python source: `"a"`, `b"a"`, `Color.RED`.
impl Display for Literal<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(true) => f.write_str("True"),
            Self::Bool(false) => f.write_str("False"),
            Self::Int(value) => write!(f, "{value}"),
            Self::Str(text) => {
                let escaped = text.chars().map(|it| match it {
                    '"' | '\\' | '\n' | '\r' | '\t' => it.escape_default().to_string(),
                    _ if it.is_control() => format!("\\x{:02x}", u32::from(it)),
                    _ => it.to_string(),
                });
                write!(f, "\"{}\"", escaped.format(""))
            }
            Self::Bytes(bytes) => write!(f, "b\"{}\"", bytes.escape_ascii()),
            Self::Enum(class, name) => write!(f, "{}.{name}", class.name()),
        }
    }
}
