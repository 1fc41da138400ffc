//! Announces every reload, and reloads on `SIGHUP`.

use std::sync::Arc;

use envcfg::{Live, Notice, Problem};

use crate::app::App;
use crate::notices::Level;

pub fn follow<T: Send + Sync + 'static>(
    what: &'static str,
    live: &Live<T>,
    app: &Arc<App>,
) -> std::io::Result<()> {
    live.warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));
    let (mut notices, app) =
        (live.subscribe().with_capacity(app.settings.current().notice_buffer), Arc::clone(app));
    tokio::spawn(async move {
        while let Some(notice) = notices.recv_async().await {
            let (level, outcome, message) = match notice {
                Notice::Applied(names) => (Level::Success, "reloaded", names.join(", ")),
                Notice::Rejected(error) => (Level::Error, "kept", error.to_string()),
                Notice::Recovered => (Level::Success, "recovered", "the fault is mended".to_owned()),
                Notice::Warned(warnings) => (
                    Level::Warn,
                    "noted",
                    warnings.iter().map(Problem::to_string).collect::<Vec<_>>().join("\n"),
                ),
                other => (Level::Warn, "changed", format!("{other:?}")),
            };
            app.announce(level, format!("{what} {outcome}"), message);
        }
    });
    #[cfg(unix)]
    {
        use tokio::signal::unix::{SignalKind, signal};
        let (live, mut hangups) = (live.clone(), signal(SignalKind::hangup())?);
        tokio::spawn(async move {
            while hangups.recv().await.is_some() {
                // The outcome arrives as a notice.
                drop(tokio::task::block_in_place(|| live.reload()));
            }
        });
    }
    Ok(())
}
