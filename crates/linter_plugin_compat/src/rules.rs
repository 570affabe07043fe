//! Rules, their options and their findings.

use std::error::Error;
use std::fmt::Debug;
use std::marker::PhantomData;

use linter_plugin::ast::{AnyNodeRef, NodeKind};
use linter_plugin::{
    Applicability, Context, Edit, File, FileRange, Finding, Fix, Label, Meta, Module, Options,
    OptionsError, Plugin, Ranged, Rule, Set, TextRange, check,
};

use crate::assertions::{PlainData, implements, is};

fn finding<Node: Ranged, Text: Into<String>>(finding: Finding) {
    implements!(Finding: Clone + Debug + Eq + PlainData);
    let Finding {
        rule,
        range,
        message,
        help,
        labels,
        fix,
    } = finding;
    is::<&'static Meta>(rule);
    is::<TextRange>(range);
    is::<String>(message);
    is::<Option<String>>(help);
    is::<Vec<Label>>(labels);
    is::<Option<Fix>>(fix);
    let _: fn(&'static Meta, Node, Text) -> Finding = Finding::new;
    let _: fn(Finding, Text) -> Finding = Finding::with_help;

    fn with_fix(finding: Finding, fix: impl Into<Option<Fix>>) -> Finding {
        Finding::with_fix(finding, fix)
    }
    fn with_label(
        finding: Finding,
        place: impl Into<Option<FileRange>>,
        message: impl Into<String>,
    ) -> Finding {
        Finding::with_label(finding, place, message)
    }
}

fn fix(fix: Fix) {
    implements!(Fix: Clone + Debug + Eq + PlainData);
    let Fix {
        title,
        applicability,
        edits,
    } = fix;
    is::<String>(title);
    is::<Applicability>(applicability);
    is::<Vec<(File, Edit)>>(edits);
}

fn label(label: Label) {
    implements!(Label: Clone + Debug + Eq + PlainData);
    let Label {
        file,
        range,
        message,
    } = label;
    is::<File>(file);
    is::<TextRange>(range);
    is::<String>(message);
}

fn meta(meta: Meta) {
    implements!(Meta: Debug + Eq + PlainData);
    let Meta {
        code,
        name,
        set,
        summary,
        docs,
        fix,
        same_as,
    } = meta;
    is::<&'static str>(code);
    is::<&'static str>(name);
    is::<Set>(set);
    is::<&'static str>(summary);
    is::<&'static str>(docs);
    is::<Option<Applicability>>(fix);
    is::<&'static [&'static str]>(same_as);
}

fn options<'a>(options: Options<'a>) {
    implements!(Options<'a>: Copy + PlainData);
    let Options(value) = options;
    is::<&'a _>(value);
}

fn plugin(plugin: Plugin) {
    implements!(Plugin: Send + Sync);
    let Plugin { name, rules } = plugin;
    is::<&'static str>(name);
    is::<Vec<Box<dyn Rule>>>(rules);
}

fn set(set: Set) {
    implements!(Set: Copy + Debug + Eq + PlainData);
    match set {
        Set::On | Set::Strict => {}
    }
}

fn functions() {
    let _: fn(Module<'_>, &[&dyn Rule], &_) -> Vec<Finding> = check;
}

fn parsed_options<'a, 'o>(error: &OptionsError) {
    implements!(OptionsError: Clone + Eq + Error + Send + Sync);
    is::<&str>(error.message());
    // The result need not be `Send` or `'static`.
    let _: fn(Options<'a>) -> Result<PhantomData<*const &'o ()>, OptionsError> = Options::parse;
}

fn rule<R: Rule>() {
    implements!(R: Send + Sync);
    let _: fn(&R) -> &'static Meta = R::meta;
    let _: fn(&R) -> &'static [NodeKind] = R::kinds;
    let _: fn(&R, AnyNodeRef<'_>, &Context<'_>) = R::check;
    let _: fn(&R, Options<'_>) -> Result<(), OptionsError> = R::check_options;
    let _: fn(&R) -> bool = R::reports_unreachable_code;
}

/// A rule needs no other method, and no other trait.
struct Minimal(&'static Meta);

impl Rule for Minimal {
    fn meta(&self) -> &'static Meta {
        self.0
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[]
    }

    fn check(&self, _: AnyNodeRef<'_>, _: &Context<'_>) {}
}
