//! The process environment as an `Env`, for the loads that plain look-ups cannot serve.

use std::sync::Arc;

use crate::Origin;
use crate::common::audit::Trail;
use crate::layer::{Entry, EntryKind, Layer, LayerKind};
use crate::load::{self, Audience, Body, Environment, Outcome, Request};
use crate::lookup::Process;
use crate::lookup::env::{Env, Settings, Snapshot};

impl Env {
    /// Like `from_env()`, it has no translators and no limit on variables.
    pub(crate) fn of_process() -> Self {
        let mut layer = Layer::new(Origin::environment(), LayerKind::Process);
        layer.reserve(100, 4096);
        Process::for_each(&mut |name, value| {
            let name = layer.store(name.as_bytes());
            let value = layer.store(value);
            layer.push(Entry::new(name, EntryKind::Text, value, 0));
        });
        Self::new(Arc::new(Snapshot {
            layers: vec![layer],
            sources: Vec::new(),
            warnings: Vec::new(),
            carriers: Vec::new(),
            settings: Settings::default(),
            trail: Arc::new(Trail::new(Vec::new())),
        }))
    }
}

/// Looks each name up in the process environment.
pub(crate) struct ProcessDirectly;

impl Environment for ProcessDirectly {
    fn load(&self, request: &Request<'_>, body: &mut Body<'_>) -> Outcome {
        let process = Process::default();
        let outcome = load::run(&process, &request.root, Audience::NONE, body);
        if cfg!(feature = "json") && process.has_json_group.get() {
            ProcessSnapshot.load(request, body)
        } else {
            outcome
        }
    }
}

/// Copies the environment once for each load. It links no warnings or notes.
pub(crate) struct ProcessSnapshot;

impl Environment for ProcessSnapshot {
    fn load(&self, request: &Request<'_>, body: &mut Body<'_>) -> Outcome {
        load::run(&*Env::of_process().prepared(&request.root), &request.root, Audience::NONE, body)
    }
}
