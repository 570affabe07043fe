//! A shell command together with all that it starts.

pub(super) use system::Group;

#[cfg(unix)]
mod system {
    use std::io::{self, PipeWriter};
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command, Stdio};

    const SHELL: &str = "/bin/sh";
    /// Ends its process group when its input closes, which happens even if we are killed.
    const WATCHDOG: &str = "trap '' INT; read line; kill -KILL -$$";

    /// A process group, which ends when this is dropped.
    pub(in crate::verify) struct Group {
        watchdog: Child,
        pub(in crate::verify) shell: Child,
    }

    impl Group {
        pub(in crate::verify) fn spawn(command: &str, output: PipeWriter) -> io::Result<Self> {
            let watchdog = Command::new(SHELL)
                .args(["-c", WATCHDOG])
                .process_group(0)
                .stdin(Stdio::piped())
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()?;
            let shell = Command::new(SHELL)
                .args(["-c", command])
                .process_group(watchdog.id().cast_signed())
                .stdin(Stdio::null())
                .stdout(output.try_clone()?)
                .stderr(output)
                .spawn()?;
            Ok(Self { watchdog, shell })
        }

        /// As Ctrl-C would, on which a test runner tears its fixtures down.
        pub(in crate::verify) fn interrupt(&self) {
            self.signal(libc::SIGINT);
        }

        #[expect(unsafe_code, reason = "no safe call signals a process group")]
        fn signal(&self, signal: libc::c_int) {
            // SAFETY: the call reads no memory. The group's leader is our child and has not been
            // waited for, so the number is no other group's.
            unsafe { libc::killpg(self.watchdog.id().cast_signed(), signal) };
        }
    }

    impl Drop for Group {
        fn drop(&mut self) {
            self.signal(libc::SIGKILL);
            // It may have left the group.
            let _ = self.shell.kill();
            let _ = self.shell.wait();
            let _ = self.watchdog.wait();
        }
    }
}

#[cfg(windows)]
mod system {
    use std::io::{self, PipeWriter};
    use std::os::windows::process::CommandExt;
    use std::process::{Child, Command, Stdio};

    /// A tree of processes, which ends when this is dropped.
    pub(in crate::verify) struct Group {
        pub(in crate::verify) shell: Child,
    }

    impl Group {
        pub(in crate::verify) fn spawn(command: &str, output: PipeWriter) -> io::Result<Self> {
            let shell = Command::new("cmd")
                .args(["/D", "/S", "/C"])
                .raw_arg(format!("\"{command}\""))
                .stdin(Stdio::null())
                .stdout(output.try_clone()?)
                .stderr(output)
                .spawn()?;
            Ok(Self { shell })
        }

        /// The console gives Ctrl-C to the command itself.
        pub(in crate::verify) fn interrupt(&self) {}
    }

    impl Drop for Group {
        fn drop(&mut self) {
            if let Ok(None) = self.shell.try_wait() {
                let id = self.shell.id().to_string();
                let _ = Command::new("taskkill")
                    .args(["/T", "/F", "/PID", &id])
                    .output();
                let _ = self.shell.kill();
                let _ = self.shell.wait();
            }
        }
    }
}
