//! Carries messages between the standard streams and tower-lsp's service.
//!
//! tower-lsp's own loop ends at the first malformed message, rewrites URIs, and after `exit` waits for more input.

use std::io::{self, BufRead, BufWriter, Read, Write};
use std::sync::mpsc;
use std::time::Duration;

use futures::{SinkExt, StreamExt};
use serde::Serialize;
use serde_json::Value;
use tokio::task::JoinSet;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::{ClientSocket, LspService};
use tower_service::Service;

use super::backend::Backend;
use super::{repair, uri};

/// How long answers that are under way may take once the client has said goodbye.
const GRACE: Duration = Duration::from_millis(300);

#[derive(Clone)]
struct Outbox(mpsc::Sender<Option<Value>>);

impl Outbox {
    fn send(&self, message: &impl Serialize) {
        let _ = serde_json::to_value(message).map(|message| self.0.send(Some(message)));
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

fn write_frames(messages: &mpsc::Receiver<Option<Value>>) -> io::Result<()> {
    let mut output = BufWriter::new(io::stdout().lock());
    while let Ok(Some(mut message)) = messages.recv() {
        uri::unwrap_all(&mut message);
        let body = serde_json::to_vec(&message)?;
        write!(output, "Content-Length: {}\r\n\r\n", body.len())?;
        output.write_all(&body)?;
        output.flush()?;
    }
    Ok(())
}

enum Incoming {
    Request(Request),
    Response(Response),
}

fn parse(body: &[u8]) -> Result<Incoming, Response> {
    let mut message: Value = serde_json::from_slice(body)
        .or_else(|_| serde_json::from_slice(&repair::to_unicode(body)))
        .map_err(|_| Response::from_error(Id::Null, Error::parse_error()))?;
    let id = message.get("id").and_then(|id| serde_json::from_value(id.clone()).ok()).unwrap_or(Id::Null);
    if let Some(Value::String(text)) = message.pointer_mut("/params/textDocument/uri") {
        *text = uri::wrap(text);
    }
    // Some clients send `shutdown` with empty parameters, which tower-lsp refuses.
    if let Some(fields) =
        message.as_object_mut().filter(|fields| fields.get("method").is_some_and(|it| it == "shutdown"))
    {
        fields.remove("params");
    }
    let parsed = match message.get("method") {
        Some(_) => serde_json::from_value(message).map(Incoming::Request),
        None => serde_json::from_value(message).map(Incoming::Response),
    };
    parsed.map_err(|_| Response::from_error(id, Error::invalid_request()))
}

pub(super) async fn serve(mut service: LspService<Backend>, socket: ClientSocket) -> u8 {
    let (bodies, mut inbox) = tokio::sync::mpsc::channel(64);
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        while read_frame(&mut input).is_some_and(|body| bodies.blocking_send(body).is_ok()) {}
    });
    let (outbox, outgoing) = mpsc::channel();
    let (outbox, (written, all_written)) = (Outbox(outbox), tokio::sync::oneshot::channel());
    std::thread::spawn(move || written.send(write_frames(&outgoing)));
    let (to_client, mut from_client) = socket.split();
    let forwarded = outbox.clone();
    tokio::spawn(to_client.for_each(move |request| {
        forwarded.send(&request);
        std::future::ready(())
    }));

    let (mut handlers, mut was_shut_down) = (JoinSet::new(), false);
    while let Some(body) = inbox.recv().await {
        match parse(&body) {
            Ok(Incoming::Request(request)) if request.method() == "exit" => break,
            Ok(Incoming::Request(request)) => {
                // Each of these changes which requests the service takes, so it is finished before the next.
                let is_transition = matches!(request.method(), "initialize" | "shutdown");
                was_shut_down |= request.method() == "shutdown";
                let (answer, outbox) = (service.call(request), outbox.clone());
                let handler =
                    async move { answer.await.into_iter().flatten().for_each(|response| outbox.send(&response)) };
                if is_transition {
                    handler.await
                } else {
                    _ = handlers.spawn(handler)
                }
                tokio::task::yield_now().await;
            }
            Ok(Incoming::Response(response)) => _ = from_client.send(response).await,
            Err(refusal) => outbox.send(&refusal),
        }
        while handlers.try_join_next().is_some() {}
    }

    let _ = tokio::time::timeout(GRACE, async { while handlers.join_next().await.is_some() {} }).await;
    tokio::task::yield_now().await;
    let _ = outbox.0.send(None);
    let _ = tokio::time::timeout(GRACE, all_written).await;
    service.inner().clean_up();
    // Freeing the documents would only delay the exit.
    std::mem::forget((service, handlers));
    u8::from(!was_shut_down)
}
