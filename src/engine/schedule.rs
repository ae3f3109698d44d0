//! How an engine takes part in a run.

use std::time::Duration;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// It answers the whole question if it ends. It is saved, and has the disk and the cluster.
    Leads,
    /// It runs on a thread of its own, and may ask for more.
    Helps,
    /// It tries words at random and never ends by itself. Several copies run, which divide its share.
    Samples,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Schedule {
    pub role: Role,
    /// Engines get processor time in proportion to this.
    pub share: u32,
    /// How long after the first engine it starts. `None` for one that runs only where it is named.
    pub delay: Option<Duration>,
    /// Whether it gets a checkpoint. One that does not lead gets a folder of its name within that of the run.
    pub is_saved: bool,
}

impl Schedule {
    /// It starts at once.
    pub fn new(role: Role, share: u32) -> Self {
        Self { role, share, delay: Some(Duration::ZERO), is_saved: role == Role::Leads }
    }

    pub fn saved(self) -> Self {
        Self { is_saved: true, ..self }
    }

    pub fn on_request(self) -> Self {
        Self { delay: None, ..self }
    }

    pub fn after(self, milliseconds: u64) -> Self {
        Self { delay: Some(Duration::from_millis(milliseconds)), ..self }
    }
}
