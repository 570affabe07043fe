//! The output of a process that is still running.

use std::io::Read;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

const PATIENCE: Duration = Duration::from_secs(120);

pub(crate) struct Live {
    chunks: Receiver<Vec<u8>>,
    unread: Vec<u8>,
}

impl Live {
    pub(crate) fn new(mut output: impl Read + Send + 'static) -> Self {
        let (sender, chunks) = mpsc::channel();
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(length @ 1..) = output.read(&mut buffer) {
                let _ = sender.send(buffer[..length].to_vec());
            }
        });
        Self {
            chunks,
            unread: Vec::new(),
        }
    }

    /// Waits for `text`, and returns all that came since the last call, up to its end.
    #[track_caller]
    pub(crate) fn until(&mut self, text: &str) -> String {
        loop {
            if let Some(start) = self
                .unread
                .windows(text.len())
                .position(|it| it == text.as_bytes())
            {
                let read: Vec<_> = self.unread.drain(..start + text.len()).collect();
                return String::from_utf8_lossy(&read).into_owned();
            }
            match self.chunks.recv_timeout(PATIENCE) {
                Ok(chunk) => self.unread.extend(chunk),
                Err(_) => panic!("no {text:?} in:\n{}", String::from_utf8_lossy(&self.unread)),
            }
        }
    }
}
