//! Publishes diagnostics: the quick tier of every document first, then the full one.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::pin::pin;
use std::sync::{Arc, Weak};
use std::time::Duration;

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::notification::LogMessage;
use tower_lsp::lsp_types::request::SemanticTokensRefresh;
use tower_lsp::lsp_types::{Diagnostic, LogMessageParams, MessageType, Url};

use crate::ide::diagnostics::{Tier, findings};
use crate::ide::{File, Unit};
use crate::lsp::convert::{Context, cancelled};
use crate::lsp::extensions::CheckedParams;
use crate::lsp::features::diagnostics::{convert_all, is_quick};
use crate::lsp::session::Session;
use crate::lsp::transport::ask;

/// A program up to this size is given [`GRACE`] to get one complete list rather than two.
const SMALL_BYTES: usize = 32 << 10;
const GRACE: Duration = Duration::from_millis(250);
/// The full check of a larger one waits this long, since the next key would only cancel it.
const BETWEEN_KEYS: Duration = Duration::from_millis(150);

type Elsewhere = BTreeMap<PathBuf, (Url, Vec<Diagnostic>)>;

/// A complete check of one document.
pub struct Done {
    pub(super) units: Vec<Weak<Unit>>,
    elsewhere: Elsewhere,
}

#[derive(Default)]
struct Lists {
    in_document: Vec<Diagnostic>,
    elsewhere: Elsewhere,
}

/// `edited` is the document whose lenses and colours the editor asks for by itself.
pub async fn check(session: &Session, uris: &[Url], edited: Option<&Url>) {
    let mut pending = Vec::new();
    for uri in uris {
        let Ok(contexts) = read(session, uri).await else { continue };
        if is_done(session, uri, &contexts) {
            continue;
        }
        let sources = contexts.iter().flat_map(|file| file.program().sources.iter());
        let is_small = sources.map(|(_, it)| it.text().len()).sum::<usize>() <= SMALL_BYTES;
        let is_known = contexts.iter().all(|file| file.unit.is_checked());
        if !is_small
            && !is_known
            && let Ok(quick) = lists(session, uri, &contexts, Tier::Quick).await
        {
            publish(session, uri, with_carried(session, uri, quick.in_document));
        }
        pending.push((uri, contexts, is_small));
    }
    let is_news =
        |uri: &Url| Some(uri) != edited && session.state().background.checked.contains_key(uri);
    if pending.iter().any(|(uri, ..)| is_news(uri)) {
        super::refresh(session);
        if session.state().abilities.refreshes_colours {
            ask::<SemanticTokensRefresh>(&session.client, ());
        }
    }
    _ = session.compute_in_background(None, tidy).await;
    for (uri, contexts, is_small) in pending {
        if !is_small && session.state().background.checked.contains_key(uri) {
            tokio::time::sleep(BETWEEN_KEYS).await;
        }
        finish(session, uri, &contexts, is_small).await;
    }
    publish_closed(session);
}

fn tidy(context: &Context) -> Result<()> {
    context.snapshot.workspace.tidy(&context.snapshot.buffers);
    Ok(())
}

fn read(session: &Session, uri: &Url) -> impl Future<Output = Result<Vec<File>>> + use<> {
    let state = session.state();
    // A document that `is_apart` is left out of the shared snapshot, so its folders are scanned
    // here.
    let is_apart = state.document(uri).is_some_and(|document| state.is_apart(document));
    let is_new = !state.background.checked.contains_key(uri);
    let folders = (is_new || is_apart).then(|| state.real_folders());
    drop(state);
    let target = uri.clone();
    session.compute_in_background(Some(uri), move |context| {
        let path = context.path(&target);
        if let Some(folders) = folders {
            context.snapshot.workspace.catalog.scan_around(&path, &folders);
        }
        context.snapshot.contexts(&path, context.budget).map_err(cancelled)
    })
}

fn is_done(session: &Session, uri: &Url, contexts: &[File]) -> bool {
    let state = session.state();
    let units = contexts.iter().map(|file| Arc::as_ptr(&file.unit));
    let done = state.background.checked.get(uri);
    done.is_some_and(|done| done.units.iter().map(Weak::as_ptr).eq(units))
        && state.documents.get(uri).is_some_and(|document| document.published.is_some())
}

async fn finish(session: &Session, uri: &Url, contexts: &[File], is_small: bool) {
    let mut full = pin!(lists(session, uri, contexts, Tier::Full));
    let in_time = if is_small { tokio::time::timeout(GRACE, &mut full).await.ok() } else { None };
    if is_small
        && in_time.is_none()
        && let Ok(quick) = lists(session, uri, contexts, Tier::Quick).await
    {
        publish(session, uri, quick.in_document);
    }
    let full = match in_time {
        Some(full) => full,
        None => full.await,
    };
    let Lists { in_document, elsewhere } = match full {
        Ok(full) => full,
        Err(error) => {
            let message = format!("Only errors are shown for {uri}. {}", error.message);
            session
                .outbox
                .notify::<LogMessage>(LogMessageParams { typ: MessageType::ERROR, message });
            lists(session, uri, contexts, Tier::Quick).await.unwrap_or_default()
        }
    };
    publish(session, uri, in_document.clone());
    let mut state = session.state();
    let units = contexts.iter().map(|file| Arc::downgrade(&file.unit)).collect();
    state.background.checked.insert(uri.to_owned(), Done { units, elsewhere });
    let is_plugin = state.abilities.is_plugin;
    if let Some(document) = state.documents.get_mut(uri) {
        document.carried = in_document;
        if is_plugin {
            let checked = CheckedParams { uri: document.uri.clone(), version: document.version };
            session.outbox.notify_plugin(checked);
        }
    }
}

fn lists(
    session: &Session,
    uri: &Url,
    contexts: &[File],
    tier: Tier,
) -> impl Future<Output = Result<Lists>> + use<> {
    let (target, contexts) = (uri.clone(), contexts.to_vec());
    session.compute_in_background(Some(uri), move |context: &Context| {
        let path = context.path(&target);
        let found = findings(&context.snapshot, &path, &contexts, tier, context.budget)
            .map_err(cancelled)?;
        let elsewhere = found.elsewhere.into_iter().filter_map(|(other, list)| {
            let published = (context.uri(&other)?, convert_all(context, list));
            Some((other, published))
        });
        Ok(Lists {
            elsewhere: elsewhere.collect(),
            in_document: convert_all(context, found.in_file),
        })
    })
}

fn with_carried(session: &Session, uri: &Url, mut quick: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let state = session.state();
    let carried = state.documents.get(uri).into_iter().flat_map(|document| &document.carried);
    quick.extend(carried.filter(|old| !is_quick(old)).cloned());
    quick
}

fn publish(session: &Session, uri: &Url, diagnostics: Vec<Diagnostic>) {
    let mut state = session.state();
    let Some(document) = state.documents.get_mut(uri) else { return };
    if document.published.as_ref() != Some(&diagnostics) {
        document.published = Some(diagnostics.clone());
        session.publish(document.uri.clone(), diagnostics, Some(document.version));
    }
}

/// An error in an included file or in `mgtp.toml` shows even while that file is not open.
fn publish_closed(session: &Session) {
    let state = &mut *session.state();
    let (documents, background) = (&state.documents, &mut state.background);
    background.checked.retain(|uri, _| documents.contains_key(uri));
    let is_open = |path: &PathBuf| documents.values().any(|document| document.path == *path);
    let all = background.checked.values().flat_map(|done| done.elsewhere.clone());
    let now: Elsewhere =
        all.filter(|(path, (_, list))| !is_open(path) && !list.is_empty()).collect();
    for (path, (uri, _)) in &background.closed {
        if now.get(path).is_none_or(|(new_uri, _)| new_uri != uri) {
            session.publish(uri.clone(), Vec::new(), None);
        }
    }
    for (_, (uri, list)) in
        now.iter().filter(|(path, new)| background.closed.get(*path) != Some(new))
    {
        session.publish(uri.clone(), list.clone(), None);
    }
    background.closed = now;
}
