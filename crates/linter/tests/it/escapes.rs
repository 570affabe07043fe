//! Source text and file names stay text wherever they are shown.

use crate::project::{Project, Run};

const NAME: &str = "a\x1b[2J\n::error::x,line=9;]<&%0A.py";
/// The message of F601 quotes the key, and the diff of F541 shows its line.
const SOURCE: &str = "x = f'\x1b[31m\u{9b}\u{202e}\x07'\ny = {'\x1b]0;%0A': 1, '\x1b]0;%0A': 2}\n";

fn check(flags: &[&str]) -> Run {
    Project::new(&[(NAME, SOURCE)]).check(&[&["--select", "F"], flags].concat())
}

#[track_caller]
fn assert_inert(run: &Run) {
    for text in [&run.stdout, &run.stderr] {
        assert!(
            !text.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']),
            "{run}"
        );
        assert!(!text.contains("\n::error::"), "{run}");
    }
}

#[test]
fn no_format_passes_a_control_character_on() {
    for format in [
        "full",
        "concise",
        "grouped",
        "json",
        "json-lines",
        "junit",
        "github",
        "gitlab",
        "pylint",
        "rdjson",
        "azure",
        "sarif",
    ] {
        assert_inert(&check(&["--output-format", format]).exits(1).prints("F601"));
    }
}

#[test]
fn nor_does_any_other_output() {
    for flags in [
        &["--show-files"][..],
        &["--fix", "--show-fixes"],
        &["--interactive"],
    ] {
        assert_inert(&check(flags).prints("a␛[2J␊::error::"));
    }
    assert_inert(&check(&["gone\x1b[2J\n::error::.py"]).exits(2));
    check(&["--diff"]).prints("--- a␛[2J␊").omits("\x1b");
}

#[test]
fn colour_lets_no_escape_of_the_source_through() {
    check(&["--color", "always"])
        .omits("\x1b[2J")
        .omits("f'\x1b[31m")
        .omits("\x1b]0;");
}

#[test]
fn an_annotation_is_one_command_with_its_own_properties() {
    let github = check(&["--output-format", "github"])
        .prints("%0A%3A%3Aerror%3A%3Ax%2Cline=9;]<&%250A.py,line=1,");
    let azure = check(&["--output-format", "azure"])
        .prints("%0A::error::x,line=9%3B%5D<&%AZP250A.py;linenumber=1;");
    assert_eq!(
        (github.stdout.lines().count(), azure.stdout.lines().count()),
        (2, 2)
    );
    check(&["--output-format", "junit"]).prints("&lt;&amp;");
}

#[test]
fn json_keeps_the_real_name_and_text() {
    let json = check(&["--output-format", "json"]).json();
    assert_eq!(json[0]["filename"], format!("[ROOT]/{NAME}"));
    assert_eq!(
        json[0]["fix"]["edits"][0]["content"],
        "'\x1b[31m\u{9b}\u{202e}\x07'"
    );
}
