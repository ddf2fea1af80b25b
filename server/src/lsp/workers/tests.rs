use std::pin::pin;
use std::sync::mpsc;

use cutaway_ide::{Document, Language};
use futures::FutureExt;
use futures::future::{Either, join_all, select};

use super::*;

fn on_one_thread(test: impl AsyncFnOnce(Workers)) {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap();
    runtime.block_on(test(Workers::with_at_most(|| 1).unwrap()));
}

/// Work that keeps nothing from one attempt to the next.
fn take_turns(turns: u32) {
    let start = Instant::now();
    while start.elapsed() < TURN * turns {
        cancellation::checkpoint();
        std::thread::sleep(Duration::from_millis(1));
    }
}

#[test]
fn a_panic_fails_only_its_own_job() {
    on_one_thread(async |workers| {
        let outcome = workers.run(|_| -> u8 { panic!("on purpose") }).await;
        assert!(outcome.unwrap_err().ends_with("on purpose"));
        assert_eq!(workers.run(|_| 7).await, Ok(7));
    });
}

#[test]
fn dropping_a_request_stops_its_queries() {
    on_one_thread(async |workers| {
        let document = Mutex::new(Document::new(Language::FL, "let x = 1".to_owned()));
        let (working, is_working) = mpsc::sync_channel(0);
        let mut request = Box::pin(workers.run(move |brake| {
            let snapshot = lock(&document).snapshot();
            brake.connect(&snapshot);
            while working.send(()).is_ok() {
                snapshot.diagnostics();
            }
        }));
        assert!(request.as_mut().now_or_never().is_none());
        is_working.recv().unwrap();
        drop(request);
        assert!(is_working.iter().take(100).count() <= 2);
    });
}

#[test]
fn a_quick_job_overtakes_endless_ones() {
    on_one_thread(async |workers| {
        let endless = pin!(join_all((0..5).map(|_| workers.run(|_| take_turns(1_000)))));
        let quick = pin!(workers.run(|_| 7));
        assert!(matches!(select(endless, quick).await, Either::Right((Ok(7), _))));
    });
}

#[test]
fn jobs_that_put_each_other_off_all_end() {
    on_one_thread(async |workers| {
        let endless = pin!(workers.run(|_| take_turns(1_000)));
        let slow = pin!(join_all((0..3).map(|_| workers.run(|_| take_turns(3)))));
        let Either::Right((outcomes, _)) = select(endless, slow).await else { panic!("the endless job ended first") };
        assert_eq!(outcomes, [Ok(()), Ok(()), Ok(())]);
    });
}
