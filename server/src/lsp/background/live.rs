//! The live verdict: a short proof after a pause in typing.

use mgtp_engine::budget::Budget;
use mgtp_engine::task::Status;
use tower_lsp::lsp_types::Url;

use crate::ide::{File, verdict};
use crate::lsp::convert::{Context, cancelled};
use crate::lsp::document::Document;
use crate::lsp::extensions::{Mark, Verdict, VerdictParams, VerdictStatus};
use crate::lsp::session::Session;

pub async fn prove(session: &Session, uri: &Url) {
    let target = uri.clone();
    let proved = session.compute_in_background(Some(uri), move |context| {
        let file = context.program(&target)?;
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
        announce(session, uri, &file);
    }
}

/// Counts the instances of each rule, for the hints and the hovers. It comes after the verdicts.
pub async fn profile(session: &Session, uri: &Url) {
    let target = uri.clone();
    let is_news = session.compute_in_background(Some(uri), move |context| {
        let (settings, file) = (context.settings, context.program(&target)?);
        let is_wanted = |file: &File| settings.live_verdict && verdict::is_provable(&file.unit);
        let Some(File { unit, .. }) = file.filter(is_wanted) else { return Ok(false) };
        let budget = settings.budget(unit.project.limits).with_time(settings.live_time);
        verdict::profile_live(&unit, &budget.with_handle(context.budget.handle()))
            .map_err(cancelled)
    });
    if is_news.await == Ok(true) {
        super::refresh_hints(session);
    }
}

/// Tells the editor of the verdict on `file`, if that is news and the text is still the same.
pub fn announce(session: &Session, uri: &Url, file: &File) {
    let mut state = session.state();
    let moment = state.moment(Some(uri));
    let current = verdict::current(&file.unit, moment.settings.live_verdict);
    let Some(document) = state.documents.get_mut(uri) else { return };
    if document.verdict == current || !file.unit.is_current(&moment.snapshot.buffers) {
        return;
    }
    if moment.abilities.is_plugin {
        let budget = Budget::unlimited();
        let context = Context::new(&moment, &budget);
        let shown = current.as_ref().map(|verdict| Verdict {
            status: match verdict.status {
                Some(Status::Satisfiable) => VerdictStatus::Satisfiable,
                Some(Status::Unsatisfiable) => VerdictStatus::Unsatisfiable,
                Some(_) => VerdictStatus::Unknown,
                None => VerdictStatus::Errors,
            },
            summary: verdict.summary.clone(),
            tone: verdict.tone,
            core: verdict.core_in(file).map(|range| context.range(file, range)).collect(),
            marks: (verdict.marks_in(file))
                .map(|mark| Mark {
                    range: context.range(file, mark.span.range()),
                    text: mark.text.clone(),
                })
                .collect(),
        });
        notify(session, document, shown);
    }
    document.verdict = current;
    state.background.announced.insert(uri.clone(), file.unit.clone());
    drop(state);
    super::refresh(session);
}

/// Takes back each verdict whose program has changed.
pub fn withdraw_stale(session: &Session) {
    let mut is_news = false;
    let mut guard = session.state();
    let state = &mut *guard;
    let mut announced = std::mem::take(&mut state.background.announced);
    announced.retain(|uri, unit| {
        let buffers = state.snapshot(Some(uri)).buffers;
        let Some(document) = state.documents.get_mut(uri) else { return false };
        // After an edit that changes nothing, the verdict is announced again for the new version.
        let holds = document.published.is_some() && unit.is_current(&buffers);
        if !holds && document.verdict.take().is_some() {
            is_news = true;
            if state.abilities.is_plugin {
                notify(session, document, None);
            }
        }
        holds
    });
    state.background.announced = announced;
    drop(guard);
    if is_news {
        super::refresh(session);
    }
}

fn notify(session: &Session, document: &Document, verdict: Option<Verdict>) {
    let params = VerdictParams { uri: document.uri.clone(), version: document.version, verdict };
    session.outbox.notify_plugin(params);
}
