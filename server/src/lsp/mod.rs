//! The language server. Only this module knows LSP.

mod backend;
mod choices;
mod completion;
mod configuration;
mod convert;
mod documents;
mod files;
mod formatting;
mod markdown;
mod navigation;
mod progress;
mod repair;
mod settings;
mod transport;
mod uri;
mod views;
mod workers;
mod workspace;

use tower_lsp::LspService;

use self::backend::Backend;
use self::workers::Workers;

/// Serves until `exit` or the end of input, and gives the exit status.
pub(crate) fn serve() -> std::io::Result<u8> {
    let workers = Workers::start()?;
    let (service, socket) = LspService::build(|client| Backend::new(client, workers))
        .custom_method("cutaway/view", Backend::view)
        .custom_method("cutaway/viewChoices", Backend::view_choices)
        .finish();
    // One thread, so that handlers start in the order of their messages.
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    Ok(runtime.block_on(transport::serve(service, socket)))
}
