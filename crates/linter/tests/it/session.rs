//! What the engine does in states that a test cannot bring about through the binary.

use std::sync::Arc;

use linter_config::{Overrides, Resolver, Target};
use linter_engine::{Cancellation, NoProgress, Options, Rules, Session};
use linter_plugin::Plugin;
use linter_plugin::prelude::*;

use crate::project::Project;

static PEEK: Meta = Meta {
    code: "XX001",
    name: "peek",
    set: Set::On,
    summary: "Reports a name whose module has the word `marked`, even in a comment.",
    docs: "",
    fix: None,
    same_as: &[],
};

struct Peek;

impl Rule for Peek {
    fn meta(&self) -> &'static Meta {
        &PEEK
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprCall]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let definitions = context
            .module()
            .definitions(&node.expr_call().unwrap().func);
        let mut homes = definitions
            .iter()
            .filter_map(|binding| Some(binding.as_function()?.module()));
        if homes.any(|home| home.is_first_party() && home.source().contains("marked")) {
            context.report(Finding::new(&PEEK, node, "marked"));
        }
    }
}

fn open(project: &Project, options: Options) -> (Session, Vec<Target>) {
    let peeking = Plugin {
        name: "peeking",
        rules: vec![Box::new(Peek)],
    };
    let rules = Arc::new(Rules::new(vec![linter_typing::plugin(), peeking]).unwrap());
    let overrides = Overrides {
        isolated: true,
        select: Some(vec!["F401".to_owned(), "TA501".to_owned(), "XX".to_owned()]),
        ..Overrides::default()
    };
    let resolver = Resolver::new(rules.catalog().clone(), overrides, &project.root()).unwrap();
    let targets = resolver.discover(&[project.root()]).unwrap().files;
    (Session::new(rules, Arc::new(resolver), options), targets)
}

fn findings(session: &mut Session, targets: &[Target]) -> Vec<String> {
    let report = session.check(targets, &NoProgress).unwrap();
    let all = report.files.iter().flat_map(|file| &file.findings);
    let describe = |it: &linter_engine::Finding| {
        let file = it.path.file_name().unwrap().display();
        format!("{file} {}", it.diagnostic.name())
    };
    all.map(describe).collect()
}

#[test]
fn waves_see_the_whole_project_and_fill_one_cache() {
    let project = Project::new(&[
        ("a.py", "import os\nimport sys\n\nasync def save(): ...\n"),
        ("b.py", "from a import save\n\nsave()\n"),
        ("c.py", "from a import os\n\nos.getcwd()\n"),
    ]);
    let options = Options {
        cache: true,
        incremental: false,
        wave_size: 1,
        ..Options::default()
    };
    let run = || {
        let (mut session, targets) = open(&project, options);
        findings(&mut session, &targets)
    };
    for _ in 0..2 {
        assert_eq!(run(), ["a.py unused-import", "b.py missing-await"]);
    }
    project.write("a.py", "import os\n\ndef save(): ...\n");
    assert!(run().is_empty());
}

#[test]
fn the_cache_knows_what_a_plugin_read_of_another_module() {
    let project = Project::new(&[("main.py", "from lib import run\n\nrun()\n")]);
    let options = Options {
        cache: true,
        incremental: false,
        ..Options::default()
    };
    for (comment, expected) in [
        ("plain", &[][..]),
        ("marked", &["main.py peek"]),
        ("plain", &[]),
    ] {
        project.write("lib.py", format!("def run(): ...\n# {comment}\n"));
        let (mut session, targets) = open(&project, options);
        assert_eq!(findings(&mut session, &targets), expected);
    }
}

#[test]
fn a_cancellation_that_comes_too_late_leaves_later_work_alone() {
    let project = Project::new(&[("a.py", "import os\n"), ("b.py", "import sys\n")]);
    let (mut session, targets) = open(&project, Options::default());
    let cancellation = Cancellation::default();
    let first = session.attempt(&cancellation, |it| findings(it, &targets[..1]));
    assert_eq!(first.unwrap(), ["a.py unused-import"]);
    cancellation.cancel();
    assert_eq!(
        findings(&mut session, &targets[1..]),
        ["b.py unused-import"]
    );
}
