//! Carries messages between the standard streams and tower-lsp's service.
//!
//! tower-lsp's own loop ends at the first malformed message, rewrites URIs, and after `exit` waits for more input.

use std::io::{self, BufRead, BufWriter, Read, Write};
use std::sync::mpsc;
use std::time::Duration;

use futures::{SinkExt, StreamExt};
use serde::Serialize;
use tokio::task::JoinSet;
use tower_lsp::jsonrpc::{Error, ErrorCode, Request, Response};
use tower_lsp::{ClientSocket, LspService};
use tower_service::Service;

use super::backend::Backend;
use super::incoming::{self, Incoming};
use super::{reply, uri};

/// How long answers that are under way may take once the client has said goodbye.
const GRACE: Duration = Duration::from_millis(300);

const SERVER_NOT_INITIALIZED: ErrorCode = ErrorCode::ServerError(-32002);

/// The bodies to write, each in parts. `None` ends them.
#[derive(Clone)]
struct Outbox(mpsc::Sender<Option<Vec<Vec<u8>>>>);

impl Outbox {
    fn send(&self, message: &impl Serialize) {
        self.send_body(vec![uri::to_json(message)]);
    }

    fn send_body(&self, parts: Vec<Vec<u8>>) {
        let _ = self.0.send(Some(parts));
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

impl Phase {
    /// tower-lsp minds the phase only for methods that it knows, and never answers one that starts with `$/`.
    fn refusal(self, request: &Request) -> Option<Response> {
        let id = request.id()?.clone();
        let (code, message) = match self {
            Self::Starting if request.method() != "initialize" => {
                (SERVER_NOT_INITIALIZED, "the first request must be `initialize`")
            }
            Self::ShutDown => (ErrorCode::InvalidRequest, "only `exit` may follow `shutdown`"),
            _ if request.method().starts_with("$/") => (ErrorCode::MethodNotFound, "Method not found"),
            _ => return None,
        };
        Some(Response::from_error(id, Error { code, message: message.into(), data: None }))
    }

    /// The phase that follows if the request succeeds.
    fn after(request: &Request) -> Option<Self> {
        match request.method() {
            "initialize" => Some(Self::Serving),
            "shutdown" => Some(Self::ShutDown),
            _ => None,
        }
    }
}

/// The next message's body, or `None` at the end of input. Lines before a `Content-Length` are skipped.
fn read_frame(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let (mut length, mut line) = (None, Vec::new());
    loop {
        line.clear();
        if input.take(1 << 16).read_until(b'\n', &mut line).ok()? == 0 {
            return None;
        }
        let header = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = header.rsplit_once("content-length:") {
            length = value.trim().parse().ok();
        } else if let (Some(length), "") = (length, header.trim()) {
            let mut body = Vec::new();
            return (input.take(length).read_to_end(&mut body).ok()? as u64 == length).then_some(body);
        }
    }
}

fn write_frames(bodies: &mpsc::Receiver<Option<Vec<Vec<u8>>>>) -> io::Result<()> {
    let mut output = BufWriter::new(io::stdout().lock());
    while let Ok(Some(parts)) = bodies.recv() {
        let length: usize = parts.iter().map(Vec::len).sum();
        write!(output, "Content-Length: {length}\r\n\r\n")?;
        parts.iter().try_for_each(|part| output.write_all(part))?;
        output.flush()?;
    }
    Ok(())
}

/// Gives the exit status.
pub(super) async fn serve(mut service: LspService<Backend>, socket: ClientSocket) -> io::Result<u8> {
    let (received, mut inbox) = tokio::sync::mpsc::channel(64);
    std::thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        while read_frame(&mut input).is_some_and(|body| received.blocking_send(incoming::parse(&body)).is_ok()) {}
    })?;
    let (outbox, outgoing) = mpsc::channel();
    let outbox = Outbox(outbox);
    let (written, all_written) = tokio::sync::oneshot::channel();
    std::thread::Builder::new().spawn(move || written.send(write_frames(&outgoing)))?;
    let (to_client, mut from_client) = socket.split();
    let forwarded = outbox.clone();
    tokio::spawn(to_client.for_each(move |request| {
        forwarded.send(&request);
        std::future::ready(())
    }));

    let mut handlers = JoinSet::new();
    let mut phase = Phase::Starting;
    while let Some(message) = inbox.recv().await {
        match message {
            Incoming::Request(request) if request.method() == "exit" => break,
            Incoming::Request(request) if let Some(refusal) = phase.refusal(&request) => outbox.send(&refusal),
            // It changes which requests are taken, so it is finished before the next.
            Incoming::Request(request) if let Some(next) = Phase::after(&request) => {
                if let Ok(Some(response)) = service.call(request).await {
                    if response.is_ok() {
                        phase = next;
                    }
                    outbox.send(&response);
                }
            }
            Incoming::Request(request) => {
                let handler = service.call(request);
                let outbox = outbox.clone();
                handlers.spawn(async move {
                    if let Some(parts) = reply::body(async { handler.await.ok()? }).await {
                        outbox.send_body(parts);
                    }
                });
            }
            Incoming::Response(response) => _ = from_client.send(response).await,
            Incoming::Refusal(refusal) => outbox.send(&refusal),
        }
        tokio::task::yield_now().await;
        while handlers.try_join_next().is_some() {}
    }

    let _ = tokio::time::timeout(GRACE, async { while handlers.join_next().await.is_some() {} }).await;
    tokio::task::yield_now().await;
    let _ = outbox.0.send(None);
    let _ = tokio::time::timeout(GRACE, all_written).await;
    // Freeing the documents would only delay the exit, and needs a larger stack than this.
    std::mem::forget((service, handlers));
    Ok(u8::from(phase != Phase::ShutDown))
}
