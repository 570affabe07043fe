//! The page that explains a rule, from its definition.

use itertools::Itertools;

use crate::Definition;

pub(crate) fn markdown(rule: &Definition<'_>) -> String {
    let any_of = |texts: &[String]| {
        let mut quoted = texts.iter().map(|text| format!("`{}`", text.trim()));
        quoted.join(" or ")
    };
    let mut what = format!("## What it does\nReports {}", any_of(rule.patterns));
    for (variable, classes) in &rule.types {
        what += &format!(", where `${variable}` is a {}", any_of(classes));
    }
    if !rule.unless.is_empty() {
        what += &format!(", unless it fits {}", any_of(rule.unless));
    }
    let examples = |title: &str, examples: &[String]| {
        let mut blocks = (examples.iter()).map(|it| format!("```python\n{}\n```", it.trim()));
        (!examples.is_empty()).then(|| format!("## {title}\n{}", blocks.join("\n\n")))
    };
    let safety = if rule.is_safe { "safe" } else { "unsafe" };
    let sections = [
        Some(what + "."),
        rule.help.map(|help| format!("## What to do\n{help}")),
        (rule.fix).map(|fix| format!("## Fix\nWrites `{}`. The fix is {safety}.", fix.trim())),
        examples("Reported", rule.invalid),
        examples("Not reported", rule.valid),
    ];
    sections.into_iter().flatten().join("\n\n")
}
