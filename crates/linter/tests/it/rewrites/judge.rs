//! Holds small programs to the verdicts that their fixes should get.

use crate::project::Project;

/// A rule's code, a program, and a part of the verdict's sentence. Without one the fix is kept.
pub(super) type Case<'a> = (&'a str, &'a str, &'a str);

#[track_caller]
pub(super) fn judge(cases: &[Case<'_>]) {
    let project = Project::new(&[("ruff.toml", "target-version = 'py312'\npreview = true")]);
    let mut wrong = Vec::new();
    for (code, program, reason) in cases {
        project.write("a.py", format!("{program}\n"));
        let arguments = [
            "--select",
            code,
            "--show-withheld",
            "--output-format",
            "json",
        ];
        let json = project.check(&arguments).json();
        let findings = json.as_array().expect("a list of findings");
        let mut reasons = findings
            .iter()
            .filter_map(|it| it["withheld"]["reason"].as_str());
        let holds = match *reason {
            "" => reasons.next().is_none() && findings.iter().any(|it| !it["fix"].is_null()),
            _ => reasons.any(|it| it.contains(reason)),
        };
        if !holds {
            let verdicts: Vec<_> = findings
                .iter()
                .map(|it| it["withheld"]["reason"].as_str())
                .collect();
            wrong.push(format!(
                "{code}: expected {reason:?}, got {verdicts:?} in:\n{program}"
            ));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}
