//! One rule: its patterns, and what it reports where one matches.

use itertools::Itertools;
use linter_plugin::ast::ExprRef;
use linter_plugin::{Applicability, Context, Finding, Fix, Meta, Module, Set};

use crate::matcher::{Bindings, Matcher, Value};
use crate::pattern::Pattern;
use crate::snippet::is_word_character;
use crate::template::Template;
use crate::{Definition, Fault, docs, names};

/// How many patterns `match` may list, and `unless` too. It bounds the work at one node.
const MAX_PATTERNS: usize = 50;

#[derive(Debug)]
pub struct CustomRule {
    meta: Meta,
    compiled: Compiled,
    help: Option<&'static str>,
}

#[derive(Debug)]
struct Compiled {
    patterns: Vec<Pattern>,
    unless: Vec<Pattern>,
    types: Vec<(String, Vec<String>)>,
    fix: Option<Template>,
}

impl CustomRule {
    /// Says whether [`new`](Self::new) would succeed, and keeps nothing.
    pub fn validate(definition: &Definition<'_>) -> Result<(), Fault> {
        Compiled::new(definition).map(drop)
    }

    /// The rule lives as long as the process, since findings point at its [`Meta`].
    pub fn new(definition: &Definition<'static>) -> Result<&'static Self, Fault> {
        let compiled = Compiled::new(definition)?;
        let applicability = if definition.is_safe {
            Applicability::Safe
        } else {
            Applicability::Unsafe
        };
        let meta = Meta {
            code: definition.code,
            name: definition.name,
            set: Set::On,
            summary: definition.message,
            docs: docs::markdown(definition).leak(),
            fix: definition.fix.map(|_| applicability),
            same_as: &[],
        };
        Ok(Box::leak(Box::new(Self {
            meta,
            compiled,
            help: definition.help,
        })))
    }

    pub fn meta(&self) -> &Meta {
        &self.meta
    }

    /// Whether an entry of `types` names a class, seen from `module`.
    pub fn finds_class(module: Module<'_>, dotted: &str) -> bool {
        names::is_type(module, dotted)
    }

    pub(crate) fn patterns(&self) -> &[Pattern] {
        &self.compiled.patterns
    }

    /// The finding at `expr`, if `pattern`, which is one of this rule's, matches it.
    pub(crate) fn check(
        &'static self,
        pattern: &Pattern,
        expr: ExprRef<'_>,
        context: &Context<'_>,
    ) -> Option<Finding> {
        let matcher = || Matcher::new(context.module(), &self.compiled.types);
        let bindings = matcher().run(pattern, expr)?;
        let mut exceptions = self.compiled.unless.iter();
        if exceptions.any(|unless| matcher().after(&bindings).run(unless, expr).is_some()) {
            return None;
        }
        let message = fill(self.meta.summary, &bindings, context);
        let mut finding = Finding::new(&self.meta, expr, message);
        finding.help = self.help.map(|help| fill(help, &bindings, context));
        Some(finding.with_fix(self.fix(expr, &bindings, context)))
    }

    fn fix(
        &self,
        expr: ExprRef<'_>,
        bindings: &Bindings<'_>,
        context: &Context<'_>,
    ) -> Option<Fix> {
        let template = self.compiled.fix.as_ref()?;
        let editor = template.apply(expr, bindings, context)?;
        let title = format!("Replace with `{}`", fill(&template.text, bindings, context));
        let is_safe = self.meta.fix == Some(Applicability::Safe);
        Some(if is_safe && !template.moves_effect(bindings) {
            editor.safe_fix(title)
        } else {
            editor.unsafe_fix(title)
        })
    }
}

impl Compiled {
    fn new(definition: &Definition<'_>) -> Result<Self, Fault> {
        let patterns = parse_all("match", definition.patterns)?;
        if patterns.is_empty() {
            return Err(Fault::new(&["match"], 0, "expected a pattern".into()));
        }
        let unless = parse_all("unless", definition.unless)?;
        let mut types = Vec::new();
        for &(name, classes) in &definition.types {
            let variable = format!("${name}");
            let fault = |item, message| Err(Fault::new(&["types", name], item, message));
            let mut all = patterns.iter().chain(&unless);
            if name.starts_with('$') {
                return fault(0, "write the variable without its `$`".into());
            } else if !all.any(|pattern| pattern.binds(&variable)) {
                return fault(0, format!("no pattern binds `{variable}`"));
            } else if classes.is_empty() {
                return fault(0, "expected a class".into());
            } else if let Some((item, class)) = classes.iter().find_position(|it| !is_dotted(it)) {
                return fault(item, format!("`{class}` is not the dotted name of a class"));
            }
            types.push((variable, classes.to_vec()));
        }
        let fix = definition.fix.map(|fix| parse_fix(fix, &patterns));
        Ok(Self {
            fix: (fix.transpose()).map_err(|message| Fault::new(&["fix"], 0, message))?,
            patterns,
            unless,
            types,
        })
    }
}

fn parse_all(key: &str, texts: &[String]) -> Result<Vec<Pattern>, Fault> {
    if texts.len() > MAX_PATTERNS {
        let message = format!("it has more than the limit of {MAX_PATTERNS} patterns");
        return Err(Fault::new(&[key], MAX_PATTERNS, message));
    }
    (texts.iter().enumerate())
        .map(|(item, text)| Pattern::parse(text).map_err(|cause| Fault::new(&[key], item, cause)))
        .collect()
}

fn parse_fix(text: &str, patterns: &[Pattern]) -> Result<Template, String> {
    let template = Template::parse(text)?;
    for variable in template.variables() {
        if !patterns.iter().all(|pattern| pattern.binds(variable)) {
            let by = if patterns.len() == 1 {
                ""
            } else {
                "every pattern of "
            };
            return Err(format!("`{variable}` is not bound by {by}`match`"));
        }
    }
    Ok(template)
}

fn is_dotted(entry: &str) -> bool {
    let text = names::class_object(entry).unwrap_or(entry);
    (text.split('.')).all(|part| !part.is_empty() && part.chars().all(is_word_character))
}

/// `text` with the code of each bound variable in its place. Any other `$` stays.
fn fill(text: &str, bindings: &Bindings<'_>, context: &Context<'_>) -> String {
    let (mut filled, mut rest) = (String::new(), text);
    while let Some(start) = rest.find('$') {
        let (before, from_variable) = rest.split_at(start);
        let after = (from_variable.trim_start_matches('$')).trim_start_matches(is_word_character);
        let variable = &from_variable[..from_variable.len() - after.len()];
        filled += before;
        filled += &match bindings.get(variable) {
            Some(Value::One(expr)) => context.quote(*expr),
            Some(Value::Parameter(name)) => name.to_string(),
            Some(Value::Many { items, .. }) => items
                .iter()
                .map(|(_, item)| context.quote(*item))
                .join(", "),
            None => variable.to_owned(),
        };
        rest = after;
    }
    filled + rest
}
