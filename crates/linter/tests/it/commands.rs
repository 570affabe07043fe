//! The subcommands beside `check`.

use crate::project::Project;

#[test]
fn rule_explains_by_code_or_name() {
    let project = Project::new(&[]);
    for rule in ["F401", "unused-import"] {
        project.run(&["rule", rule]).exits(0).prints(
            "# unused-import (F401)\n\nDerived from the **Pyflakes** linter.\n\n\
             Fix is sometimes available.\n\n## What it does\n",
        );
    }
    for rule in ["TA501", "missing-await"] {
        project
            .run(&["rule", rule])
            .exits(0)
            .prints("# missing-await (TA501)")
            .prints("## Example");
    }
    assert_eq!(
        project
            .run(&["rule", "TA501", "--output-format", "json"])
            .json()["name"],
        "missing-await"
    );
    project.run(&["rule", "TA999"]).exits(2).complains("TA999");
    project.run(&["rule"]).exits(2);
}

#[test]
fn rule_shows_what_a_fix_relies_on() {
    let project = Project::new(&[]);
    project
        .run(&["rule", "RUF102"])
        .prints("## What the fix relies on\n**Layout.**")
        .prints("another linter that the project runs. *Not checked.*");
    let json = |code| {
        project
            .run(&["rule", code, "--output-format", "json"])
            .json()
    };
    assert_eq!(json("T201")["ledger"]["kind"], "intended");
    assert!(json("E501").get("ledger").is_none());
}

#[test]
fn rule_all_has_every_source() {
    let project = Project::new(&[]);
    project
        .run(&["rule", "--all"])
        .prints("(AIR001)")
        .prints("(TA501)")
        .prints("(TY001)");
    let json = project
        .run(&["rule", "--all", "--output-format", "json"])
        .json();
    assert!(
        json.as_array()
            .unwrap()
            .iter()
            .any(|rule| rule["code"] == "TA501")
    );
}

#[test]
fn linter_lists_the_prefixes() {
    Project::new(&[])
        .run(&["linter"])
        .prints(" E/W pycodestyle\n")
        .prints(" TA typing\n");
}

#[test]
fn rule_suggests_the_nearest_name() {
    let project = Project::new(&[("sub/linter.toml", "extend = 'preset:requests'")]);
    for (typo, nearest) in [
        ("missing-awiat", "missing-await"),
        ("unused_import", "unused-import"),
        ("unused-impor", "unused-import"),
        ("AT501", "TA501"),
        ("REQEUSTS001", "REQUESTS001"),
    ] {
        let run = project.run(&["rule", typo]).exits(2);
        run.complains(&format!("did you mean `{nearest}`?"));
    }
    for unlike in ["zzzzzzzzzz", "", "-"] {
        project.run(&["rule", unlike]).exits(2).omits("did you");
    }
}

#[test]
fn rule_lists_a_prefix() {
    let project = Project::new(&[("linter.toml", "extend = 'preset:requests'")]);
    let list = |prefix| project.run(&["rule", prefix]).exits(0);
    for prefix in ["TA5", "ta5", "TA"] {
        list(prefix)
            .prints("TA501  on   missing-await\n")
            .prints("TA504  off  blocking-call-in-async\n");
    }
    list("TA5").omits("TA4");
    list("E").prints("E501").omits("ERA001").omits("E999");
    list("PL").prints("PLE0604").prints("PLW0120");
    list("RECOMMENDED").prints("TA501").omits("TA504");
    list("REQUESTS").prints("REQUESTS001  on");
    list("unused").prints("F401").prints("F841");
    let json = (project.run(&["rule", "REQUESTS", "--output-format", "json"])).json();
    assert_eq!(json[0]["code"], "REQUESTS001");
}

#[test]
fn rule_says_whether_it_is_on_here() {
    let config = "\
[lint]
select = ['F', 'TA501']
levels.TA501 = 'warn'
per-file-ignores.'tests/**' = ['F401']
";
    let project = Project::new(&[
        ("linter.toml", config),
        ("tests/a.py", ""),
        ("sub/linter.toml", "extend = 'preset:requests'"),
    ]);
    let explain = |rule| project.run(&["rule", rule]).exits(0);
    explain("TA501").prints(
        "TA501 is on by \"TA501\" in linter.toml:3: `lint.levels.TA501`.\nIts findings are warnings.\n",
    );
    explain("TA502").prints("TA502 is off as left out of linter.toml:2");
    explain("F401")
        .prints("F401 is on by")
        .prints("In some files it is off by \"F401\" in linter.toml:4");
    explain("REQUESTS001").prints("is off as only another folder's config defines it");
    let mut in_tests = project.command(&["rule", "F401"]);
    (project.finish(in_tests.current_dir(project.path("tests")), "")).prints("F401 is off by");
    (project.run(&["rule", "TA502", "--isolated"])).prints("TA502 is on by default.");

    let enabled = |rule| {
        project
            .run(&["rule", rule, "--output-format", "json"])
            .json()["enabled"]
            .as_bool()
    };
    assert_eq!(
        [enabled("F401"), enabled("E501")],
        [Some(true), Some(false)]
    );
    project.write("linter.toml", "[lint");
    explain("F401")
        .prints("## What it does")
        .complains("linter.toml:1")
        .omits("In this folder");
    explain("F4").prints("F401  ?");
    assert_eq!(enabled("F401"), None);
}

#[test]
fn version_names_ours_and_the_pinned_ruff_and_ty() {
    let manifest: toml::Table = include_str!("../../../../Cargo.toml").parse().unwrap();
    let pin = |name: &str| {
        let entry = &manifest["workspace"]["dependencies"][name];
        let requirement = entry.get("version").unwrap_or(entry).as_str().unwrap();
        requirement.strip_prefix('=').unwrap()
    };
    let (project, version) = (Project::new(&[]), env!("CARGO_PKG_VERSION"));
    let json = project.run(&["version", "--output-format", "json"]).json();
    let (ruff, ty) = (pin("ruff_linter"), json["ty_version"].as_str().unwrap());
    assert_eq!([&json["version"], &json["ruff_version"]], [version, ruff]);
    let (release, crates) = ty.split_once("+crates.").unwrap();
    assert_eq!(crates, pin("ty_python_semantic"));
    let benchmarks = include_str!("../../../xtask/src/bench/setup.rs");
    assert!(benchmarks.contains(&format!("\"ty=={release}\"")));

    assert_eq!(
        project.run(&["version"]).stdout,
        format!("linter {version}\nruff {ruff}\nty {ty}\n")
    );
    assert_eq!(
        project.run(&["--version"]).stdout,
        format!("linter {version}\n")
    );
}

#[test]
fn clean_deletes_our_caches_only() {
    let caches = [
        ".linter_cache/x",
        "sub/.linter_cache/deep/x",
        ".ruff_cache/x",
    ];
    let project = Project::new(&caches.map(|name| (name, "")));
    project
        .run(&["clean"])
        .exits(0)
        .complains("Removing cache at: .linter_cache");
    assert_eq!(
        caches.map(|name| project.path(name).exists()),
        [false, false, true]
    );
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        Project::new(&[])
            .run(&["generate-shell-completion", shell])
            .exits(0)
            .prints("show-withheld");
    }
}

#[test]
fn format_points_to_ruff() {
    for args in [&["format"][..], &["format", "--check", "src"]] {
        Project::new(&[])
            .run(args)
            .exits(2)
            .complains("ruff format");
    }
}

#[test]
fn the_wheel_takes_the_licences_that_must_go_with_the_binary() {
    let pyproject: toml::Table = include_str!("../../../../pyproject.toml").parse().unwrap();
    let patterns = pyproject["project"]["license-files"].as_array().unwrap();
    for needed in ["LICENSE", "THIRD-PARTY-NOTICES.md", "licenses/*"] {
        assert!(patterns.contains(&needed.into()), "{needed}");
    }
}
