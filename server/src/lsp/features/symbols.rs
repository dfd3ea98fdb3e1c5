//! Symbols and the call hierarchy.

use tower_lsp::lsp_types::*;

use super::Reply;
use super::navigation::reach;
use crate::ide::Place;
use crate::ide::call_hierarchy::{self, Call, Item};
use crate::ide::outline::{self, Entry, Kind};
use crate::lsp::convert::{Context, cancelled};

fn kind(kind: Kind) -> SymbolKind {
    match kind {
        Kind::Predicate => SymbolKind::FUNCTION,
        Kind::Constant => SymbolKind::CONSTANT,
        Kind::Declaration => SymbolKind::INTERFACE,
        Kind::Sort => SymbolKind::CLASS,
        Kind::Goal => SymbolKind::BOOLEAN,
        Kind::Query => SymbolKind::METHOD,
        Kind::Formula => SymbolKind::PROPERTY,
    }
}

#[expect(deprecated, reason = "the structure cannot be built without its deprecated field")]
pub fn document(context: &Context, params: DocumentSymbolParams) -> Reply<DocumentSymbolResponse> {
    let Some(file) = context.file(&params.text_document.uri)? else { return Ok(None) };
    let entries = outline::outline(&file).into_iter();
    if !context.abilities.nested_symbols {
        let place =
            |entry: &Entry| Place { source: file.source().clone(), range: entry.range.clone() };
        let flat = entries.filter_map(|entry| information(context, &place(&entry), entry));
        return Ok(Some(DocumentSymbolResponse::Flat(flat.collect())));
    }
    let nested = entries.map(|entry| DocumentSymbol {
        name: entry.name,
        detail: entry.detail,
        kind: kind(entry.kind),
        range: context.range(&file, entry.range),
        selection_range: context.range(&file, entry.focus),
        tags: None,
        deprecated: None,
        children: None,
    });
    Ok(Some(DocumentSymbolResponse::Nested(nested.collect())))
}

pub fn workspace(
    context: &Context,
    params: WorkspaceSymbolParams,
) -> Reply<Vec<SymbolInformation>> {
    let found =
        outline::search(&context.snapshot, &params.query, context.budget).map_err(cancelled)?;
    // An editor asks after each keystroke, so a short query gets no warning that its list was cut.
    if found.len() == outline::MAX_MATCHES && params.query.chars().count() >= 3 {
        context.warn(Some(format!("Only the first {} symbols are listed.", found.len())));
    }
    Ok(Some(
        found
            .into_iter()
            .filter_map(|(entry, place)| information(context, &place, entry))
            .collect(),
    ))
}

#[expect(deprecated, reason = "the structure cannot be built without its deprecated field")]
fn information(context: &Context, place: &Place, entry: Entry) -> Option<SymbolInformation> {
    Some(SymbolInformation {
        name: entry.name,
        kind: kind(entry.kind),
        location: context.location(place)?,
        tags: None,
        deprecated: None,
        container_name: None,
    })
}

pub fn prepare_calls(
    context: &Context,
    params: CallHierarchyPrepareParams,
) -> Reply<Vec<CallHierarchyItem>> {
    let at = context.at(&params.text_document_position_params)?;
    let found = at.and_then(|(file, offset)| item(context, call_hierarchy::item(&file, offset)?));
    Ok(found.map(|only| vec![only]))
}

pub fn incoming(
    context: &Context,
    params: CallHierarchyIncomingCallsParams,
) -> Reply<Vec<CallHierarchyIncomingCall>> {
    let reach = reach(context, &position(&params.item))?.filter(|_| is_predicate(&params.item));
    let calls = reach.iter().flat_map(call_hierarchy::incoming).filter_map(
        |Call { item: caller, sites }| {
            let from_ranges = sites.iter().map(|site| context.range_of(site)).collect();
            Some(CallHierarchyIncomingCall { from: item(context, caller)?, from_ranges })
        },
    );
    Ok(Some(calls.collect()))
}

pub fn outgoing(
    context: &Context,
    params: CallHierarchyOutgoingCallsParams,
) -> Reply<Vec<CallHierarchyOutgoingCall>> {
    let Some((file, offset)) = context.at(&position(&params.item))? else { return Ok(None) };
    let calls = call_hierarchy::outgoing(&file, offset, is_predicate(&params.item)).into_iter();
    let calls = calls.filter_map(|Call { item: callee, sites }| {
        // The ranges are read as ranges of the caller's file, though it may have clauses in others.
        let here = sites.iter().filter(|site| site.source.path() == file.source().path());
        let from_ranges = here.map(|site| context.range_of(site)).collect();
        Some(CallHierarchyOutgoingCall { to: item(context, callee)?, from_ranges })
    });
    Ok(Some(calls.collect()))
}

fn item(context: &Context, Item { entry, place }: Item) -> Option<CallHierarchyItem> {
    let Location { uri, range } = context.location(&place)?;
    Some(CallHierarchyItem {
        name: entry.name,
        kind: kind(entry.kind),
        uri,
        range,
        selection_range: context.range_of(&Place { range: entry.focus, ..place }),
        detail: None,
        tags: None,
        data: None,
    })
}

fn position(item: &CallHierarchyItem) -> TextDocumentPositionParams {
    let document = TextDocumentIdentifier::new(item.uri.clone());
    TextDocumentPositionParams::new(document, item.selection_range.start)
}

fn is_predicate(item: &CallHierarchyItem) -> bool {
    item.kind == kind(Kind::Predicate)
}
