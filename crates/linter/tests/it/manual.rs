//! The pages that show commands with their output, followed as a reader would.

use crate::project::Project;

/// In a page's output, a line that stands for any number of lines.
const GAP: &str = "...";

#[test]
fn the_readme_shows_what_the_binary_prints() {
    follow(include_str!("../../../../README.md"));
}

#[test]
fn the_tutorial_shows_what_the_binary_prints() {
    follow(include_str!("../../../../docs/tutorial.md"));
}

#[test]
fn the_page_on_annotating_shows_what_the_binary_prints() {
    follow(include_str!("../../../../docs/annotate.md"));
}

/// Saves each block that starts with `# NAME` as that file, and runs each `console` block.
fn follow(page: &str) {
    let project = Project::new(&[]);
    project.install_git();
    project.git(&["config", "--global", "user.name", "Reader"]);
    project.git(&["config", "--global", "user.email", "reader@example.com"]);
    let mut commands = 0;
    for block in page.split("```").skip(1).step_by(2) {
        let (language, text) = block.split_once('\n').unwrap();
        match language {
            "python" | "toml" => {
                let name = text.lines().next().unwrap().strip_prefix("# ").unwrap();
                project.write(name, text);
            }
            "console" => {
                for step in format!("\n{}", text.trim_end()).split("\n$ ").skip(1) {
                    run(&project, step);
                    commands += 1;
                }
            }
            _ => {}
        }
    }
    assert!(commands > 0, "the page shows no command");
}

/// Runs the first line of `step`, which must print the other lines.
fn run(project: &Project, step: &str) {
    let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
    let words: Vec<_> = command.split(' ').collect();
    let printed = match words.as_slice() {
        ["git", args @ ..] => project.git(args),
        ["linter", args @ ..] => {
            let run = project.run(args);
            assert!(run.code <= 1, "`{command}`: {run}");
            run.stdout + &run.stderr
        }
        _ => panic!("cannot run `{command}`"),
    };
    assert!(
        fits(&lines(shown), &lines(&printed)),
        "the page shows:\n{step}\n\nbut it prints:\n{printed}"
    );
}

fn lines(text: &str) -> Vec<&str> {
    text.lines().map(str::trim_end).collect()
}

fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        [GAP, rest @ ..] => (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..])),
        [line, rest @ ..] => printed.first() == Some(line) && fits(rest, &printed[1..]),
    }
}
