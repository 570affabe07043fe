//! `linter init`, with no terminal. `terminal.rs` has its question.

use std::fs;

use crate::environments::environment;
use crate::project::{Project, Run};

const BUG: &str = "async def f(): ...\nasync def g():\n    f()\n";
const RUFF: &str = "[tool.ruff.lint]\nselect = ['F']\n";
const LINES: &str = "[tool.linter.lint]\nextend-select = [\"RECOMMENDED\"]\n";
const OWN_FILE: &str = "[lint]\nextend-select = [\"RECOMMENDED\"]\n";

fn with_bug(files: &[(&str, &str)]) -> Project {
    Project::new(&[files, &[("src/a.py", BUG)]].concat())
}

fn init_in(project: &Project, folder: &str, args: &[&str]) -> Run {
    let mut command = project.command(&["init"]);
    project.finish(command.args(args).current_dir(project.path(folder)), "")
}

/// Asserts that `init` gives `name` the text `expected`, that this turns the rules on, and that the
/// other files and a second run change nothing.
#[track_caller]
fn turns_on(files: &[(&str, &str)], name: &str, expected: &str) {
    let project = with_bug(files);
    (project.run(&["init", "--no-baseline"]).exits(0)).omits("Nothing was changed");
    assert_eq!(project.read(name), expected);
    assert!(
        project
            .findings(&["src"])
            .contains(&"src/a.py:3 TA501".to_owned())
    );
    (project.run(&["init", "--no-baseline"]).exits(0)).prints("Nothing was changed.");
    assert_eq!(project.read(name), expected);
    for (other, text) in files.iter().filter(|(other, _)| *other != name) {
        assert_eq!(project.read(other), *text);
    }
}

/// The text between `«` and `»` is what `init` is to insert.
fn before_and_after(marked: &str) -> (String, String) {
    let before = marked.split(['«', '»']).step_by(2).collect();
    (before, marked.replace(['«', '»'], ""))
}

#[test]
fn says_what_it_did_and_found() {
    let pyproject = format!("[project]\nrequires-python = '>=3.11'\n\n{RUFF}");
    let project = with_bug(&[("pyproject.toml", &pyproject)]);
    environment(&project, ".venv", "3.12", "");
    let runs = [
        &["init"][..],
        &["init", "--baseline"],
        &["init", "--baseline"],
    ];
    let runs = runs.map(|args| project.run(args).to_string().replace('\\', "/"));
    insta::assert_snapshot!(runs.join("\n"));
    let tables = format!("[tool.linter]\nbaseline = \"linter-baseline.toml\"\n\n{LINES}");
    assert_eq!(
        project.read("pyproject.toml"),
        format!("{pyproject}\n{tables}")
    );
    project.check(&[]).exits(0);
}

#[test]
fn only_inserts_however_the_pyproject_is_written() {
    for marked in [
        "[project]\nname = 'a'\n«\n[tool.linter.lint]\nextend-select = [\"RECOMMENDED\"]\n»",
        "[tool.ruff] # é\nselect = [ 'F' ]\n\n«[tool.linter.lint]\nextend-select = [\"RECOMMENDED\"]\n»",
        "\u{feff}[tool.ruff]\r\nlint.select = ['F'] # end«\r\n\r\n[tool.linter.lint]\r\nextend-select = [\"RECOMMENDED\"]\r\n»",
        "tool.ruff.lint.select = ['F']\nx = nan\n«\n[tool.linter.lint]\nextend-select = [\"RECOMMENDED\"]\n»",
        "tool = {« linter.lint.extend-select = [\"RECOMMENDED\"],» ruff = { lint = { select = ['F'] } } }\n",
        "[tool.ruff.lint]\nselect = ['F']\n[tool.linter]\nlint = {« extend-select = [\"RECOMMENDED\"] »}\n",
        "[tool.linter]\n«lint.extend-select = [\"RECOMMENDED\"]\n»lint.select = ['F']\n",
        "[tool.'linter'.lint] # ours\n«extend-select = [\"RECOMMENDED\"]\n»select = ['F']\n\n[tool.other]\n",
        "[tool.ruff.lint]\nselect = ['F']\n[tool.linter.lint]«\nextend-select = [\"RECOMMENDED\"]\n»",
        "[tool.ruff.lint]\nselect = ['F']\n\n«[tool.linter.lint]\nextend-select = [\"RECOMMENDED\"]\n\n»# Soft\n[tool.linter.lint.levels]\nF = 'warn'\n",
        "[tool.linter.lint]\nselect = ['F']\nextend-select = ['TA2'«, \"RECOMMENDED\"»]\n",
        "[tool.linter.lint]\nselect = ['F']\nextend-select = [«\"RECOMMENDED\"»]\n",
        "[tool.linter.lint]\nselect = ['F']\nextend-select = [ # more\n«  \"RECOMMENDED\",\n»  # bugbear\n  'B' # ]\n]\n",
        "[tool.linter]\nselect = ['F']\nextend-select = ['B'«, \"RECOMMENDED\"»]\n",
        "[tool.ruff.lint]\nselect = ['F']\nignore = ['ALL']\n«\n[tool.linter.lint]\nextend-select = [\"RECOMMENDED\"]\n»",
    ] {
        let (before, after) = before_and_after(marked);
        turns_on(&[("pyproject.toml", &before)], "pyproject.toml", &after);
    }
}

#[test]
fn writes_to_the_file_that_counts() {
    let select = "lint.select = ['F']\n";
    turns_on(&[], "linter.toml", OWN_FILE);
    turns_on(&[("ruff.toml", select)], "linter.toml", OWN_FILE);
    turns_on(
        &[(".ruff.toml", select), ("pyproject.toml", "[broken")],
        "linter.toml",
        OWN_FILE,
    );
    let ours = "[tool.linter]\nfix = false\n";
    turns_on(
        &[("ruff.toml", select), ("pyproject.toml", ours)],
        "pyproject.toml",
        &format!("{ours}\n{LINES}"),
    );
    let (before, after) = before_and_after(
        "#:schema x\n«lint.extend-select = [\"RECOMMENDED\"]\n»# Few\nlint.select = ['F']\n",
    );
    turns_on(
        &[("linter.toml", &before), ("pyproject.toml", ours)],
        "linter.toml",
        &after,
    );
    let extending = "[tool.ruff]\nextend = 'base.toml'\n";
    turns_on(
        &[("pyproject.toml", extending), ("base.toml", select)],
        "pyproject.toml",
        &format!("{extending}\n{LINES}"),
    );
}

#[test]
fn utf_16_stays_utf_16() {
    let encode = |text: &str| -> Vec<u8> {
        let marked = format!("\u{feff}{text}");
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let project = with_bug(&[]);
    project.write("pyproject.toml", encode(RUFF));
    project.run(&["init", "--no-baseline"]).exits(0);
    let written = fs::read(project.path("pyproject.toml")).unwrap();
    assert_eq!(written, encode(&format!("{RUFF}\n{LINES}")));
}

#[test]
fn a_config_that_has_the_rules_is_left_alone() {
    for config in [
        "[tool.ruff.lint]\nselect = ['ALL']\n",
        "[tool.ruff]\nline-length = 100\n",
        "[tool.linter.lint]\nselect = ['TA']\nignore = ['TA501']\n",
        "[tool.ruff.lint]\nselect = ['F']\n[tool.linter]\nextend = 'preset:strict'\n",
    ] {
        let project = with_bug(&[("pyproject.toml", config)]);
        let run = project.run(&["init", "--no-baseline"]).exits(0);
        run.prints("on already").prints("Nothing was changed.");
        assert_eq!(project.read("pyproject.toml"), config);
    }
}

#[test]
fn a_rule_that_an_extended_config_ignores_stays_off() {
    let project = with_bug(&[
        ("linter.toml", "extend = 'base.toml'\n"),
        (
            "base.toml",
            "lint.select = ['F']\nlint.ignore = ['TA501']\n",
        ),
    ]);
    project.run(&["init"]).exits(0).prints("No findings");
    project.run(&["rule", "TA501"]).prints("TA501 is off");
    project.run(&["rule", "TA502"]).prints("TA502 is on");
}

#[test]
fn a_subfolder_gets_the_config_that_governs_it() {
    let member = "[project]\nname = 'member'\n";
    let project = with_bug(&[
        ("pyproject.toml", RUFF),
        ("src/pyproject.toml", member),
        ("b.py", BUG),
    ]);
    init_in(&project, "src", &["--baseline", "known.toml"])
        .exits(0)
        .prints("Recorded 2 findings");
    assert!(
        project
            .read("pyproject.toml")
            .contains("baseline = \"src/known.toml\"")
    );
    assert_eq!(project.read("src/pyproject.toml"), member);
    project.check(&[]).exits(0);

    for marker in ["setup.py", ".git/HEAD"] {
        let project = with_bug(&[(marker, "")]);
        init_in(&project, "src", &["--no-baseline"]).exits(0);
        assert_eq!(project.read("linter.toml"), OWN_FILE);
    }
}

#[test]
fn folders_with_their_own_config_are_named() {
    let project = with_bug(&[
        ("pyproject.toml", RUFF),
        ("sub/pyproject.toml", RUFF),
        ("sub/b.py", "import os\n"),
    ]);
    (project.run(&["init", "--baseline"]).exits(0))
        .prints("`sub` has its own config")
        .prints("do not use this baseline: `sub`.")
        .prints("Recorded 1 finding ");
    assert_eq!(project.read("sub/pyproject.toml"), RUFF);
    init_in(&project, "sub", &["--baseline"]).exits(0);
    project.check(&[]).exits(0).omits("typing rule");
}

#[test]
fn a_baseline_is_written_only_on_request_and_takes_in_no_later_bug() {
    let project = with_bug(&[
        ("linter.toml", "fix = true\n"),
        ("b.py", "import os\n"),
        ("c.py", "def"),
    ]);
    let run = project
        .finish(&mut project.command(&["init"]), "y\n")
        .exits(0);
    run.prints("run `linter init --baseline`")
        .prints("syntax error")
        .omits("[y/N]");
    assert!(!project.path("linter-baseline.toml").exists());

    project
        .run(&["init", "--baseline"])
        .exits(0)
        .prints("Recorded 2 findings");
    assert_eq!(project.read("b.py"), "import os\n");
    let baseline = project.read("linter-baseline.toml");
    project.write("d.py", BUG);
    (project.run(&["init", "--baseline"]).exits(0))
        .prints("1 finding beyond the baseline")
        .prints("Nothing was changed.");
    assert_eq!(project.read("linter-baseline.toml"), baseline);
    project
        .run(&["init", "--baseline", "other.toml"])
        .exits(2)
        .complains("another baseline");
}

#[test]
fn an_existing_baseline_takes_the_findings_of_the_new_rules() {
    let config = "baseline = 'known.toml'\nlint.select = ['F']\n";
    for exists in [true, false] {
        let project = with_bug(&[("linter.toml", config), ("b.py", "import os\n")]);
        if exists {
            project.check(&["--update-baseline"]).exits(0);
        }
        project.run(&["init", "--baseline"]).exits(0);
        assert!(project.read("known.toml").contains("TA501"));
        project.check(&[]).exits(0);
    }
}

#[test]
fn a_clean_project_gets_no_baseline() {
    let project = Project::new(&[("a.py", "")]);
    (project.run(&["init", "--baseline"]).exits(0))
        .prints("Environment: none was found")
        .prints("Target: Python 3.10, Ruff's default")
        .prints("No findings");
    assert_eq!(project.read("linter.toml"), OWN_FILE);
}

#[test]
fn losing_the_users_ruff_config_gets_a_warning() {
    let project = with_bug(&[]);
    project.write(
        project.home().join(".config/ruff/ruff.toml"),
        "lint.select = ['E']",
    );
    project
        .run(&["init", "--no-baseline"])
        .exits(0)
        .complains("user-level Ruff config");
}

#[test]
fn what_stands_in_the_way_is_named_and_nothing_is_written() {
    for (config, args, cause) in [
        ("[tool.ruff\n", &[][..], "pyproject.toml:1"),
        ("tool = 1\n", &[], "cannot add"),
        (
            "[tool.linter.lint]\nignore = ['TA']\n",
            &[],
            "turned off by \"TA\" in pyproject.toml:2",
        ),
        (
            "[tool.ruff.lint]\nper-file-ignores.'*.py' = ['ALL']\n",
            &[],
            "would still be off",
        ),
        (RUFF, &["--python", "nowhere"], "nowhere"),
        (RUFF, &["--isolated"], "`--isolated`"),
        (RUFF, &["--baseline", "--no-baseline"], "cannot be used"),
    ] {
        let project = with_bug(&[("pyproject.toml", config)]);
        init_in(&project, "", args).exits(2).complains(cause);
        assert_eq!(project.read("pyproject.toml"), config);
        assert_eq!(fs::read_dir(project.root()).unwrap().count(), 2);
    }

    let project = with_bug(&[("pyproject.toml", RUFF), ("src/.git/HEAD", "")]);
    init_in(&project, "src", &[])
        .exits(2)
        .complains("is outside it");
    let mut permissions = fs::metadata(project.path("pyproject.toml"))
        .unwrap()
        .permissions();
    permissions.set_readonly(true);
    fs::set_permissions(project.path("pyproject.toml"), permissions).unwrap();
    project
        .run(&["init"])
        .exits(2)
        .complains("read-only")
        .complains("RECOMMENDED");
    assert_eq!(project.read("pyproject.toml"), RUFF);
}
