//! `extend = "package:NAME"`

use std::path::PathBuf;

use super::{codes, configured, install};
use crate::project::Project;

const STYLE: &str = "lint.select = ['T20']";

/// Makes a virtual environment with no interpreter in it, and gives its `site-packages`.
pub(super) fn environment(project: &Project, folder: &str) -> PathBuf {
    let config = format!("home = {}\nversion = 3.12.0\n", project.bin().display());
    project.write(format!("{folder}/pyvenv.cfg"), config);
    let library = if cfg!(windows) {
        "Lib"
    } else {
        "lib/python3.12"
    };
    let site = project.path(folder).join(library).join("site-packages");
    std::fs::create_dir_all(&site).unwrap();
    site
}

#[test]
fn is_found_in_the_projects_environment_and_its_patterns_are_the_projects() {
    let project = configured("extend = 'package:Acme-Style'");
    let package = environment(&project, ".venv").join("acme_style");
    project.write(
        package.join("__init__.py"),
        "raise SystemExit('was imported')",
    );
    project.write(package.join("linter.toml"), "extend = 'more/base.toml'");
    project.write(
        package.join("more/base.toml"),
        "lint.per-file-select.'./a.py' = ['T20']",
    );
    assert_eq!(codes(&project, &[]), "F401 T201");
}

#[test]
fn is_found_by_its_distributions_name_or_with_a_path() {
    let project = configured("extend = 'package:acme-style'");
    let site = environment(&project, ".venv");
    project.write(
        site.join("acme_style-1.0.dist-info/RECORD"),
        "acme/lint/ruff.toml,sha256=x,1\n",
    );
    project.write(site.join("acme/lint/ruff.toml"), STYLE);
    assert_eq!(codes(&project, &[]), "T201");

    project.write(site.join("acme/strict.toml"), "lint.select = ['E7']");
    project.write("linter.toml", "extend = 'package:acme/strict.toml'");
    assert_eq!(codes(&project, &[]), "E711");
}

#[test]
fn is_found_through_an_editable_install() {
    let project = configured("extend = 'package:acme-style'");
    let source = project.home().join("src");
    project.write(source.join("acme_style/linter.toml"), STYLE);
    project.write(
        environment(&project, ".venv").join("_acme.pth"),
        source.to_str().unwrap(),
    );
    assert_eq!(codes(&project, &[]), "T201");
}

#[test]
fn is_found_in_the_environment_that_a_setting_a_flag_or_a_variable_names() {
    let project = configured("extend = 'package:acme'\npython = 'env'");
    project.write(environment(&project, "env").join("acme/linter.toml"), STYLE);
    assert_eq!(codes(&project, &[]), "T201");

    project.write("linter.toml", "extend = 'package:acme'");
    assert_eq!(codes(&project, &["--python", "env"]), "T201");
    let mut command = project.command(&["check"]);
    project
        .finish(command.env("VIRTUAL_ENV", project.path("env")), "")
        .prints("T201");
}

/// As under pre-commit, whose environment is not the project's.
#[test]
fn is_found_beside_the_installed_program() {
    let project = configured("extend = 'package:acme'\npython = '.venv'");
    environment(&project, ".venv");
    project.write(
        environment(&project, "hook").join("acme/linter.toml"),
        STYLE,
    );
    let installed = install(&project.path("hook/bin"));
    project
        .finish(project.isolated(installed).arg("check"), "")
        .prints("T201");
}

#[test]
fn one_that_is_missing_or_ships_no_config_says_so() {
    let project = configured("extend = 'package:acme'");
    let site = environment(&project, ".venv");
    project
        .check(&[])
        .exits(2)
        .complains("linter.toml:1: `extend`: `package:acme` is not installed in");
    project.write(site.join("acme/__init__.py"), "");
    project.check(&[]).exits(2).complains("has no linter.toml");
}
