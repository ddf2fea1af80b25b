//! A few threads with large stacks, on which requests are answered from snapshots.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};

use cutaway_ide::{Canceller, Snapshot};
use tokio::sync::oneshot;

use crate::guard::{self, Interrupted};

/// Each reserves a large stack, and all must fit under a cap of 4 GiB.
const THREADS: usize = 2;

type Job = Box<dyn FnOnce() + Send>;

pub(super) struct Workers(mpsc::Sender<Job>);

/// Nothing that we lock is left half-changed by a panic.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// tower-lsp cancels a request by dropping its future. This passes that on to salsa.
#[derive(Default)]
struct CancelOnDrop(Arc<Mutex<Option<Canceller>>>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        lock(&self.0).iter().for_each(Canceller::cancel);
    }
}

impl Workers {
    pub(super) fn start() -> std::io::Result<Self> {
        let (jobs, queue) = mpsc::channel::<Job>();
        let queue = Arc::new(Mutex::new(queue));
        for _ in 0..THREADS {
            let queue = Arc::clone(&queue);
            let next = move || lock(&queue).recv().ok();
            guard::spawn_with_large_stack("worker", move || std::iter::from_fn(next).for_each(|job| job()))?;
        }
        Ok(Self(jobs))
    }

    /// An `Err` is the message of a panic.
    pub(super) async fn run_plain<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, String> {
        let (answer, answered) = oneshot::channel();
        let _ = self.0.send(Box::new(move || _ = answer.send(guard::catch(work))));
        answered.await.unwrap_or(Err(Interrupted::Cancelled)).map_err(Interrupted::into_message)
    }

    /// The snapshot is taken only when a thread is free, since an edit must wait for every snapshot to be dropped.
    /// `snapshot` gives `None` once the text that was asked about has changed.
    pub(super) async fn run<T: Send + 'static>(
        &self,
        snapshot: impl Fn() -> Option<Snapshot> + Send + 'static,
        work: impl Fn(&Snapshot) -> T + Send + 'static,
    ) -> Result<T, Interrupted> {
        let (answer, answered) = oneshot::channel();
        let cancel_on_drop = CancelOnDrop::default();
        let canceller = Arc::clone(&cancel_on_drop.0);
        let _ = self.0.send(Box::new(move || {
            let mut outcome = Err(Interrupted::Cancelled);
            // Waiting for a query that another request was running, and then dropped, is no reason to give up.
            while let (Err(Interrupted::Cancelled), false, Some(snapshot)) = (&outcome, answer.is_closed(), snapshot())
            {
                *lock(&canceller) = Some(snapshot.canceller());
                outcome = guard::catch(|| work(&snapshot));
            }
            let _ = answer.send(outcome);
        }));
        answered.await.unwrap_or(Err(Interrupted::Cancelled))
    }
}

#[cfg(test)]
mod tests {
    use cutaway_ide::{Document, Language};
    use futures::FutureExt;
    use futures::executor::block_on;

    use super::*;

    fn snapshots() -> impl Fn() -> Option<Snapshot> {
        let document = Mutex::new(Document::new(Language::FL, "let x = 1".to_owned()));
        move || Some(lock(&document).snapshot())
    }

    #[test]
    fn a_panic_fails_only_its_own_request() {
        let workers = Workers::start().unwrap();
        for _ in 0..=THREADS {
            let outcome = block_on(workers.run(snapshots(), |_| -> u8 { panic!("on purpose") }));
            assert!(matches!(outcome, Err(Interrupted::Panicked(message)) if message.ends_with("on purpose")));
        }
        assert_eq!(block_on(workers.run(snapshots(), Snapshot::types)), Ok(vec!["val x : int".to_owned()]));
    }

    #[test]
    fn dropping_a_request_stops_its_queries() {
        let workers = Workers::start().unwrap();
        let (working, is_working) = mpsc::sync_channel(0);
        let mut request = Box::pin(workers.run(snapshots(), move |snapshot| {
            while working.send(()).is_ok() {
                snapshot.diagnostics();
            }
        }));
        assert!(request.as_mut().now_or_never().is_none());
        is_working.recv().unwrap();
        drop(request);
        assert!(is_working.iter().take(100).count() <= 2);
    }
}
