//! The harness fails where it should.

use std::panic::{AssertUnwindSafe, catch_unwind};

use linter_plugin::Plugin;
use linter_plugin::prelude::*;
use linter_plugin::testing::{Project, check_docs, check_rule};

use crate::OnOld;

fn replace(context: &Context<'_>, name: &ast::ExprName, text: &str) -> Option<Fix> {
    let mut editor = context.editor();
    editor.replace(name, text);
    Some(editor.safe_fix("Replace it"))
}

/// What the harness says against `rule` on `fixture`.
fn complaint(rule: &OnOld, fixture: &str) -> String {
    let folder = tempfile::tempdir().expect("a temporary folder can be made");
    std::fs::write(folder.path().join("old-name.py"), fixture).expect("and written to");
    let outcome = catch_unwind(AssertUnwindSafe(|| check_rule(rule, folder.path())));
    (outcome.err().and_then(|it| it.downcast().ok())).map_or_else(String::new, |it| *it)
}

#[test]
fn faults_of_a_rule_are_named() {
    let sound = OnOld(|context, name| replace(context, name, "new"));
    let marked = "old  # expect\n";
    assert_eq!(complaint(&sound, marked), "");
    assert!(complaint(&sound, "old\n").contains("main.py:1 false"));
    assert!(complaint(&sound, "new  # expect\n").contains("main.py:1 missed"));
    assert!(complaint(&OnOld(|_, _| None), marked).contains("not the one that it declares"));
    let broken = OnOld(|context, name| replace(context, name, "("));
    assert!(complaint(&broken, marked).contains("does not parse"));
    let endless = OnOld(|context, name| replace(context, name, "(old)"));
    assert!(complaint(&endless, marked).contains("do not converge"));
}

#[test]
#[should_panic(expected = "these rules fail: old-name")]
fn a_rule_needs_docs() {
    check_docs(&Plugin {
        name: "example",
        rules: vec![Box::new(OnOld(|_, _| None))],
    });
}

#[test]
fn a_rule_reads_its_options_and_skips_dead_code() {
    let configured = OnOld(|context, name| {
        let options: std::collections::BTreeMap<String, String> =
            context.options("example").ok()?;
        replace(context, name, options.get("name")?)
    });
    let project = Project::new(
        [("main.py", "old\nif False:\n    old\n")],
        PythonVersion::PY312,
    );
    let fixed = project
        .with_options("example.name = 'fresh'")
        .fixed(&configured);
    assert_eq!(fixed.text("main.py"), Some("fresh\nif False:\n    old\n"));
}
