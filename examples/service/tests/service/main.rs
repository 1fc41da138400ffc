//! End to end, over loopback. Every wait is for a line of the service's log, or for an answer.

mod accounts;
mod browser;
mod certificates;
#[cfg(unix)]
mod chromium;
mod dns;
mod harness;
mod notices;
mod pages;
#[cfg(unix)]
mod readme;
mod settings;
mod startup;
