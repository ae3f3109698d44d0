//! Stands in for the cluster where that feature is off. Its types have no values, so no search is ever shared.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::checkpoint::Identity;
use crate::error::Result;
use crate::run::{Control, Halt};

#[derive(Clone)]
pub(crate) enum Hosts {}

impl Hosts {
    pub fn rank(&self) -> usize {
        match *self {}
    }

    pub fn processes(&self) -> usize {
        match *self {}
    }
}

pub(crate) enum Cluster {}

impl Cluster {
    pub fn join(hosts: &Hosts, _: &Identity, _: &str, _: &Control) -> Result<Self, Halt> {
        match *hosts {}
    }

    pub fn rank(&self) -> usize {
        match *self {}
    }

    pub fn processes(&self) -> usize {
        match *self {}
    }

    pub fn exchange<N: Serialize + DeserializeOwned>(&mut self, _: &N, _: Vec<Vec<u32>>) -> Result<Vec<(N, Vec<u32>)>> {
        match *self {}
    }

    pub fn gather<N: Serialize + DeserializeOwned>(&mut self, _: &N) -> Result<Vec<N>> {
        match *self {}
    }

    pub fn delegate<T>(&mut self, _: &Control, _: impl FnOnce() -> T) -> Result<Option<T>> {
        match *self {}
    }

    pub fn leave(self) {
        match self {}
    }
}
