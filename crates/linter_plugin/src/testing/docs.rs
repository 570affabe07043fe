//! Runs the examples in rules' docs.

use ruff_python_ast::PythonVersion;

use super::project::Project;
use super::selection::for_each_rule;
use crate::Plugin;

const SECTIONS: [&str; 4] = ["What it does", "Why", "Example", "When not to use it"];

/// Checks the docs of each rule of `plugin`.
///
/// They have the sections `## What it does`, `## Why`, `## Example` and `## When not to use it`,
/// and `## Fix safety` if there is a fix. The example is two `python` blocks: one that the rule
/// reports, then one that it does not. In a block, a line such as `# models.py` starts another file.
///
/// # Panics
///
/// Where any of that does not hold.
pub fn check_docs(plugin: &Plugin) {
    for_each_rule(plugin, |rule| {
        let (name, docs) = (rule.meta().name, rule.meta().docs);
        for section in SECTIONS
            .into_iter()
            .chain(rule.meta().fix.map(|_| "Fix safety"))
        {
            let heading = format!("## {section}");
            assert!(
                docs.lines().any(|it| it == heading),
                "{name} lacks `{heading}`"
            );
        }
        let example = docs.split_once("## Example").map_or("", |(_, rest)| rest);
        let blocks = example.split("```python\n").skip(1);
        let blocks = blocks.filter_map(|block| block.split("```").next());
        let mut is_reported = blocks.map(|code| {
            let project = Project::new(files(code), PythonVersion::PY312);
            !project.check(rule).is_empty()
        });
        assert_eq!(
            is_reported.next(),
            Some(true),
            "{name} must report its first example"
        );
        assert_eq!(
            is_reported.next(),
            Some(false),
            "{name} must pass its second example"
        );
    });
}

/// The path and text of each file of an example.
fn files(code: &str) -> Vec<(&str, &str)> {
    let (mut files, mut path, mut start, mut offset) = (Vec::new(), "example.py", 0, 0);
    for line in code.split_inclusive('\n') {
        let comment = line.trim_end().strip_prefix("# ");
        if let Some(next) = comment.filter(|text| text.ends_with(".py") && !text.contains(' ')) {
            files.extend(Some((path, &code[start..offset])).filter(|_| offset > 0));
            (path, start) = (next, offset);
        }
        offset += line.len();
    }
    files.push((path, &code[start..]));
    files
}
