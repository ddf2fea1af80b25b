//! Tells the user that a long check is under way.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use tokio::sync::oneshot;
use tower_lsp::Client;
use tower_lsp::lsp_types::{
    ProgressParams, ProgressParamsValue, ProgressToken, WorkDoneProgress, WorkDoneProgressBegin,
    WorkDoneProgressCreateParams, WorkDoneProgressEnd, notification, request,
};

/// A text of this size is known to take a while, and is reported at once.
const LARGE_BYTES: usize = 256 << 10;
/// A report of a quicker check would only flicker.
const QUICK: Duration = Duration::from_millis(250);

/// The report ends when this is dropped, so that no way out of the check can leave it open.
pub(super) struct Progress {
    _running: oneshot::Sender<()>,
}

impl Progress {
    pub(super) fn of_check(client: &Client, file_name: String, bytes: usize) -> Self {
        let (client, (running, mut ended)) = (client.clone(), oneshot::channel());
        tokio::spawn(async move {
            if bytes >= LARGE_BYTES || tokio::time::timeout(QUICK, &mut ended).await.is_err() {
                report(&client, file_name, ended).await;
            }
        });
        Self { _running: running }
    }
}

async fn report(client: &Client, file_name: String, ended: oneshot::Receiver<()>) {
    static REPORTS: AtomicU64 = AtomicU64::new(0);
    let token = ProgressToken::String(format!("cutaway/check/{}", REPORTS.fetch_add(1, Ordering::Relaxed)));
    let create = WorkDoneProgressCreateParams { token: token.clone() };
    if client.send_request::<request::WorkDoneProgressCreate>(create).await.is_err() {
        return;
    }
    let send = |step| {
        let params = ProgressParams { token: token.clone(), value: ProgressParamsValue::WorkDone(step) };
        client.send_notification::<notification::Progress>(params)
    };
    // Even if the check has ended by now: the client holds on to the token until it hears of the end.
    let begin = WorkDoneProgressBegin { title: "Checking".to_owned(), message: Some(file_name), ..Default::default() };
    send(WorkDoneProgress::Begin(begin)).await;
    let _ = ended.await;
    send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
}
