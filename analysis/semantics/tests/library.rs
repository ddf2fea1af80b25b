//! The library, as source of its own.

use cutaway_lowering::{Passes, Stage};
use cutaway_semantics::Document;

#[test]
fn every_module_checks_cleanly_and_is_valid_at_every_stage() {
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/library")).unwrap() {
        let path = file.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let document = Document::library_module(name, &std::fs::read_to_string(&path).unwrap()).unwrap();
        let snapshot = document.snapshot();
        assert_eq!(snapshot.diagnostics(), [], "{name}");
        for (item, &stage) in snapshot.items().flat_map(|item| Stage::ALL.iter().map(move |stage| (item, stage))) {
            for passes in [Passes::NONE, Passes::default()] {
                let code = snapshot.lowered(item, stage, passes).unwrap();
                assert_eq!(code.map_or(Ok(()), |code| code.validate()), Ok(()), "{name} at {stage:?}");
            }
        }
    }
}
