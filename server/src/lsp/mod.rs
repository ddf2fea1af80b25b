//! The language server. Only this module knows LSP.

mod abilities;
mod backend;
mod capabilities;
mod choices;
mod commands;
mod completion;
mod configuration;
mod convert;
mod documents;
mod errors;
mod files;
mod fit;
mod formatting;
mod incoming;
mod library;
#[cfg(unix)]
mod lifetime;
mod markdown;
mod navigation;
mod progress;
mod repair;
mod reply;
mod settings;
mod transport;
mod uri;
mod views;
mod workers;
mod workspace;

use std::sync::Arc;

use tower_lsp::LspService;

use self::backend::Backend;
use self::files::TemporaryFiles;
use self::workers::Workers;

/// Serves until `exit`, the end of input or the end of the editor's process, and gives the exit status.
///
/// This thread needs no large stack, since only workers touch a document.
#[cfg_attr(not(unix), expect(unused_variables, reason = "only Unix watches the editor's process"))]
pub(crate) fn serve(editor: Option<u32>) -> std::io::Result<u8> {
    let files = Arc::new(TemporaryFiles::default());
    #[cfg(unix)]
    {
        lifetime::end_on_signals(&files)?;
        if let Some(id) = editor {
            lifetime::end_with_process(id.into(), &files);
        }
    }
    let workers = Workers::start()?;
    let (service, socket) = LspService::build(|client| Backend::new(client, workers, Arc::clone(&files)))
        .custom_method("cutaway/view", Backend::view)
        .custom_method("cutaway/viewChoices", Backend::view_choices)
        .custom_method("cutaway/librarySource", library::source)
        .finish();
    // One thread, so that handlers start in the order of their messages.
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    let status = runtime.block_on(transport::serve(service, socket));
    files.remove();
    status
}
