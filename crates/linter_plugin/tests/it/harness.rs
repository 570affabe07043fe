//! The harness fails where it should.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::Command;

use linter_plugin::Plugin;
use linter_plugin::prelude::*;
use linter_plugin::testing::{Project, check_docs, check_fixtures, check_rule};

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

fn unfinished_plugin() -> Plugin {
    Plugin {
        name: "example",
        rules: vec![Box::new(OnOld(|_, _| None))],
    }
}

#[test]
#[should_panic(expected = "these rules fail: old-name")]
fn a_rule_needs_docs() {
    check_docs(&unfinished_plugin());
}

#[test]
#[should_panic(expected = "these rules fail: old-name")]
fn a_rule_needs_a_fixture() {
    check_fixtures(&unfinished_plugin(), tempfile::tempdir().unwrap().path());
}

/// Runs the two tests above in a process of their own, since threads share the environment.
#[test]
fn each_name_in_the_rule_variable_must_select_a_rule() {
    let run = |rule: &str| {
        let mut tests = Command::new(std::env::current_exe().unwrap());
        tests.args(["harness::a_rule_needs_", "--color=never"]);
        String::from_utf8(tests.env("RULE", rule).output().unwrap().stdout).unwrap()
    };
    for rule in ["XY001", "old-name", "XY001,old-name"] {
        let output = run(rule);
        assert!(output.contains("2 passed; 0 failed"), "{output}");
    }
    for (rule, unknown) in [("typo", "typo"), ("XY001,XY002", "XY002"), ("", "")] {
        let output = run(rule);
        let complaint = format!("names `{unknown}`, which is no rule of the plugin `example`");
        assert!(output.contains("0 passed; 2 failed"), "{output}");
        assert!(output.contains(&complaint), "{output}");
    }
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
