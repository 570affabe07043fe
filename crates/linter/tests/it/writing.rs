//! What a write keeps of a file, and what an interrupted one leaves behind.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use crate::project::{BINARY, Project};

const UNUSED: &str = "import os\nx = 1\n";
const FIXED: &str = "x = 1\n";
const ACL: &str = "system.posix_acl_access";

/// Linux's form of `user::rw- user:1234:rw- group::--- mask::rw- other::---`.
fn access_list() -> Vec<u8> {
    let entries: [(u16, u16, i32); 5] = [
        (1, 6, -1),
        (2, 6, 1234),
        (4, 0, -1),
        (16, 6, -1),
        (32, 0, -1),
    ];
    let mut bytes = 2_u32.to_le_bytes().to_vec();
    for (tag, rights, id) in entries {
        bytes.extend(
            [
                &tag.to_le_bytes()[..],
                &rights.to_le_bytes(),
                &id.to_le_bytes(),
            ]
            .concat(),
        );
    }
    bytes
}

#[test]
fn a_fix_and_a_baseline_keep_access_lists_and_attributes() {
    let project = Project::new(&[("a.py", UNUSED), ("b.py", "print(gone)\n")]);
    project.write("known.toml", "version = 1\n[files]\n");
    let attributes = [("user.origin", b"kept".to_vec()), (ACL, access_list())];
    let files = ["a.py", "known.toml"].map(|name| project.path(name));
    for file in &files {
        for (name, value) in &attributes {
            if let Err(error) = xattr::set(file, name, value) {
                return eprintln!("skipped, since this file system has no `{name}`: {error}");
            }
        }
    }
    project
        .check(&["--fix", "--baseline", "known.toml", "--update-baseline"])
        .exits(0);
    assert_eq!(project.read("a.py"), FIXED);
    assert!(project.read("known.toml").contains("F821"));
    for file in &files {
        for (name, value) in &attributes {
            assert_eq!(xattr::get(file, name).unwrap().as_ref(), Some(value));
        }
    }
}

#[test]
fn a_fix_does_not_give_a_file_the_default_list_of_its_folder() {
    let project = Project::new(&[("a.py", UNUSED)]);
    let file = project.path("a.py");
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    if let Err(error) = xattr::set(project.root(), "system.posix_acl_default", &access_list()) {
        return eprintln!("skipped, since this file system has no access lists: {error}");
    }
    project.check(&["--fix", "--no-cache"]).exits(0);
    assert_eq!(project.read("a.py"), FIXED);
    assert_eq!(xattr::get(&file, ACL).unwrap(), None);
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

/// Enough that the write is still going on when the signal comes.
const FILES: usize = 1000;

/// Sends `signal` once a temporary file is there. Gives the signal that ended the run, and how many
/// files it fixed.
fn signalled(signal: i32, prelude: &str) -> (Option<i32>, usize) {
    let project = Project::new(&[]);
    (0..FILES).for_each(|index| project.write(format!("m{index}.py"), UNUSED));
    let entries = || fs::read_dir(project.root()).unwrap().count();
    let script = format!("{prelude} exec \"$0\" check --fix --no-types --no-cache");
    let mut command = project.isolated("/bin/sh");
    let command = command.args(["-c", &script, BINARY]).stdout(Stdio::null());
    let mut run = command.spawn().unwrap();
    while entries() == FILES && run.try_wait().unwrap().is_none() {}
    if run.try_wait().unwrap().is_none() {
        let kill = format!("kill -{signal} {}", run.id());
        project
            .isolated("/bin/sh")
            .args(["-c", &kill])
            .status()
            .unwrap();
    }
    let ended_by = run.wait().unwrap().signal();
    assert_eq!(entries(), FILES, "a temporary file is left");
    let texts = (0..FILES).map(|index| project.read(format!("m{index}.py")));
    let texts = texts.inspect(|text| assert!([UNUSED, FIXED].contains(&&**text)));
    (ended_by, texts.filter(|text| text == FIXED).count())
}

#[test]
fn a_signal_leaves_no_temporary_file_and_all_fixes_or_none() {
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        let (ended_by, fixed) = signalled(signal, "");
        assert!(
            fixed == FILES || (ended_by, fixed) == (Some(signal), 0),
            "{ended_by:?} {fixed}"
        );
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    assert_eq!(signalled(libc::SIGHUP, "trap '' HUP;"), (None, FILES));
}
