//! Virtual environments with pinned packages.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, ensure};

use crate::folders;

const VERSION: &str = "3.12";

pub(crate) struct Environment {
    pub(crate) root: PathBuf,
}

impl Environment {
    /// Makes it anew and empty, with the interpreter `python`.
    pub(crate) fn create(&self, python: &Path) -> anyhow::Result<()> {
        let advice = || format!("name a Python {VERSION} with --python");
        let script = "import sysconfig; print(sysconfig.get_python_version())";
        let version = output_of(Command::new(python).args(["-c", script])).with_context(advice)?;
        ensure!(
            version == VERSION,
            "{} is Python {version}: {}",
            python.display(),
            advice()
        );
        let mut command = Command::new(python);
        output_of(command.args(["-m", "venv", "--clear"]).arg(&self.root)).map(drop)
    }

    /// Only wheels are taken, so no code of a package runs.
    pub(crate) fn install(
        &self,
        arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
    ) -> anyhow::Result<()> {
        let mut pip = Command::new(self.program("python"));
        pip.args(["-m", "pip", "install", "--quiet", "--no-compile"]);
        pip.args(["--disable-pip-version-check", "--only-binary", ":all:"]);
        output_of(pip.args(arguments)).map(drop)
    }

    /// Unpacks the source distribution of `name` at `version` as the folder `to`. To confirm the
    /// version, pip runs the package's build backend.
    pub(crate) fn fetch_source(&self, name: &str, version: &str, to: &Path) -> anyhow::Result<()> {
        let (download, unpacked) = (self.root.join("download"), self.root.join("unpacked"));
        let only_entry = |folder: &Path| {
            let entry = fs::read_dir(folder)?.next();
            anyhow::Ok(
                entry
                    .with_context(|| format!("no source of {name}"))??
                    .path(),
            )
        };
        let mut pip = Command::new(self.program("python"));
        pip.args(["-m", "pip", "download", "--quiet", "--no-deps"]);
        pip.args(["--disable-pip-version-check", "--no-binary", name, "--dest"]);
        output_of(pip.arg(&download).arg(format!("{name}=={version}")))?;
        let mut tar = Command::new(self.program("python"));
        tar.args(["-m", "tarfile", "--filter", "data", "--extract"]);
        output_of(tar.arg(only_entry(&download)?).arg(&unpacked))?;
        folders::copy(&only_entry(&unpacked)?, to)?;
        fs::remove_dir_all(download)?;
        Ok(fs::remove_dir_all(unpacked)?)
    }

    pub(crate) fn site_packages(&self) -> anyhow::Result<PathBuf> {
        let script = "import sysconfig; print(sysconfig.get_path('purelib'))";
        output_of(Command::new(self.program("python")).args(["-c", script])).map(PathBuf::from)
    }

    pub(crate) fn program(&self, name: &str) -> PathBuf {
        let folder = if cfg!(windows) { "Scripts" } else { "bin" };
        let path = self.root.join(folder).join(name);
        path.with_extension(std::env::consts::EXE_EXTENSION)
    }
}

pub(crate) fn output_of(command: &mut Command) -> anyhow::Result<String> {
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot run {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed");
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
