//! No comment crashes a run, and removing what is unused in it brings no finding back.
#![no_main]

use std::sync::{Arc, LazyLock, Mutex};

use linter_config::{Overrides, Target};
use linter_engine::{FixRequest, NoProgress, Options, Report, Session};
use linter_fuzz::{RULES, resolver, root};
use linter_plugin::Applicability;

static STATE: LazyLock<Mutex<(Session, [Target; 1])>> = LazyLock::new(|| {
    let select = Some(vec!["TA501".to_owned(), "RUF100".to_owned()]);
    let resolver = resolver(Overrides {
        select,
        ..Overrides::default()
    })
    .unwrap();
    let target = resolver.target(&root().join("a.py")).unwrap();
    Mutex::new((
        Session::new(RULES.clone(), Arc::new(resolver), Options::default()),
        [target],
    ))
});

fn dropped_coroutines(report: &Report) -> usize {
    assert_eq!(report.problems, []);
    let findings = report.files.iter().flat_map(|file| &file.findings);
    findings
        .filter(|it| it.diagnostic.name() == "missing-await")
        .count()
}

libfuzzer_sys::fuzz_target!(|comment: &str| {
    let (session, targets) = &mut *STATE.lock().unwrap();
    let comments = comment.replace('\r', "").replace('\n', "\n#");
    let source = format!("async def f(): ...\nf()  #{comments}\nf()\n");
    session.set_content(&targets[0].path, Some(source.into()));
    let before = dropped_coroutines(&session.check(targets, &NoProgress).unwrap());
    let request = FixRequest {
        applicability: Applicability::Safe,
        filter: &|_| true,
    };
    let after = dropped_coroutines(&session.fix(targets, &request, &NoProgress).unwrap());
    assert!(after <= before);
});
