//! Lets the processes of one search exchange batches of states, round by round, on timely dataflow.

mod connect;
mod farewell;
mod greeting;
mod hosts;
mod link;
mod listen;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam::channel::RecvTimeoutError::Timeout;
use farewell::Farewell;
use greeting::Greeting;
pub use hosts::Hosts;
use link::{Health, Link};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::allocator::{Allocator, ProcessBuilder};
use timely::container::CapacityContainerBuilder;
use timely::dataflow::InputHandle;
use timely::dataflow::channels::pact::Exchange;
use timely::dataflow::operators::{Input, Operator};
use timely::worker::Worker;

use super::checkpoint::Identity;
use crate::error::{Error, ErrorKind, Result};
use crate::run::{Control, Halt};

const POLL: Duration = Duration::from_millis(20);
/// How long a process that is done waits for the others to hang up.
const HANG_UP: Duration = Duration::from_secs(5);

#[derive(Clone, Serialize, Deserialize)]
struct Parcel {
    round: u64,
    from: usize,
    to: usize,
    /// JSON, the same for every receiver.
    note: String,
    states: Vec<u32>,
}

pub(crate) struct Cluster {
    hosts: Hosts,
    round: u64,
    worker: Worker,
    input: InputHandle<u64, CapacityContainerBuilder<Vec<Parcel>>>,
    arrived: Rc<RefCell<Vec<Parcel>>>,
    health: Arc<Health>,
}

impl Cluster {
    /// Connects to all other processes and checks that they run the same search.
    pub fn join(hosts: &Hosts, identity: &Identity, options: &str, control: &Control) -> Result<Self, Halt> {
        let health = Arc::new(Health::default());
        let (version, identity, options) = (env!("CARGO_PKG_VERSION").into(), identity.clone(), options.into());
        let own = Greeting { version, rank: hosts.rank, is_farewell: false, identity, options };
        let mut farewell = Farewell { links: Vec::new(), sockets: Vec::new(), is_leader: hosts.rank == 0 };
        let mut links: Vec<Option<Link>> = hosts.addresses.iter().map(|_| None).collect();
        for ((rank, is_farewell), socket) in connect::connect_all(hosts, own, control)? {
            if is_farewell {
                farewell.sockets.push(socket);
            } else {
                farewell.links.extend(socket.try_clone());
                links[rank] = Some(Link::new(socket, rank, health.clone()));
            }
        }
        *hosts.farewell.lock() = farewell;
        let hooks = timely::communication::Hooks::default();
        let local = ProcessBuilder::new_typed_vector(1, hooks.refill.clone(), None);
        let (mut builders, threads) = initialize_networking_from_sockets(local, links, hosts.rank, 1, hooks)
            .map_err(|cause| Error::of(ErrorKind::Cluster, format!("cannot start the cluster's threads: {cause}")))?;
        // Dropping the guard would wait for threads that sleep for good once their peer is gone.
        std::mem::forget(threads);
        // Without a clock, timely never parks, and a process that waits would keep a core busy.
        let (allocator, clock) = (Allocator::Tcp(builders.remove(0).build()), Some(Instant::now()));
        let mut worker = Worker::new(timely::WorkerConfig::default(), allocator, clock);
        let (mut input, arrived) = (InputHandle::new(), Rc::new(RefCell::new(Vec::new())));
        let inbox = arrived.clone();
        worker.dataflow::<u64, _, _>(|scope| {
            let by_receiver = Exchange::new(|parcel: &Parcel| parcel.to as u64);
            scope.input_from(&mut input).sink(by_receiver, "receive", move |(parcels, _)| {
                parcels.for_each(|_, batch: &mut Vec<Parcel>| inbox.borrow_mut().append(batch));
            });
        });
        Ok(Self { hosts: hosts.clone(), round: 0, worker, input, arrived, health })
    }

    pub fn rank(&self) -> usize {
        self.hosts.rank
    }

    pub fn processes(&self) -> usize {
        self.hosts.addresses.len()
    }

    /// Sends the note to every process, with `states[rank]` if there is such a list,
    /// and returns what each process sent here, by rank. All processes must call it together.
    pub fn exchange<N: Serialize + DeserializeOwned>(
        &mut self,
        note: &N,
        mut states: Vec<Vec<u32>>,
    ) -> Result<Vec<(N, Vec<u32>)>> {
        let note = serde_json::to_string(note).map_err(Error::internal)?;
        let round = self.round;
        states.resize(self.processes(), Vec::new());
        for (to, states) in states.into_iter().enumerate() {
            self.input.send(Parcel { round, from: self.rank(), to, note: note.clone(), states });
        }
        self.round += 1;
        self.input.advance_to(self.round);
        self.worker.step();
        while self.arrived.borrow().iter().filter(|parcel| parcel.round == round).count() < self.processes() {
            if let Some(rank) = self.health.first_lost() {
                let cause = format!("lost the connection to rank {rank} at {}", self.hosts.addresses[rank]);
                let help = "start all processes again; with --checkpoint they resume from their last save";
                return Err(Error::of(ErrorKind::Cluster, cause).help(help));
            }
            self.worker.step_or_park(Some(POLL));
        }
        let mut parcels: Vec<Parcel> =
            self.arrived.borrow_mut().extract_if(.., |parcel| parcel.round == round).collect();
        parcels.sort_by_key(|parcel| parcel.from);
        let open = |parcel: Parcel| Ok((serde_json::from_str(&parcel.note).map_err(Error::internal)?, parcel.states));
        parcels.into_iter().map(open).collect()
    }

    /// Every process's note, by rank.
    pub fn gather<N: Serialize + DeserializeOwned>(&mut self, note: &N) -> Result<Vec<N>> {
        Ok(self.exchange(note, Vec::new())?.into_iter().map(|(note, _)| note).collect())
    }

    /// Runs work that cannot be shared on rank 0 alone, which gets its result.
    /// Meanwhile all processes pass on their limits and notice a lost peer.
    pub fn delegate<T: Send>(&mut self, control: &Control, work: impl FnOnce() -> T + Send) -> Result<Option<T>> {
        let (sender, receiver) = crossbeam::channel::bounded(1);
        std::thread::scope(|scope| {
            if self.rank() == 0 {
                scope.spawn(move || _ = sender.send(work()));
            }
            loop {
                let result = if self.rank() == 0 { receiver.recv_timeout(POLL) } else { Err(Timeout) };
                let own = (!matches!(result, Err(Timeout)), control.reached(), control.states.load());
                let notes = self.gather(&own).inspect_err(|_| control.settle())?;
                notes.iter().filter_map(|note| note.1).for_each(|limit| control.stop(limit));
                let (is_done, _, states) = notes[0];
                if self.rank() > 0 {
                    control.states.store(states);
                }
                if is_done {
                    return Ok(result.ok());
                }
            }
        })
    }

    /// Waits until all that was sent has arrived everywhere.
    pub fn leave(self) {
        let Self { mut worker, input, health, hosts, .. } = self;
        drop(input);
        let began = Instant::now();
        // A peer hangs up only once all are done, and timely holds back what arrives together with the end.
        while worker.has_dataflows() && health.first_lost().is_none() && began.elapsed() < HANG_UP {
            worker.step_or_park(Some(POLL));
        }
        drop(worker);
        while !health.all_closed(hosts.addresses.len() - 1) && began.elapsed() < HANG_UP {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}
