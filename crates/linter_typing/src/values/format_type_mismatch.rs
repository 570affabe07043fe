//! TA610: a value is formatted in a way that its type refuses.

use linter_plugin::TextSize;
use linter_plugin::facts::syntax::string_value;
use linter_plugin::literal::cformat::CFormatSpec;
use linter_plugin::prelude::*;

use super::format_specs::{Spec, refuses_percent};
use super::log_calls::LogCall;
use crate::expectations::{expects_one_of, is_ignored};
use crate::formatting::{Field, literal_text, percent_specs};

pub(super) struct FormatTypeMismatch;

static META: Meta = Meta {
    code: "TA610",
    name: "format-type-mismatch",
    set: Set::On,
    summary: "A value is formatted in a way that its type refuses.",
    fix: Some(Applicability::Unsafe),
    same_as: &["PLE1205", "PLE1206"],
    docs: r#"## What it does
Reports a format that the value's type refuses, in f-strings, `format`, `%` and logging calls: `%d` or
`:.2f` of a `str`, `:d` of a `float`, or any spec on a class without `__format__`, such as `Path`. It
also reports a call of any `logging.Logger` that has more or fewer arguments than its message has
fields. An optional value is judged without its `None`.

## Why
Formatting raises `TypeError` or `ValueError`. In a logging call the message is lost, often on a path
that no test takes.

## Example
```python
from pathlib import Path


def row(path: Path, size: int) -> str:
    return f"{path:<20} {size}"
```

Use instead:
```python
from pathlib import Path


def row(path: Path, size: int) -> str:
    return f"{path!s:<20} {size}"
```

## Fix safety
The fix writes `%s`, `!s` or `str(...)`. It is unsafe: a conversion to a number may be what is missing.

## When not to use it
If a library that you use changes how `logging` formats its messages.
"#,
};

impl Rule for FormatTypeMismatch {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[
            NodeKind::InterpolatedElement,
            NodeKind::ExprCall,
            NodeKind::ExprBinOp,
        ]
    }

    fn heeds_callers(&self) -> bool {
        true
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        if let Some(operation) = node.expr_bin_op().filter(|operation| operation.op.is_mod()) {
            check_percent(context, operation);
        } else if let Some(log) = node.expr_call().and_then(LogCall::by_spelling) {
            check_log(context, &log);
        }
        for field in Field::all(context, node) {
            check_field(context, node, &field);
        }
    }
}

fn report(context: &Context<'_>, finding: Finding) {
    if !expects_one_of(
        context,
        None,
        &["builtins.TypeError", "builtins.ValueError"],
    ) && !is_ignored(context, finding.range)
    {
        context.report(finding);
    }
}

fn refusal(context: &Context<'_>, value: &Expr, of: &Type<'_>, format: &str) -> Finding {
    let message = format!(
        "`{}` is `{}`, which refuses the format `{format}`",
        context.quote(value),
        of.widened()
    );
    Finding::new(&META, value, message)
        .with_help("formatting it raises an error; convert the value, or change the format")
}

fn check_field(context: &Context<'_>, node: AnyNodeRef<'_>, field: &Field<'_>) -> Option<()> {
    let spec = Spec::parse(&field.spec)?;
    let of = context.module().value_type(field.value);
    spec.is_refused_by(context, &of).then_some(())?;
    let convert = || {
        let mut editor = context.editor();
        if let AnyNodeRef::InterpolatedElement(element) = node {
            editor.insert(
                element.format_spec.as_ref()?.start() - TextSize::of(':'),
                "!s",
            );
        } else {
            let str = editor.import("builtins", "str", field.value)?;
            editor.wrap(field.value, &format!("{str}("), ")");
        }
        Some(editor.unsafe_fix("Format its text"))
    };
    let finding = refusal(context, field.value, &of, &format!(":{}", field.spec));
    report(
        context,
        finding.with_fix(spec.suits_text().then(convert).flatten()),
    );
    Some(())
}

fn check_percent(context: &Context<'_>, operation: &ast::ExprBinOp) -> Option<()> {
    let fields = percent_specs(&literal_text(context.module(), &operation.left)?)?;
    let values = match &*operation.right {
        Expr::Tuple(tuple) => &tuple.elts[..],
        // Its items are the values.
        other
            if context
                .type_of(other)
                .alternatives()
                .iter()
                .any(|of| of.is_instance_of("builtins.tuple")) =>
        {
            return None;
        }
        other => std::slice::from_ref(other),
    };
    mismatches(context, &operation.left, &fields, values)
        .into_iter()
        .for_each(|finding| report(context, finding));
    Some(())
}

fn mismatches(
    context: &Context<'_>,
    template: &Expr,
    fields: &[CFormatSpec],
    values: &[Expr],
) -> Vec<Finding> {
    let is_aligned = values.len() == fields.len() && !values.iter().any(Expr::is_starred_expr);
    let found = fields.iter().enumerate().filter_map(|(index, field)| {
        let value = match (&field.mapping_key, values) {
            _ if matches!(field.format_char, 's' | 'r') => return None,
            (Some(key), [Expr::Dict(dict)]) => {
                &dict
                    .iter()
                    .find(|item| item.key.as_ref().and_then(string_value) == Some(key))?
                    .value
            }
            (None, _) if is_aligned => values.get(index)?,
            _ => return None,
        };
        let of = context.module().value_type(value);
        refuses_percent(context, &of, field.format_char).then(|| {
            refusal(context, value, &of, &format!("%{}", field.format_char))
                .with_fix(write_as_text(context, template, fields, index))
        })
    });
    found.collect()
}

/// Turns field number `index` of a template that is written in place into `%s`.
fn write_as_text(
    context: &Context<'_>,
    template: &Expr,
    fields: &[CFormatSpec],
    index: usize,
) -> Option<Fix> {
    let field = fields
        .get(index)
        .filter(|field| field.precision.is_none() && field.mapping_key.is_none())?;
    let text = context
        .text(template.as_string_literal_expr()?)
        .replace("%%", "  ");
    let starts: Vec<usize> = text.match_indices('%').map(|(start, _)| start).collect();
    let start = *starts.get(index).filter(|_| starts.len() == fields.len())?;
    let letter = TextSize::try_from(start + text.get(start..)?.find(field.format_char)?).ok()?;
    let mut editor = context.editor();
    editor.replace(
        TextRange::at(template.start() + letter, TextSize::of('s')),
        "s",
    );
    Some(editor.unsafe_fix("Use `%s`"))
}

fn check_log(context: &Context<'_>, log: &LogCall<'_>) -> Option<()> {
    let template = match log.message {
        Expr::FString(_) if !context.text(log.message).contains('%') => String::new(),
        message if log.values.is_empty() => string_value(message)
            .filter(|text| has_plain_field(text))?
            .to_owned(),
        message => literal_text(context.module(), message)?,
    };
    let fields = percent_specs(&template)?;
    let mut findings = mismatches(context, log.message, &fields, log.values);
    let is_counted = !log.values.iter().any(Expr::is_starred_expr)
        && fields.iter().all(|field| field.mapping_key.is_none());
    // A lone mapping is looked into by name, so it need not be used up.
    let is_mapping = || matches!(log.values, [only] if fields.is_empty() && context.type_of(only).is_instance_of("typing.Mapping"));
    if is_counted && fields.len() != log.values.len() && !is_mapping() {
        let count =
            |number: usize, noun| format!("{number} {noun}{}", if number == 1 { "" } else { "s" });
        let message = format!(
            "the message of `{}` has {}, but gets {}",
            context.quote(&*log.call.func),
            count(fields.len(), "`%` field"),
            count(log.values.len(), "argument")
        );
        findings.push(Finding::new(&META, log.call, message).with_help(
            "the message is not logged as meant; give each argument one field, such as `%s`",
        ));
    }
    if !findings.is_empty() && log.is_standard(context) {
        findings
            .into_iter()
            .for_each(|finding| report(context, finding));
    }
    Some(())
}

/// Whether `text` has `%s`, `%d` or `%r` as a word. Without arguments, any other `%` is just text.
fn has_plain_field(text: &str) -> bool {
    text.contains('%')
        && text
            .split(|character: char| !character.is_alphanumeric() && character != '%')
            .any(|word| matches!(word, "%s" | "%d" | "%r"))
}
