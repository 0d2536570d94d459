//! Work for a request that ends when its page cancels it or leaves, or when its time is up.

use super::frames::{failure, frame};
use anyhow::{Result, anyhow, bail};
use pgbody_geometry::host;
use pgbody_ifc::Written;
use pgbody_project::database::{Database, Target};
use std::cell::RefCell;
use std::io::{Cursor, Read};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, TrySendError, channel, sync_channel};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, Instant};

const GLANCE: Duration = Duration::from_millis(20);
/// Only a write tells that a page has left. The server sends none that is smaller than its buffer.
const HEARTBEAT: Duration = Duration::from_millis(500);
const HEARTBEAT_BYTES: usize = 17_000;
/// After so long, a page that waits for a file gets them too.
const LONGEST_SILENCE: Duration = Duration::from_secs(5);
/// A page that reads nothing for so long has stopped.
const LONGEST_STALL: Duration = Duration::from_secs(10);
/// So little waits for a slow page, and the query waits for the rest.
const CHUNK_BYTES: usize = 1 << 16;
const CHUNKS_WAITING: usize = 16;

static RUNNING: Mutex<Vec<Weak<Job>>> = Mutex::new(Vec::new());

thread_local! {
    static CURRENT: RefCell<Option<Arc<Job>>> = const { RefCell::new(None) };
}

pub struct Job {
    target: Target,
    /// Made up by the page, to cancel it by.
    token: String,
    /// What its connection is known by.
    name: String,
    time_limit: Duration,
    is_stopped: AtomicBool,
}

/// Lets a job that is stopped leave the long loops of the geometry.
pub fn install_hooks() {
    host::install(host::Hooks {
        poll: || {
            if CURRENT.with_borrow(|job| job.as_ref().is_some_and(|job| job.is_stopped.load(Relaxed))) {
                std::panic::resume_unwind(Box::new(()));
            }
        },
        expect_memory: |_| {},
        damaged: |what| panic!("stored value is damaged: {what}"),
    });
}

/// Returns whether a job had this token.
pub fn cancel(token: &str) -> Result<bool> {
    let running: Vec<Arc<Job>> =
        RUNNING.lock().unwrap_or_else(PoisonError::into_inner).iter().filter_map(Weak::upgrade).collect();
    let Some(job) = running.into_iter().find(|job| !token.is_empty() && job.token == token) else { return Ok(false) };
    job.is_stopped.store(true, Relaxed);
    job.signal("pg_cancel_backend").map(|()| true)
}

impl Job {
    pub fn new(target: &Target, token: &str, seconds: u32) -> Arc<Self> {
        let name = format!("pgbody serve {}", uuid::Uuid::new_v4().simple());
        let time_limit = Duration::from_secs(seconds.into());
        let job = Arc::new(Self {
            target: target.clone(),
            token: token.to_owned(),
            name,
            time_limit,
            is_stopped: false.into(),
        });
        let mut running = RUNNING.lock().unwrap_or_else(PoisonError::into_inner);
        running.retain(|job| job.strong_count() > 0);
        running.push(Arc::downgrade(&job));
        job
    }

    /// For the transaction that is under way.
    pub fn adopt(&self, database: &Database) -> Result<()> {
        database.query("SELECT set_config('application_name', $1, true)", &[&self.name]).map(|_| ())
    }

    pub fn is_stopped(&self) -> bool {
        self.is_stopped.load(Relaxed)
    }

    fn signal(&self, function: &str) -> Result<()> {
        let query = format!(
            "SELECT {function}(pid) FROM pg_stat_activity WHERE application_name = $1 AND usename = session_user"
        );
        Database::connect(&self.target)?.query(&query, &[&self.name]).map(|_| ())
    }

    /// Its locks go with its connection, also where that waits to send.
    fn abandon(&self) {
        self.is_stopped.store(true, Relaxed);
        _ = self.signal("pg_terminate_backend");
    }

    /// For work that makes a file.
    pub fn download(self: Arc<Self>, work: impl FnOnce(&Self) -> Result<Written> + Send + 'static) -> Result<Download> {
        let ((sender, receiver), job) = (channel(), Arc::clone(&self));
        std::thread::spawn(move || sender.send(job.run(work)).is_ok());
        Ok(match receiver.recv_timeout(LONGEST_SILENCE) {
            Ok(Err(error)) => return Err(error),
            Ok(Ok(file)) if file.notes.is_empty() => Download::Whole(file.bytes),
            Ok(Ok(file)) => Download::Noted(file_frame(&file)),
            Err(_) => Download::Late(self.stream(move |_, out| out.send(&file_frame(&receiver.recv()??)))),
        })
    }

    /// The limit holds for all of its statements and the program's own work together.
    fn run<T: Send + 'static>(self: Arc<Self>, work: impl FnOnce(&Self) -> Result<T> + Send + 'static) -> Result<T> {
        let ((sender, receiver), job, start) = (channel(), Arc::clone(&self), Instant::now());
        std::thread::spawn(move || {
            CURRENT.set(Some(Arc::clone(&job)));
            sender.send(work(&job)).is_ok()
        });
        let reason = loop {
            match receiver.recv_timeout(GLANCE) {
                Ok(result) => return result,
                _ if self.is_stopped() => break "user request",
                Err(RecvTimeoutError::Disconnected) => bail!("the work failed; the terminal of pgbody serve says why"),
                _ if start.elapsed() > self.time_limit => break "statement timeout",
                _ => {}
            }
        };
        self.abandon();
        Err(anyhow!("canceling the work due to {reason}"))
    }

    /// For work that writes frames as they come. Its error is the last of them.
    pub fn stream(self: Arc<Self>, work: impl FnOnce(&Self, &mut Outlet) -> Result<()> + Send + 'static) -> Stream {
        let ((sender, receiver), job) = (sync_channel(CHUNKS_WAITING), Arc::clone(&self));
        std::thread::spawn(move || {
            let mut outlet = Outlet { sender, chunk: Vec::new(), longest_stall: LONGEST_STALL.min(job.time_limit) };
            if let Err(error) = work(&job, &mut outlet) {
                outlet.chunk.extend(frame(&failure(&error), &[]));
            }
            outlet.flush().is_ok()
        });
        Stream { job: self, receiver, chunk: Cursor::default(), has_ended: false }
    }
}

fn file_frame(file: &Written) -> Vec<u8> {
    frame(&serde_json::json!({ "done": true, "notes": file.notes }), &file.bytes)
}

pub enum Download {
    Whole(Vec<u8>),
    /// One frame, which also says what the file lacks.
    Noted(Vec<u8>),
    /// Heartbeats, and then the file as the last frame.
    Late(Stream),
}

pub struct Outlet {
    sender: SyncSender<Vec<u8>>,
    /// Whole frames.
    chunk: Vec<u8>,
    longest_stall: Duration,
}

impl Outlet {
    pub fn send(&mut self, frame: &[u8]) -> Result<()> {
        self.chunk.extend(frame);
        if self.chunk.len() < CHUNK_BYTES { Ok(()) } else { self.flush() }
    }

    fn flush(&mut self) -> Result<()> {
        let (mut chunk, start) = (std::mem::take(&mut self.chunk), Instant::now());
        loop {
            match self.sender.try_send(chunk) {
                Ok(()) => return Ok(()),
                Err(TrySendError::Full(unsent)) if start.elapsed() < self.longest_stall => chunk = unsent,
                Err(_) => bail!("the page has stopped reading"),
            }
            std::thread::sleep(GLANCE / 10);
        }
    }
}

pub struct Stream {
    job: Arc<Job>,
    receiver: Receiver<Vec<u8>>,
    chunk: Cursor<Vec<u8>>,
    has_ended: bool,
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        while !self.has_ended && self.chunk.position() == self.chunk.get_ref().len() as u64 {
            match self.receiver.recv_timeout(HEARTBEAT) {
                Ok(chunk) => self.chunk = Cursor::new(chunk),
                Err(RecvTimeoutError::Timeout) => {
                    self.chunk = Cursor::new(frame(&serde_json::json!({}), &[0; HEARTBEAT_BYTES]))
                }
                Err(RecvTimeoutError::Disconnected) => self.has_ended = true,
            }
        }
        self.chunk.read(buffer)
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        if !self.has_ended {
            self.job.abandon();
        }
    }
}
