//! Strings: one that a fix puts together in another way has the same constant text.

use linter_facts::Evidence;
use linter_index::syntax::string_value;
use ruff_python_ast::{Expr, FStringPart, InterpolatedStringElement};

use super::syntax::replacement;
use super::view::Rewrite;
use crate::ledger::Kind;

/// Stands for a part that is known only at run time. It is a noncharacter, so no text has it.
const FIELD: char = '\u{FFFF}';

pub(super) fn check(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    // To edit a plain string, such as a quoted annotation, is to change it on purpose.
    let (old, new) = replacement(rewrite).filter(|(old, _)| !old.is_string_literal_expr())?;
    let (old_text, new_text) = (text(old)?, text(new)?);
    // Python reads a carriage return in the source as a line feed, and the parser keeps it.
    let pastes_return = old_text.contains('\r')
        && rewrite.after.text(new).contains('\r')
        && !rewrite.before.text(old).contains('\r');
    ((old_text != new_text || pastes_return)
        && old_text.matches(FIELD).count() == new_text.matches(FIELD).count()
        && rewrite.case.kind() != Some(Kind::Intended))
    .then(|| rewrite.evidence(old, "the fix would change the string's value"))
}

/// The value of `expr`, if it is seen to be a string.
fn text(expr: &Expr) -> Option<String> {
    match expr {
        Expr::StringLiteral(it) => Some(it.value.to_str().to_owned()),
        Expr::FString(it) => {
            let mut text = String::new();
            for part in &it.value {
                match part {
                    FStringPart::Literal(plain) => text.push_str(&plain.value),
                    FStringPart::FString(formatted) => {
                        for element in &formatted.elements {
                            match element {
                                InterpolatedStringElement::Literal(it) => text.push_str(&it.value),
                                InterpolatedStringElement::Interpolation(_) => text.push(FIELD),
                            }
                        }
                    }
                }
            }
            Some(text)
        }
        Expr::BinOp(it) if it.op.is_add() => {
            let right = text(&it.right)?;
            Some(text(&it.left)? + &right)
        }
        Expr::Call(call) => {
            let method = call.func.as_attribute_expr()?;
            let receiver = string_value(&method.value)?;
            match (method.attr.as_str(), &call.arguments.args[..]) {
                ("format", _) => Some(filled(receiver)),
                ("join", [Expr::List(items)]) => Some(joined(receiver, &items.elts)),
                ("join", [Expr::Tuple(items)]) => Some(joined(receiver, &items.elts)),
                _ => None,
            }
        }
        _ => None,
    }
}

fn joined(separator: &str, items: &[Expr]) -> String {
    let texts = items.iter().map(|item| match item {
        Expr::StringLiteral(_) | Expr::FString(_) => text(item).unwrap_or_default(),
        _ => FIELD.to_string(),
    });
    texts.collect::<Vec<_>>().join(separator)
}

/// What `format` makes of `template`.
fn filled(template: &str) -> String {
    let (mut text, mut depth) = (String::new(), 0_usize);
    let mut characters = template.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '{' | '}' if depth == 0 && characters.next_if_eq(&character).is_some() => {
                text.push(character);
            }
            '{' => depth += 1,
            '}' if depth == 1 => {
                depth = 0;
                text.push(FIELD);
            }
            '}' => depth = depth.saturating_sub(1),
            _ if depth == 0 => text.push(character),
            _ => {}
        }
    }
    text
}
