//! The live verdict: a short proof after a pause in typing.

use std::path::Path;

use mgtp_engine::budget::Budget;
use serde_json::{Value, json};

use crate::ide::{File, verdict};
use crate::lsp::convert::{Context, cancelled};
use crate::lsp::document::Document;
use crate::lsp::extensions::VerdictChanged;
use crate::lsp::session::Session;

pub async fn prove(session: &Session, path: &Path) {
    let path = path.to_owned();
    let proved = session.compute_in_background(move |context| {
        let file = context.snapshot.program(&path, context.budget).map_err(cancelled)?;
        let Some(File { unit, .. }) = &file else { return Ok(None) };
        let settings = context.settings;
        if settings.live_verdict
            && verdict::is_provable(unit)
            && verdict::current(unit, true).is_none()
        {
            let budget = settings.budget(unit.project.limits).with_time(settings.live_time);
            verdict::prove_live(unit, &budget.with_handle(context.budget.handle()))
                .map_err(cancelled)?;
        }
        Ok(file)
    });
    if let Ok(Some(file)) = proved.await {
        announce(session, &file);
    }
}

/// Tells the editor of the verdict on `file`, if that is news and the text is still the same.
pub fn announce(session: &Session, file: &File) {
    let mut state = session.state();
    let moment = state.moment();
    let current = verdict::current(&file.unit, moment.settings.live_verdict);
    let Some(document) = state.documents.get_mut(file.path()) else { return };
    if document.verdict == current || !file.unit.is_current(&moment.snapshot.buffers) {
        return;
    }
    if moment.abilities.is_plugin {
        let budget = Budget::unlimited();
        let context = Context::new(&moment, &budget);
        let shown = current.as_ref().map(|verdict| {
            let core: Vec<_> = verdict.core_in(file).map(|it| context.range(file, it)).collect();
            let status = verdict.status.map_or(json!("errors"), |status| json!(status));
            json!({"status": status, "summary": verdict.summary, "core": core})
        });
        notify(session, document, json!(shown));
    }
    document.verdict = current;
    state.background.announced.insert(file.path().to_owned(), file.unit.clone());
    drop(state);
    super::refresh(session);
}

/// Takes back each verdict whose program has changed.
pub fn withdraw_stale(session: &Session) {
    let mut is_news = false;
    let mut guard = session.state();
    let state = &mut *guard;
    state.background.announced.retain(|path, unit| {
        let Some(document) = state.documents.get_mut(path) else { return false };
        // After an edit that changes nothing, the verdict is announced again for the new version.
        let holds = document.published.is_some() && unit.is_current(&state.snapshot.buffers);
        if !holds && document.verdict.take().is_some() {
            is_news = true;
            if state.abilities.is_plugin {
                notify(session, document, Value::Null);
            }
        }
        holds
    });
    drop(guard);
    if is_news {
        super::refresh(session);
    }
}

fn notify(session: &Session, document: &Document, verdict: Value) {
    let params = json!({"uri": document.uri, "version": document.version, "verdict": verdict});
    session.outbox.notify::<VerdictChanged>(params);
}
