//! Tests through the binary.
#![allow(clippy::unwrap_used)]

mod advice;
mod annotate;
mod baseline;
mod budget;
mod cache;
mod cached_facts;
mod check;
mod cleared_by_types;
mod commands;
mod comments;
#[cfg(unix)]
mod commit;
mod config;
mod custom;
mod environments;
#[cfg(unix)]
mod escapes;
mod evidence;
mod example;
mod exit_codes;
mod extent;
mod failures;
mod faults;
mod fix_loop;
mod formats;
mod git;
mod growth;
mod imports;
mod index_work;
mod inferred;
mod init;
mod interactive;
mod live;
#[cfg(unix)]
mod manual;
mod missing_types;
mod project;
mod recheck;
mod remembered;
mod rewrites;
mod saved_files;
mod server;
mod session;
mod shards;
#[cfg(unix)]
mod since;
mod stdin;
mod stored_walk;
mod suppression;
mod target_version;
#[cfg(unix)]
mod terminal;
mod type_checks;
#[cfg(unix)]
mod verify;
mod watch;

mod withheld;
#[cfg(unix)]
mod writing;
