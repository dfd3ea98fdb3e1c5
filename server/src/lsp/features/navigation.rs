//! Finding one's way in the text.

use mgtp_engine::read;
use tower_lsp::lsp_types::*;

use super::Reply;
use crate::ide::navigation::{self, Reach};
use crate::ide::{folding, neighbours};
use crate::lsp::convert::{Context, cancelled};

pub fn definition(
    context: &Context,
    params: GotoDefinitionParams,
) -> Reply<GotoDefinitionResponse> {
    let at = params.text_document_position_params;
    let contexts = context.contexts(&at.text_document.uri)?;
    let Some(file) = contexts.first() else { return Ok(None) };
    context.warn(navigation::caveat(&context.snapshot, file));
    let offset = context.offset(file, at.position);
    let mut places = navigation::definition(&contexts, offset);
    neighbours::add_definitions(&context.snapshot, file, offset, &mut places, context.budget)
        .map_err(cancelled)?;
    Ok(Some(context.locations(&places).into()))
}

pub fn reach(context: &Context, at: &TextDocumentPositionParams) -> Reply<Reach> {
    let Some((file, offset)) = context.at(at)? else { return Ok(None) };
    let reach = Reach::find(&context.snapshot, &file, offset, context.budget).map_err(cancelled)?;
    context.warn(reach.as_ref().and_then(Reach::caveat));
    Ok(reach)
}

pub fn references(context: &Context, params: ReferenceParams) -> Reply<Vec<Location>> {
    let reach = reach(context, &params.text_document_position)?;
    Ok(reach.map(|reach| context.locations(&reach.references(params.context.include_declaration))))
}

pub fn highlights(
    context: &Context,
    params: DocumentHighlightParams,
) -> Reply<Vec<DocumentHighlight>> {
    let Some((file, offset)) = context.at(&params.text_document_position_params)? else {
        return Ok(None);
    };
    let convert = |(range, defines)| DocumentHighlight {
        range: context.range(&file, range),
        kind: Some(if defines {
            DocumentHighlightKind::WRITE
        } else {
            DocumentHighlightKind::READ
        }),
    };
    Ok(Some(navigation::highlights(&file, offset).into_iter().map(convert).collect()))
}

pub fn links(context: &Context, params: DocumentLinkParams) -> Reply<Vec<DocumentLink>> {
    let Some(file) = context.file(&params.text_document.uri)? else { return Ok(None) };
    let links = navigation::links(&file).into_iter().map(|(range, path)| DocumentLink {
        range: context.range(&file, range),
        target: context.uri(&path),
        tooltip: None,
        data: None,
    });
    Ok(Some(links.collect()))
}

pub fn folds(context: &Context, params: FoldingRangeParams) -> Reply<Vec<FoldingRange>> {
    let Some(file) = context.file(&params.text_document.uri)? else { return Ok(None) };
    let folds = folding::folds(&file).into_iter().map(|fold| FoldingRange {
        start_line: fold.first as u32,
        end_line: fold.last as u32,
        kind: (fold.is_comment && context.abilities.comment_folds)
            .then_some(FoldingRangeKind::Comment),
        ..Default::default()
    });
    Ok(Some(folds.collect()))
}

pub fn selections(context: &Context, params: SelectionRangeParams) -> Reply<Vec<SelectionRange>> {
    /// Editors parse the chain of parents by recursion.
    const MAX_DEPTH: usize = 60;
    let Some(file) = context.file(&params.text_document.uri)? else { return Ok(None) };
    let select = |position| {
        let offset = context.offset(&file, position);
        let ranges = read::enclosing(file.text(), file.program().language, offset);
        let outermost_first = ranges.into_iter().take(MAX_DEPTH).rev();
        let chain = outermost_first.fold(None, |parent: Option<SelectionRange>, range| {
            Some(SelectionRange {
                range: context.range(&file, range),
                parent: parent.map(Box::new),
            })
        });
        chain
            .unwrap_or(SelectionRange { range: context.range(&file, offset..offset), parent: None })
    };
    Ok(Some(params.positions.into_iter().map(select).collect()))
}
