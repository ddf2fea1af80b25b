//! Completion. A placeholder takes the place of the word being typed, which mends most half-typed code. Its parent in
//! the tree tells what kind of name is wanted, and checking it as a hole tells of which type.

use cutaway_syntax::fl::{Dialect, ast, spelling};
use cutaway_syntax::{AstNode, SyntaxKind, SyntaxNode, TextRange, TextSize};
use smol_str::SmolStr;

use super::draft::Draft;
use super::names::{CONSTRUCTORS, Fit, Fitting, Names, VALUES};
use super::place::{Place, own_types, place, qualifier};
use crate::cursor::{Cursor, MAX_COMPLETIONS, Word};
use crate::db::Db;
use crate::fl::dialect;
use crate::fl::display::{Printer, READABLE, qualified, type_declaration, value_name};
use crate::fl::hir::{Body, Expr, Pat, PathId};
use crate::fl::inference::Inferred;
use crate::fl::navigation::definition;
use crate::fl::resolve::Resolution;
use crate::fl::signature::{declaration, is_abstract};
use crate::library::Module;
use crate::scope::Namespace;
use crate::types::{Builtin, Head, Shape, Ty, TypeId};
use crate::{CompletionKind, Site, Suggestion, Suggestions};

const PLACEHOLDER: &str = "being'typed";

const EXPRESSION_KEYWORDS: &str = "let match if fun function try begin for while assert lazy";
const FL_KEYWORDS: &str = "fold unfold malloc";
/// Those that follow a whole expression, pattern or type.
const LINKING_KEYWORDS: &str = "in with then else and do done to downto end when as of mod land lor lxor lsl lsr asr";
/// Those that may also follow a last `;`.
const CLOSING_KEYWORDS: &str = "done end in";
const ITEM_KEYWORDS: &str = "let type exception open external";

pub(in crate::fl) fn completions(db: &dyn Db, cursor: Cursor<'_>) -> Option<Suggestions> {
    let word = cursor.word(|letter| letter.is_ascii_alphanumeric() || matches!(letter, '_' | '\''))?;
    if word.prefix.starts_with('\'') {
        return None;
    }
    let previous = cursor.token_before(word.range.start()).map(|(_, token)| token);
    let follows_mu = previous.as_ref().is_some_and(|token| spelling(token.text()) == "mu");
    let previous = previous.map(|token| token.kind());
    // A lone word after `{` would be read as the record before a `with`.
    let rest = cursor.parsed.text()[word.range.end().into()..].trim_start();
    let opens_record = previous == Some(SyntaxKind::LBrace);
    let is_lone = opens_record && !rest.starts_with(['=', ';', ':', '.']) && !rest.starts_with("with");
    let draft = Draft::at(db, cursor, word.range, &format!("{PLACEHOLDER} {}", if is_lone { "; " } else { "" }))?;
    let range = TextRange::at(draft.offset, TextSize::of(PLACEHOLDER));
    let token = draft.token(range).filter(|token| token.text() == PLACEHOLDER)?;
    let (place, qualifier) = (place(&token, previous, word.prefix)?, qualifier(&token));
    // Until its dot is typed, the variable of `mu X.` is read as the name of a type.
    if follows_mu && matches!(place, Place::Type) {
        return None;
    }
    // Editors ask at every dot, also at those of `+.`, `'a.` and `λx.`
    if cursor.follows_dot() && qualifier.is_none() && !matches!(place, Place::Projection) {
        return None;
    }
    let inferred = draft.infer(db, |body| open_placeholder(body, range));

    let fitting = Fitting::new(db, draft.item, &inferred);
    let mut list =
        List { db, draft: &draft, inferred: &inferred, fitting, word, range, qualifier, is_incomplete: false };
    let is_capital = word.prefix.starts_with(|first: char| first.is_ascii_uppercase());
    let mut suggestions = match &place {
        Place::Expression => list.ranked(VALUES, list.type_of_expr(range)),
        Place::Pattern => list.ranked(CONSTRUCTORS, list.type_of_pat(range)),
        Place::Type => {
            let own = own_types(&token).into_iter().filter(|_| list.qualifier.is_none());
            let mut types: Vec<_> = own.map(|name| Suggestion::new(name.text(), CompletionKind::Type)).collect();
            types.extend(list.ranked(&[Namespace::Type], None));
            types
        }
        Place::Projection => list.fields(list.projected_type()),
        Place::Label(record) => {
            let mut fields = list.unwritten_fields(record);
            if is_lone && record.kind() == SyntaxKind::RecordExpr && !word.prefix.is_empty() {
                fields.extend(list.ranked(&[Namespace::Value], None));
            }
            fields
        }
        Place::Module | Place::Keyword => Vec::new(),
    };
    if list.qualifier.is_none() {
        let starts_line = cursor.line_before(word.range.start()).is_empty();
        suggestions.extend(keywords(&place, previous, starts_line, dialect(db, draft.item)));
    }
    match place {
        Place::Expression | Place::Type | Place::Module => suggestions.extend(list.modules()),
        Place::Keyword => {}
        _ if is_capital => suggestions.extend(list.modules()),
        _ => {}
    }
    if matches!(place, Place::Pattern) && !is_capital && !word.prefix.is_empty() {
        // In lower case it is most likely a new name, and the `t` of `h :: t` must not become `true`.
        let is_bool = list.named_type(list.type_of_pat(range)) == Some(TypeId::Builtin(Builtin::Bool));
        suggestions.retain(|suggestion| is_bool && suggestion.name.starts_with(word.prefix));
    }
    let mut seen = rustc_hash::FxHashSet::default();
    suggestions.retain(|it| seen.insert((it.text.clone(), it.kind == CompletionKind::Module)));
    let suggestions = word.suggest(suggestions);
    Some(Suggestions { is_incomplete: suggestions.is_incomplete || list.is_incomplete, ..suggestions })
}

fn keywords(
    place: &Place,
    previous: Option<SyntaxKind>,
    starts_line: bool,
    dialect: Dialect,
) -> impl Iterator<Item = Suggestion> {
    use SyntaxKind::*;
    let follows_whole = previous.is_some_and(|kind| {
        matches!(kind, Ident | UpperIdent | Int | SizedInt | Float | Char | String | TrueKw | FalseKw | Underscore)
            || matches!(kind, RParen | RBracket | RBrace | RArray | EndKw | DoneKw)
    });
    let (is_expression, is_keyword) = (matches!(place, Place::Expression), matches!(place, Place::Keyword));
    let groups = [
        (ITEM_KEYWORDS, is_keyword || (starts_line && follows_whole) || matches!(previous, None | Some(SemiSemi))),
        (LINKING_KEYWORDS, is_keyword || (is_expression && follows_whole)),
        (EXPRESSION_KEYWORDS, is_expression),
        (CLOSING_KEYWORDS, is_expression && previous == Some(Semi)),
        ("and in", matches!(place, Place::Type) && follows_whole),
        (FL_KEYWORDS, is_expression && dialect == Dialect::Fl),
        ("mu", matches!(place, Place::Type) && dialect == Dialect::Fl),
    ];
    let words = groups.into_iter().filter(|&(_, applies)| applies).flat_map(|(words, _)| words.split(' '));
    words.map(|word| Suggestion::new(word, CompletionKind::Keyword))
}

/// Lets the placeholder have any type, and takes it out of a record so that the other fields can tell which that is.
fn open_placeholder(body: &mut Body, placeholder: TextRange) {
    let Body { exprs, pats, paths, .. } = body;
    let is_placeholder = |path: PathId| paths[path].range.contains_range(placeholder);
    for expr in exprs.values_mut() {
        match &mut expr.kind {
            Expr::Name(path) if is_placeholder(*path) => expr.kind = Expr::Hole,
            Expr::Record { base, fields } if fields.iter().any(|&(path, _)| is_placeholder(path)) => {
                *fields = fields.iter().copied().filter(|&(path, _)| !is_placeholder(path)).collect();
                if fields.is_empty() {
                    expr.kind = base.map_or(Expr::Hole, |base| Expr::Sequence(Box::new([base])));
                }
            }
            _ => {}
        }
    }
    for pat in pats.values_mut() {
        match &mut pat.kind {
            Pat::Construct { constructor, argument: None } if is_placeholder(*constructor) => pat.kind = Pat::Wildcard,
            Pat::Record(fields) if fields.iter().any(|&(path, _)| is_placeholder(path)) => {
                *fields = fields.iter().copied().filter(|&(path, _)| !is_placeholder(path)).collect();
                if fields.is_empty() {
                    pat.kind = Pat::Wildcard;
                }
            }
            _ => {}
        }
    }
}

struct List<'a> {
    db: &'a dyn Db,
    draft: &'a Draft,
    inferred: &'a Inferred,
    fitting: Fitting<'a>,
    word: Word<'a>,
    /// The placeholder's.
    range: TextRange,
    qualifier: Option<String>,
    is_incomplete: bool,
}

impl<'a> List<'a> {
    /// Of the smallest expression around `range`.
    fn type_of_expr(&self, range: TextRange) -> Option<Ty> {
        let Inferred { body, expr_types, .. } = self.inferred;
        let around = expr_types.iter().filter(|(expr, _)| body.exprs[*expr].range.contains_range(range));
        around.min_by_key(|(expr, _)| body.exprs[*expr].range.len()).map(|(_, &ty)| ty)
    }

    fn type_of_pat(&self, range: TextRange) -> Option<Ty> {
        let Inferred { body, pat_types, .. } = self.inferred;
        let around = pat_types.iter().filter(|(pat, _)| body.pats[*pat].range.contains_range(range));
        around.min_by_key(|(pat, _)| body.pats[*pat].range.len()).map(|(_, &ty)| ty)
    }

    fn projected_type(&self) -> Option<Ty> {
        let Inferred { body, expr_types, .. } = self.inferred;
        body.exprs.values().find_map(|expr| match expr.kind {
            Expr::Field { record, field } | Expr::SetField { record, field, .. } => {
                expr_types.get(record).copied().filter(|_| body.paths[field].range.contains_range(self.range))
            }
            _ => None,
        })
    }

    fn named_type(&self, ty: Option<Ty>) -> Option<TypeId> {
        match self.fitting.table.expanded_shape(ty?) {
            Shape::Apply(Head::Named(id), _) => Some(id),
            _ => None,
        }
    }

    fn names(&self, namespaces: &'a [Namespace]) -> Names<'a> {
        let around = self.inferred.body.exprs.iter().filter(|(_, expr)| expr.range.contains_range(self.range));
        let checked = around.filter(|&(id, _)| self.inferred.expr_types.contains_idx(id));
        let at = checked.min_by_key(|(_, expr)| expr.range.len()).map(|(id, _)| id);
        Names::new(self.db, self.draft, self.inferred, at, namespaces, self.word.prefix)
    }

    /// A finished word first, then those that fit `needed`, and among equals the nearest.
    fn ranked(&mut self, namespaces: &'a [Namespace], needed: Option<Ty>) -> Vec<Suggestion> {
        let mut names = self.names(namespaces);
        match &self.qualifier {
            Some(qualifier) => names.add_members(qualifier),
            None => names.add_all_in_scope(),
        }
        let is_word = |name: &str| name != PLACEHOLDER && value_name(name) == name && !name.starts_with(['(', '[']);
        let found = names.found.into_iter().filter(|(name, _)| is_word(name));
        let mut found: Vec<_> = found.map(|(name, meaning)| (name.clone(), name, meaning)).collect();
        if self.qualifier.is_none() {
            let missing = self.constructors_of_other_module(needed, &found);
            found.extend(missing);
        }
        let needed = needed.filter(|&ty| !self.fitting.is_open(ty));
        let weigh = |(name, text, meaning): (SmolStr, SmolStr, Resolution)| {
            let ty = self.fitting.type_of(meaning);
            let fit = match ty.zip(needed).map_or(Fit::None, |(ty, needed)| self.fitting.fit(ty, needed)) {
                // In a pattern, a constructor with arguments is as good as one without.
                Fit::Applied if namespaces == CONSTRUCTORS => Fit::Exact,
                fit => fit,
            };
            ((name != self.word.prefix, !name.starts_with(self.word.prefix), fit), name, text, meaning, ty)
        };
        let mut weighed: Vec<_> = found.into_iter().map(weigh).collect();
        weighed.sort_by_key(|&(rank, ..)| rank);
        self.is_incomplete |= names.is_incomplete || weighed.len() > MAX_COMPLETIONS;
        weighed.truncate(MAX_COMPLETIONS);
        let suggest = |(_, name, text, meaning, ty)| Suggestion { text, ..self.suggestion(name, meaning, ty) };
        weighed.into_iter().map(suggest).collect()
    }

    /// Such as `Either.Left`, where an `Either.t` is needed and its module is not open.
    fn constructors_of_other_module(
        &self,
        needed: Option<Ty>,
        found: &[(SmolStr, SmolStr, Resolution)],
    ) -> Vec<(SmolStr, SmolStr, Resolution)> {
        let Some(id @ TypeId::Declared(owner, _)) = self.named_type(needed) else { return Vec::new() };
        let Some(module) = owner.module(self.db).filter(|&module| module != Module::STDLIB) else { return Vec::new() };
        (0..)
            .zip(declaration(self.db, id).constructors())
            .map(|(index, it)| {
                (it.name.clone(), qualified(Some(module), &it.name).into(), Resolution::Constructor(id, index))
            })
            .filter(|(name, _, meaning)| self.word.starts(name) && found.iter().all(|(_, _, other)| other != meaning))
            .collect()
    }

    /// Those of `record`, or all in scope if nothing tells its type yet.
    fn fields(&mut self, record: Option<Ty>) -> Vec<Suggestion> {
        let Some(record) = record.filter(|&ty| !self.fitting.is_open(ty)) else {
            return self.ranked(&[Namespace::Field], None);
        };
        let Some(id) = self.named_type(Some(record)) else { return Vec::new() };
        if is_abstract(self.db, id) && self.draft.item.module(self.db).is_none() {
            return Vec::new();
        }
        let word = self.word;
        let fields = (0..).zip(declaration(self.db, id).fields()).filter(|(_, field)| word.starts(&field.name));
        let mut suggestions = Vec::new();
        for (index, field) in fields {
            if suggestions.len() > MAX_COMPLETIONS && field.name != word.prefix {
                continue;
            }
            let types = field.scheme.instantiate(&mut self.fitting.table);
            let _ = self.fitting.table.unify(types[0], record);
            suggestions.push(self.suggestion(field.name.clone(), Resolution::Field(id, index), Some(types[1])));
        }
        suggestions
    }

    fn unwritten_fields(&mut self, record: &SyntaxNode) -> Vec<Suggestion> {
        let is_pattern = record.kind() == SyntaxKind::RecordPat;
        let range = record.text_range();
        let mut fields = self.fields(if is_pattern { self.type_of_pat(range) } else { self.type_of_expr(range) });
        let labels = record.children().filter(|it| matches!(it.kind(), SyntaxKind::FieldInit | SyntaxKind::FieldPat));
        let written: rustc_hash::FxHashSet<SmolStr> = labels
            .filter_map(|label| Some(label.children().find_map(ast::Path::cast)?.name()?.token()?.text().into()))
            .collect();
        fields.retain(|field| !written.contains(&field.name));
        fields
    }

    fn modules(&self) -> Vec<Suggestion> {
        let resolver = self.names(&[]).resolver;
        let suggest = |module: Module| {
            let name = module.name().rsplit('.').next()?;
            let path = self.qualifier.as_ref().map_or(name.to_owned(), |outer| format!("{outer}.{name}"));
            (resolver.module(&path) == Ok(module)).then(|| Suggestion {
                detail: Some(format!("module {}", module.name())),
                ..Suggestion::new(name, CompletionKind::Module)
            })
        };
        Module::all().filter_map(suggest).collect()
    }

    fn suggestion(&self, name: SmolStr, meaning: Resolution, ty: Option<Ty>) -> Suggestion {
        let (db, table) = (self.db, &self.fitting.table);
        let kind = match meaning {
            Resolution::Type(_) => CompletionKind::Type,
            Resolution::Field(..) => CompletionKind::Field,
            Resolution::Constructor(..) | Resolution::Exception(_) => CompletionKind::Constructor,
            Resolution::Local(it) if self.inferred.local_exceptions.contains_key(&it) => CompletionKind::Constructor,
            _ if ty.is_some_and(|ty| table.arguments_of(ty, Head::Arrow).is_some()) => CompletionKind::Function,
            _ => CompletionKind::Variable,
        };
        let detail = match meaning {
            Resolution::Type(id) => Some(type_declaration(db, id)),
            _ => ty.map(|ty| Printer::new(db, table, READABLE).print(ty)),
        };
        Suggestion { detail, definition: site(db, self.draft, self.inferred, meaning), ..Suggestion::new(name, kind) }
    }
}

/// Where a name in the draft is defined. Past the cursor, the draft's ranges are not the file's.
pub(super) fn site(db: &dyn Db, draft: &Draft, inferred: &Inferred, meaning: Resolution) -> Option<Site> {
    let Resolution::Local(binder) = meaning else { return definition(db, draft.item, meaning) };
    let range = inferred.body.binders[binder].range;
    (draft.continues_item && range.end() <= draft.offset).then_some(Site { item: draft.item, range })
}
