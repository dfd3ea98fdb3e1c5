//! Semantic tokens and inlay hints.

use tower_lsp::lsp_types::*;

use super::Reply;
use crate::ide::semantic_tokens::{self, Class};
use crate::ide::{inlay_hints, verdict};
use crate::lsp::convert::{Context, cancelled};

const TYPES: &[(Class, SemanticTokenType)] = &[
    (Class::Predicate, SemanticTokenType::FUNCTION),
    (Class::Function, SemanticTokenType::STRUCT),
    (Class::Constant, SemanticTokenType::ENUM_MEMBER),
    (Class::NamedValue, SemanticTokenType::MACRO),
    (Class::Variable, SemanticTokenType::VARIABLE),
    (Class::Number, SemanticTokenType::NUMBER),
    (Class::String, SemanticTokenType::STRING),
    (Class::Comment, SemanticTokenType::COMMENT),
    (Class::Keyword, SemanticTokenType::KEYWORD),
    (Class::Operator, SemanticTokenType::OPERATOR),
    (Class::Sort, SemanticTokenType::TYPE),
];

pub fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.iter().map(|(_, name)| name.clone()).collect(),
        token_modifiers: vec![
            SemanticTokenModifier::DEFINITION,
            SemanticTokenModifier::DEFAULT_LIBRARY,
        ],
    }
}

pub fn all(context: &Context, params: SemanticTokensParams) -> Reply<SemanticTokensResult> {
    Ok(tokens(context, &params.text_document.uri, None)?.map(Into::into))
}

pub fn in_range(
    context: &Context,
    params: SemanticTokensRangeParams,
) -> Reply<SemanticTokensRangeResult> {
    Ok(tokens(context, &params.text_document.uri, Some(params.range))?.map(Into::into))
}

fn tokens(context: &Context, uri: &Url, range: Option<Range>) -> Reply<SemanticTokens> {
    let Some(file) = context.file(uri)? else { return Ok(None) };
    let range = range.map_or(0..file.text().len(), |range| context.offsets(&file, range));
    let mut previous = Position::default();
    let data = semantic_tokens::colours(&file, range).into_iter().filter_map(|colour| {
        let token_type = TYPES.iter().position(|(class, _)| *class == colour.class)? as u32;
        let Range { start, end } = context.range(&file, colour.range);
        let before = std::mem::replace(&mut previous, start);
        Some(SemanticToken {
            delta_line: start.line - before.line,
            delta_start: start.character
                - if start.line == before.line { before.character } else { 0 },
            length: end.character - start.character,
            token_type,
            token_modifiers_bitset: u32::from(colour.is_definition)
                | u32::from(colour.is_built_in) << 1,
        })
    });
    Ok(Some(SemanticTokens { result_id: None, data: data.collect() }))
}

pub fn hints(context: &Context, params: InlayHintParams) -> Reply<Vec<InlayHint>> {
    let uri = &params.text_document.uri;
    let Some(file) = context.file(uri)? else { return Ok(None) };
    let range = context.offsets(&file, params.range);
    let mut hints = Vec::new();
    if context.settings.call_hints {
        hints = inlay_hints::calls(&file, &range, context.budget).map_err(cancelled)?;
    }
    if context.settings.instance_hints
        && let Some(in_program) = context.program(uri)?
    {
        let verdict = verdict::current(&in_program.unit, context.settings.live_verdict);
        hints.extend(inlay_hints::instances(&in_program, verdict.as_ref(), &range));
    }
    if !context.abilities.is_plugin
        && let Some(in_program) = context.program(uri)?
        && let Some(verdict) = verdict::current(&in_program.unit, context.settings.live_verdict)
    {
        hints.extend(inlay_hints::core(&in_program, &verdict, &range));
    }
    let hints = hints.into_iter().map(|hint| InlayHint {
        position: context.range(&file, hint.offset..hint.offset).start,
        label: hint.label.into(),
        tooltip: Some(hint.tooltip.into()),
        padding_left: Some(true),
        padding_right: None,
        kind: None,
        text_edits: None,
        data: None,
    });
    Ok(Some(hints.collect()))
}
