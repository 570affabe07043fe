use std::fs;
use std::process::Command;

const CODE: &str = "\
from decimal import Decimal
from fractions import Fraction

RATE = 1 / 3
A = Decimal(RATE)
B = Fraction(RATE)
C = Decimal(RATE)  # noqa: ACME001
";

struct Run {
    code: Option<i32>,
    said: String,
    source: String,
}

fn run(config: &str, args: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let source = folder.path().join("app.py");
    fs::write(&source, CODE).unwrap();
    fs::write(folder.path().join("linter.toml"), config).unwrap();
    let output = Command::new(crate::BINARY)
        .args(args)
        .current_dir(&folder)
        .env("LINTER_OUTPUT_FORMAT", "concise")
        .output()
        .unwrap();
    Run {
        code: output.status.code(),
        said: String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
        source: fs::read_to_string(source).unwrap(),
    }
}

fn reported(config: &str, args: &[&str]) -> Vec<String> {
    let said = run(config, &[&["check"], args].concat()).said;
    let places = said.lines().filter_map(|it| it.split_once(": ACME001"));
    places.map(|(place, _)| place.to_owned()).collect()
}

#[test]
fn it_is_selected_and_suppressed_like_any_rule() {
    assert_eq!(reported("", &[]), ["app.py:5:13"]);
    assert_eq!(reported("", &["--select", "ACME"]), ["app.py:5:13"]);
    assert_eq!(reported("", &["--ignore-noqa"]).len(), 2);
    assert!(reported("", &["--select", "TA"]).is_empty());
    assert!(reported("lint.ignore = ['float-to-exact-number']", &[]).is_empty());
}

#[test]
fn its_option_is_read_and_checked() {
    let config = "lint.plugins.acme.exact-classes = ['fractions.Fraction']";
    assert_eq!(reported(config, &[]), ["app.py:6:14"]);

    let Run { code, said, .. } = run("lint.plugins.acme.exact = []", &["check"]);
    assert_eq!(code, Some(2));
    assert!(said.contains("`lint.plugins.acme`"), "{said}");
    assert!(said.contains("unknown field `exact`"), "{said}");
}

#[test]
fn it_is_explained() {
    let said = run("", &["rule", "ACME001"]).said;
    assert!(
        said.starts_with("# float-to-exact-number (ACME001)"),
        "{said}"
    );
}

#[test]
fn it_is_fixed() {
    let fixed = run("", &["check", "--fix", "--unsafe-fixes"]).source;
    assert_eq!(
        fixed,
        CODE.replace("A = Decimal(RATE)", "A = Decimal(str(RATE))")
    );
}

#[test]
fn two_rules_with_one_code_are_refused() {
    let plugins = vec![acme_linter::plugin(), acme_linter::plugin()];
    let args = ["acme-linter", "rule", "ACME001"].map(Into::into);
    assert_eq!(linter::run_with_args(plugins, args), 2.into());
}
