//! Makes a view of any kind, for the command line and the protocol alike.

use cutaway_ide::{NATIVE, Selection, Snapshot, View, ViewError, ViewKind};
use cutaway_lowering::Passes;
use cutaway_runtime::{Processor, show_native};

#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    pub(crate) kind: ViewKind,
    pub(crate) passes: Passes,
    pub(crate) processor: Processor,
}

impl Wanted {
    pub(crate) fn view(self, snapshot: &Snapshot, selection: Selection<'_>) -> Result<View, ViewError> {
        match self.kind {
            ViewKind::Stage(stage) => cutaway_ide::view(snapshot, selection, stage, self.passes),
            ViewKind::Own(NATIVE) => cutaway_ide::native_view(snapshot, selection, self.passes, |program, part| {
                show_native(program, part, self.processor, &|| snapshot.unwind_if_cancelled())
            }),
            ViewKind::Own(name) => cutaway_ide::own_view_of(snapshot, selection, name),
        }
    }
}
