//! The threads on which all work on documents is done, and the order in which jobs get one.
//!
//! Each job has a thread of its own while there is room for another large stack. When there is none, a waiting job
//! takes the thread of one that has already had far more time. That one starts again later, from what salsa has kept.
//! So slow jobs, however many, delay a quick one only for as long as one of them takes to stop.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use cutaway_ide::{Canceller, Snapshot};
use cutaway_lowering::cancellation;
use tokio::sync::oneshot;

use crate::guard::{self, Interrupted};
use crate::memory;

const MAX_THREADS: usize = 16;
/// Under a cap, each thread after the first needs this much of it. Most of that is left to the heap.
const CAP_BYTES_PER_THREAD: u64 = 1792 << 20;
/// No job is put off before it has had this long. A job that waits asks for a thread again at this interval.
const TURN: Duration = Duration::from_millis(40);
/// A thread that has had no job for this long gives its stack back.
const MAX_IDLE: Duration = Duration::from_secs(10);

/// Nothing that we lock is left half-changed by a panic.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Like [`lock`], this ignores poison.
pub(super) fn wait<'a, T>(signal: &Condvar, guard: MutexGuard<'a, T>, at_most: Duration) -> MutexGuard<'a, T> {
    signal.wait_timeout(guard, at_most).unwrap_or_else(PoisonError::into_inner).0
}

/// Ends one attempt at a job, from any thread.
#[derive(Default)]
pub(super) struct Brake {
    /// The job's checkpoints read it.
    flag: Arc<AtomicBool>,
    queries: Mutex<Option<Canceller>>,
}

impl Brake {
    pub(super) fn flag(&self) -> &AtomicBool {
        &self.flag
    }

    /// Has the brake stop the snapshot's queries too.
    pub(super) fn connect(&self, snapshot: &Snapshot) {
        *lock(&self.queries) = Some(snapshot.canceller());
        cancellation::checkpoint();
    }

    fn pull(&self) {
        self.flag.store(true, Ordering::SeqCst);
        if let Some(queries) = &*lock(&self.queries) {
            queries.cancel();
        }
    }

    fn is_pulled(&self) -> bool {
        self.flag.load(Ordering::SeqCst)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct JobId(u64);

enum Attempt {
    Finished,
    Stopped,
}

struct Job {
    id: JobId,
    /// The time of its earlier attempts.
    spent: Duration,
    attempt: Box<dyn FnMut(&Brake) -> Attempt + Send>,
}

struct Running {
    id: JobId,
    spent: Duration,
    since: Instant,
    brake: Arc<Brake>,
}

#[derive(Default)]
struct Queue {
    waiting: Vec<Job>,
    running: Vec<Running>,
    threads: usize,
}

impl Queue {
    fn is_short_of_threads(&self) -> bool {
        self.waiting.len() + self.running.len() > self.threads
    }

    /// The job that has had the least time; of several, the oldest.
    fn take_next(&mut self) -> Option<Job> {
        let (index, _) = self.waiting.iter().enumerate().min_by_key(|(_, job)| (job.spent, job.id))?;
        Some(self.waiting.swap_remove(index))
    }

    /// Stops a job that has had over twice as long as `spent`. Attempts therefore double in length, and every job
    /// that can end does. Of those jobs, the one that started last loses the least.
    fn put_off_one(&self, spent: Duration) {
        let has_had_its_turn = |job: &&Running| job.spent + job.since.elapsed() > 2 * spent + TURN;
        let candidates = self.running.iter().filter(|job| !job.brake.is_pulled()).filter(has_had_its_turn);
        if let Some(job) = candidates.max_by_key(|job| job.since) {
            job.brake.pull();
        }
    }
}

struct Pool {
    queue: Mutex<Queue>,
    job_added: Condvar,
    max_threads: fn() -> usize,
}

pub(super) struct Workers(Arc<Pool>);

/// tower-lsp cancels a request by dropping its future. This passes that on to the job.
struct WithdrawOnDrop<'a>(&'a Pool, JobId);

impl Drop for WithdrawOnDrop<'_> {
    fn drop(&mut self) {
        let mut queue = lock(&self.0.queue);
        queue.waiting.retain(|job| job.id != self.1);
        if let Some(job) = queue.running.iter().find(|job| job.id == self.1) {
            job.brake.pull();
        }
    }
}

fn threads_that_fit() -> usize {
    let further = memory::cap().map_or(u64::MAX, |bytes| bytes / CAP_BYTES_PER_THREAD);
    1 + further.min(MAX_THREADS as u64 - 1) as usize
}

impl Workers {
    pub(super) fn start() -> std::io::Result<Self> {
        Self::with_at_most(threads_that_fit)
    }

    fn with_at_most(max_threads: fn() -> usize) -> std::io::Result<Self> {
        let pool = Arc::new(Pool { queue: Mutex::default(), job_added: Condvar::new(), max_threads });
        pool.add_thread(&mut lock(&pool.queue))?;
        Ok(Self(pool))
    }

    /// `work` may be stopped at any checkpoint or query, and begun again. An `Err` is the message of a panic.
    pub(super) async fn run<T: Send + 'static>(
        &self,
        work: impl Fn(&Brake) -> T + Send + 'static,
    ) -> Result<T, String> {
        let (answer, mut answered) = oneshot::channel();
        let mut answer = Some(answer);
        let id = self.0.add_job(move |brake| {
            let Some(sender) = answer.take().filter(|sender| !sender.is_closed()) else { return Attempt::Finished };
            match guard::catch(|| cancellation::until(&brake.flag, || work(brake))) {
                // Its own brake, or that of a job whose query it was waiting for.
                Err(Interrupted::Cancelled) => {
                    answer = Some(sender);
                    Attempt::Stopped
                }
                outcome => {
                    let _ = sender.send(outcome);
                    Attempt::Finished
                }
            }
        });
        let _withdraw = WithdrawOnDrop(&self.0, id);
        loop {
            match tokio::time::timeout(TURN, &mut answered).await {
                Ok(outcome) => {
                    return outcome.unwrap_or(Err(Interrupted::Cancelled)).map_err(Interrupted::into_message);
                }
                Err(_) => self.0.find_thread(&mut lock(&self.0.queue), id),
            }
        }
    }

    /// Frees what is too large or too deep to free on the event loop.
    pub(super) fn discard(&self, value: impl Send + 'static) {
        let mut value = Some(value);
        self.0.add_job(move |_| {
            drop(value.take());
            Attempt::Finished
        });
    }
}

impl Pool {
    fn add_job(self: &Arc<Self>, attempt: impl FnMut(&Brake) -> Attempt + Send + 'static) -> JobId {
        static JOBS: AtomicU64 = AtomicU64::new(0);
        let id = JobId(JOBS.fetch_add(1, Ordering::Relaxed));
        let mut queue = lock(&self.queue);
        queue.waiting.push(Job { id, spent: Duration::ZERO, attempt: Box::new(attempt) });
        self.find_thread(&mut queue, id);
        drop(queue);
        self.job_added.notify_one();
        id
    }

    /// For a job that is waiting, unless an idle thread is about to take it.
    fn find_thread(self: &Arc<Self>, queue: &mut Queue, id: JobId) {
        if !queue.is_short_of_threads() {
            return;
        }
        let Some(spent) = queue.waiting.iter().find(|job| job.id == id).map(|job| job.spent) else { return };
        let has_grown = queue.threads < (self.max_threads)() && self.add_thread(queue).is_ok();
        if !has_grown {
            queue.put_off_one(spent);
        }
    }

    fn add_thread(self: &Arc<Self>, queue: &mut Queue) -> std::io::Result<()> {
        let pool = Arc::clone(self);
        guard::spawn_with_large_stack("worker", move || pool.work())?;
        queue.threads += 1;
        Ok(())
    }

    fn work(&self) {
        let mut idle_since = Instant::now();
        let mut queue = lock(&self.queue);
        loop {
            if let Some(job) = queue.take_next() {
                queue = self.attempt(job, queue);
                idle_since = Instant::now();
            } else if queue.threads > 1 && idle_since.elapsed() >= MAX_IDLE {
                queue.threads -= 1;
                return;
            } else {
                queue = wait(&self.job_added, queue, MAX_IDLE);
            }
        }
    }

    /// The queue is unlocked meanwhile.
    fn attempt<'a>(&'a self, mut job: Job, mut queue: MutexGuard<'a, Queue>) -> MutexGuard<'a, Queue> {
        let id = job.id;
        let since = Instant::now();
        let brake = Arc::new(Brake::default());
        queue.running.push(Running { id, spent: job.spent, since, brake: Arc::clone(&brake) });
        drop(queue);

        let unfinished = match (job.attempt)(&brake) {
            Attempt::Stopped => Some(Job { spent: job.spent + since.elapsed(), ..job }),
            Attempt::Finished => {
                drop(job);
                None
            }
        };

        let mut queue = lock(&self.queue);
        queue.running.retain(|running| running.id != id);
        queue.waiting.extend(unfinished);
        queue
    }
}

#[cfg(test)]
mod tests;
