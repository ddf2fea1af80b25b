//! What a name that is not defined was meant to be.

use cutaway_syntax::{SyntaxKind, TextRange};
use smol_str::SmolStr;

use super::names::{CONSTRUCTORS, Names};
use super::repairs::Proposal;
use super::rewrite::Rewriter;
use crate::fl::hir::{ExprId, Path};
use crate::scope::Namespace;

/// The modules whose names learners most often leave out.
const COMMON_MODULES: [&str; 4] = ["List", "String", "Array", "Printf"];
const NAMES_TRIED: usize = 4;
/// A shorter name is one edit from too many others.
const LETTERS_PER_EDIT: usize = 3;

/// How many edits `written` is from `known`, if they are few enough to be a slip of the hand.
fn misspelling(written: &str, known: &str) -> Option<usize> {
    let most = written.len() / LETTERS_PER_EDIT;
    let is_capital = |name: &str| name.starts_with(char::is_uppercase);
    // `list1` is no misspelling of `list2`.
    let digits = |name: &str| String::from_iter(name.chars().filter(char::is_ascii_digit));
    if written.len().abs_diff(known.len()) > most
        || is_capital(written) != is_capital(known)
        || digits(written) != digits(known)
    {
        return None;
    }
    Some(strsim::osa_distance(&written.to_lowercase(), &known.to_lowercase())).filter(|&distance| distance <= most)
}

impl Rewriter<'_> {
    /// Makes recursive the innermost `let` around `range` that defines `name`.
    pub(super) fn add_rec(&self, range: TextRange, name: &str) -> Option<Proposal> {
        let defines = |node: &cutaway_syntax::SyntaxNode| node.first_token().is_some_and(|token| token.text() == name);
        let bindings = self.root.covering_element(range).ancestors().filter(|it| it.kind() == SyntaxKind::Binding);
        let mut groups = bindings.filter_map(|binding| binding.parent());
        let keyword = groups
            .find(|group| group.children().any(|it| it.kind() == SyntaxKind::Binding && defines(&it)))?
            .first_token()?;
        Some((
            format!("define `{name}` with `let rec`"),
            vec![(TextRange::empty(keyword.text_range().end()), " rec".to_owned())],
        ))
    }

    /// The nearest spellings first.
    pub(super) fn respellings(&self, range: TextRange, site: ExprId) -> Vec<Proposal> {
        let Some(path) = self.inferred.body.paths.values().find(|path| path.range == range) else { return Vec::new() };
        let name = path.name.as_str();
        let qualifier = path.module.as_ref().map(|module| format!("{module}.")).unwrap_or_default();
        let mut proposals = Vec::from_iter(self.add_rec(range, name).filter(|_| qualifier.is_empty()));
        // Another operator means something else, however alike it looks, and no module has a name of one letter.
        if !name.starts_with(char::is_alphabetic) || name.len() < 2 {
            return proposals;
        }
        let qualified = COMMON_MODULES.iter().filter(|_| qualifier.is_empty()).map(|module| format!("{module}.{name}"));
        let near = self.near_names(path, site).into_iter().map(|known| format!("{qualifier}{known}"));
        let spellings = qualified.chain(near);
        proposals.extend(spellings.map(|new| (format!("write `{new}`"), vec![(range, new)])));
        proposals
    }

    fn near_names(&self, path: &Path, site: ExprId) -> Vec<SmolStr> {
        if path.name.len() < LETTERS_PER_EDIT {
            return Vec::new();
        }
        let draft = self.draft(self.item.source(self.db).syntax.clone());
        let namespaces = [CONSTRUCTORS, &[Namespace::Value, Namespace::Field, Namespace::Type]].concat();
        let mut names = Names::new(self.db, &draft, self.inferred, Some(site), &namespaces, "");
        match &path.module {
            Some(module) => names.add_members(module),
            None => names.add_all_in_scope(),
        }
        let distances =
            names.found.into_iter().filter_map(|(known, _)| Some((misspelling(&path.name, &known)?, known)));
        let mut near = Vec::from_iter(distances);
        near.sort_by_key(|&(distance, _)| distance);
        near.into_iter().take(NAMES_TRIED).map(|(_, known)| known).collect()
    }
}
