//! Lenses, quick fixes, and the commands that are offered as code actions.

use std::sync::Arc;

use serde_json::json;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::{Reply, diagnostics};
use crate::ide::diagnostics::{Tier, findings};
use crate::ide::fix_all::fix_all;
use crate::ide::pairing::{Pairing, pairings};
use crate::ide::run::{Action, Task};
use crate::ide::wording::visible;
use crate::ide::{File, commands, hand_over, instance, verdict};
use crate::lsp::commands::{APPLY_EDIT, INSTANCE, LIVE_VERDICT, hand_over_command};
use crate::lsp::convert::{Context, cancelled, command};

/// A selection may cover thousands of diagnostics.
const MAX_FIXES: usize = 100;

pub const FIX_ALL: CodeActionKind = CodeActionKind::new("source.fixAll.mgtp");

pub fn lenses(context: &Context, params: CodeLensParams) -> Reply<Vec<CodeLens>> {
    let uri = &params.text_document.uri;
    let Some(file) = context.program(uri)? else { return Ok(None) };
    let verdict = verdict::current(&file.unit, context.settings.live_verdict);
    let lenses = commands::lenses(&file, &context.contexts(uri)?, verdict.as_ref()).into_iter();
    let lenses = lenses.filter_map(|lens| {
        let command = Some(command(&context.uri(&lens.path)?, &lens.action));
        Some(CodeLens { range: context.range(&file, lens.range), command, data: None })
    });
    let mut lenses: Vec<_> = lenses.collect();
    if let Some(command) = hand_over_command(context, uri, &file)
        && hand_over::is_needed(&file.unit)
    {
        let top = commands::top(&file).unwrap_or(0);
        let range = context.range(&file, top..top);
        lenses.insert(0, CodeLens { range, command: Some(command), data: None });
    }
    if let Some((title, first)) = instance::lens(&file).zip(lenses.first()) {
        let command = Some(Command::new(title, INSTANCE.into(), Some(vec![json!({"uri": uri})])));
        let on_top = lenses.iter().take_while(|lens| lens.range == first.range).count();
        lenses.insert(on_top, CodeLens { range: first.range, command, data: None });
    }
    if context.abilities.sorts_lenses {
        for line in lenses.chunk_by_mut(|a, b| a.range.start.line == b.range.start.line) {
            for (rank, lens) in (0..).zip(line) {
                lens.range.start.character += rank;
                lens.range.end = lens.range.start;
            }
        }
    }
    Ok(Some(lenses))
}

pub fn actions(context: &Context, params: CodeActionParams) -> Reply<CodeActionResponse> {
    let only = params.context.only.as_deref();
    let wants = |kind: CodeActionKind| {
        only.is_none_or(|only| only.iter().any(|it| *it == kind || *it == CodeActionKind::EMPTY))
    };
    let mut actions = Vec::new();
    if wants(CodeActionKind::QUICKFIX) {
        actions.extend(fixes(context, &params)?.into_iter().filter_map(|fix| suited(context, fix)));
    }
    // An editor asks for `source.fixAll` on saving, and for `source` when the user opens that menu.
    let is_for_saving = |only: &[CodeActionKind]| {
        only.iter().any(|kind| *kind == CodeActionKind::SOURCE_FIX_ALL || *kind == FIX_ALL)
    };
    // If they were in the editor's automatic requests too, it would show its light bulb on every
    // line.
    let is_automatic = params.context.trigger_kind == Some(CodeActionTriggerKind::AUTOMATIC);
    let wants_source = wants(CodeActionKind::SOURCE) && !is_automatic;
    if wants_source || only.is_some_and(is_for_saving) {
        actions.extend(fix_all_action(context, &params)?.and_then(|it| suited(context, it)));
    }
    if wants_source {
        actions.extend(offered_commands(context, &params)?.into_iter().filter_map(|command| {
            let (title, kind) = (command.title.clone(), Some(CodeActionKind::SOURCE));
            suited(
                context,
                CodeAction { title, kind, command: Some(command), ..Default::default() },
            )
        }));
    }
    Ok(Some(actions))
}

/// The action in a form that the editor has declared, if there is one.
fn suited(context: &Context, mut action: CodeAction) -> Option<CodeActionOrCommand> {
    let abilities = context.abilities;
    if abilities.action_literals {
        action.is_preferred = action.is_preferred.filter(|_| abilities.preferred_actions);
        return Some(action.into());
    }
    let apply = |edit| Command::new(action.title, APPLY_EDIT.into(), Some(vec![json!(edit)]));
    action.edit.filter(|_| abilities.applies_edits).map(apply).or(action.command).map(Into::into)
}

fn fixes(context: &Context, params: &CodeActionParams) -> Result<Vec<CodeAction>> {
    let uri = &params.text_document.uri;
    let (path, contexts) = (context.path(uri), context.contexts(uri)?);
    let found = findings(&context.snapshot, &path, &contexts, Tier::Full, context.budget);
    let mut fixes = Vec::new();
    for finding in found.map_err(cancelled)?.in_file.iter() {
        let range = context.range_of(&finding.place(finding.diagnostic.span));
        if fixes.len() >= MAX_FIXES {
            break;
        }
        let is_named = params.context.diagnostics.iter().any(|named| named.range == range);
        if !is_named && (range.end < params.range.start || params.range.end < range.start) {
            continue;
        }
        for fix in finding.fixes(&contexts) {
            let edits = fix.edits.iter().map(|edit| (finding.place(edit.span), edit.text.clone()));
            fixes.push(CodeAction {
                title: visible(&fix.title),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![diagnostics::convert(context, finding)]),
                edit: Some(context.edit(edits)),
                is_preferred: Some(fix.is_preferred),
                ..Default::default()
            });
        }
        let offered = (contexts.first().into_iter()).flat_map(|file| {
            pairings(&context.snapshot, file, &finding.diagnostic, context.budget)
        });
        fixes.extend(offered.filter_map(|pairing| {
            Some(CodeAction {
                title: visible(&pairing.title),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![diagnostics::convert(context, finding)]),
                edit: Some(pairing_edit(context, pairing)?),
                ..Default::default()
            })
        }));
        if let Some(command) = loop_command(context, &contexts, &finding.diagnostic) {
            fixes.push(CodeAction {
                title: command.title.clone(),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![diagnostics::convert(context, finding)]),
                command: Some(command),
                ..Default::default()
            });
        }
    }
    Ok(fixes)
}

fn fix_all_action(context: &Context, params: &CodeActionParams) -> Result<Option<CodeAction>> {
    let contexts = context.contexts(&params.text_document.uri)?;
    let edits = fix_all(&context.snapshot, &contexts, context.budget).map_err(cancelled)?;
    Ok((!edits.is_empty()).then(|| CodeAction {
        title: "Fix all the syntax errors".into(),
        kind: Some(FIX_ALL),
        edit: Some(context.edit(edits)),
        ..Default::default()
    }))
}

/// Draws the loop that a warning shows, in the first of `contexts` whose check gave that warning.
pub fn loop_command(
    context: &Context,
    contexts: &[File],
    warning: &mgtp_engine::diagnostic::Diagnostic,
) -> Option<Command> {
    let action = Action::loop_of(warning)?;
    let gives_it = |file: &&File| {
        file.unit.diagnostics(context.budget).is_ok_and(|found| found.contains(warning))
    };
    let file = contexts.iter().find(gives_it)?;
    let has_errors = file.unit.diagnostics(context.budget).ok()?.iter().any(|it| it.is_error());
    let uri = context.uri(file.path())?;
    let is_included =
        context.program(&uri).ok()?.is_none_or(|alone| !Arc::ptr_eq(&alone.unit, &file.unit));
    let uri = if is_included { context.uri(file.unit.root().path())? } else { uri };
    (!has_errors && action.applies_to(file.program())).then(|| command(&uri, &action))
}

/// None if `mgtp.toml` has to be made, and the editor cannot make files.
fn pairing_edit(context: &Context, pairing: Pairing) -> Option<WorkspaceEdit> {
    if !pairing.is_new {
        return Some(context.edit([(pairing.place, pairing.text)]));
    }
    let uri =
        context.uri(pairing.place.source.path()).filter(|_| context.abilities.creates_files)?;
    let create = CreateFile { uri: uri.clone(), options: None, annotation_id: None };
    let fill = TextDocumentEdit {
        text_document: OptionalVersionedTextDocumentIdentifier { uri, version: None },
        edits: vec![OneOf::Left(TextEdit::new(Range::default(), pairing.text))],
    };
    let steps = vec![
        DocumentChangeOperation::Op(ResourceOp::Create(create)),
        DocumentChangeOperation::Edit(fill),
    ];
    Some(WorkspaceEdit {
        document_changes: Some(DocumentChanges::Operations(steps)),
        ..Default::default()
    })
}

fn offered_commands(context: &Context, params: &CodeActionParams) -> Result<Vec<Command>> {
    let Some(file) = context.program(&params.text_document.uri)? else { return Ok(Vec::new()) };
    let uri = context.uri(file.path()).unwrap_or_else(|| params.text_document.uri.clone());
    let is_live = context.settings.live_verdict;
    let verdict = verdict::current(&file.unit, is_live);
    let mut actions =
        commands::actions(&file, context.offset(&file, params.range.start), verdict.as_ref());
    for action in actions.iter_mut().filter(|action| {
        matches!(action.task, Task::Relevant | Task::Ground)
            || action.arguments["constraint"] == true
    }) {
        action.arguments["position"] = json!(params.range.start);
    }
    let mut offered: Vec<_> = actions.iter().map(|action| command(&uri, action)).collect();
    if let Some(title) = instance::lens(&file) {
        offered.push(Command::new(title, INSTANCE.into(), Some(vec![json!({"uri": uri})])));
    }
    if !offered.is_empty() && verdict::is_provable(&file.unit) {
        let title = format!("Switch the live verdict {}", if is_live { "off" } else { "on" });
        let arguments = vec![json!({"enabled": !is_live})];
        offered.push(Command::new(title, LIVE_VERDICT.into(), Some(arguments)));
    }
    offered.extend(hand_over_command(context, &uri, &file));
    Ok(offered)
}
