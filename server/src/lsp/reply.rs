//! Lets a worker write a request's result as JSON.
//!
//! tower-lsp would turn the result into a tree of values on the event loop, which for a large view takes seconds and
//! gigabytes. So the handler gives it `null`, and leaves the text of the true result here.

use std::cell::Cell;

use tower_lsp::jsonrpc::Response;

use super::uri;

tokio::task_local! {
    static RESULT: Cell<Option<Vec<u8>>>;
}

/// For a handler: this JSON takes the place of its result.
pub(super) fn replace_result(json: Vec<u8>) {
    RESULT.with(|result| result.set(Some(json)));
}

/// Runs a handler, and gives the body of its response in parts.
pub(super) async fn body(handler: impl Future<Output = Option<Response>>) -> Option<Vec<Vec<u8>>> {
    let parts = async {
        let response = handler.await?;
        Some(match RESULT.with(Cell::take) {
            Some(result) if response.is_ok() => {
                let head = [br#"{"jsonrpc":"2.0","id":"#, &*uri::to_json(response.id()), br#","result":"#].concat();
                vec![head, result, b"}".to_vec()]
            }
            _ => vec![uri::to_json(&response)],
        })
    };
    RESULT.scope(Cell::new(None), parts).await
}
