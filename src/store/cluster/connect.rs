//! Opens one connection between each pair of processes, and turns all others away.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::net::{SocketAddr, TcpStream, ToSocketAddrs};
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam::channel::{Sender, unbounded};
use parking_lot::Mutex;

use super::greeting::{self, Greeting};
use super::{Hosts, listen};
use crate::error::{Error, ErrorKind, Result};
use crate::run::{Control, Halt};

/// How long the processes may take to appear.
const PATIENCE: Duration = Duration::from_secs(120);
const ATTEMPT: Duration = Duration::from_millis(500);
const PAUSE: Duration = Duration::from_millis(5);
/// Callers that are greeted at once. Any more are dropped, and call again.
const MOST_CALLERS: usize = 256;
const MOST_WARNINGS: usize = 10;

/// The peer's rank, and whether the connection is the one for its farewell.
type Place = (usize, bool);

fn dial(address: &str) -> io::Result<TcpStream> {
    let mut outcome = Err(io::ErrorKind::AddrNotAvailable.into());
    for address in address.to_socket_addrs()? {
        outcome = outcome.or_else(|_| TcpStream::connect_timeout(&address, ATTEMPT));
    }
    outcome
}

/// Greets each caller on a thread of its own, so that a silent one holds up no other.
struct Reception {
    own: Greeting,
    secret: Vec<u8>,
    free: Mutex<BTreeSet<Place>>,
    arrivals: Sender<Result<(Place, TcpStream), String>>,
}

impl Reception {
    fn receive(self: &Arc<Self>, socket: TcpStream, from: SocketAddr) {
        let this = self.clone();
        let greet = move || {
            let place = |other: &Greeting| (other.rank, other.is_farewell);
            let other =
                greeting::answer(&socket, &this.own, &this.secret, |other| this.free.lock().remove(&place(other)));
            let arrival = other.map(|other| (place(&other), socket));
            let _ = this.arrivals.send(arrival.map_err(|why| format!("turned away {from}, which {why}")));
        };
        if Arc::strong_count(self) <= MOST_CALLERS {
            let _ = std::thread::Builder::new().spawn(greet);
        }
    }
}

/// Each process calls the lower ranks and is called by the higher. Rank 0 has a second connection to each.
pub(super) fn connect_all(hosts: &Hosts, own: Greeting, control: &Control) -> Result<BTreeMap<Place, TcpStream>, Halt> {
    let (rank, listeners, (arrivals, arrived)) = (hosts.rank, listen::listen(hosts)?, unbounded());
    let places = (0..hosts.addresses.len()).flat_map(|other| [(other, false), (other, true)]);
    let mut missing: BTreeSet<Place> =
        places.filter(|&(other, is_farewell)| other != rank && (!is_farewell || other.min(rank) == 0)).collect();
    let free = Mutex::new(missing.range((rank, false)..).copied().collect());
    let reception = Arc::new(Reception { own: own.clone(), secret: hosts.secret.clone(), free, arrivals });
    let (began, mut sockets, mut warnings, mut last_trouble) = (Instant::now(), BTreeMap::new(), 0, None);
    while let Some(&(other, is_farewell)) = missing.first() {
        let name = || format!("rank {other} at {}", hosts.addresses[other]);
        if let Some(limit) = control.reached() {
            return Err(Halt::Limit(limit));
        }
        if began.elapsed() > PATIENCE {
            let trouble = last_trouble.map_or(String::new(), |trouble| format!(": {trouble}"));
            let cause = format!("{} did not appear within {} s{trouble}", name(), PATIENCE.as_secs());
            return Err(Error::of(ErrorKind::Cluster, cause).into());
        }
        for listener in &listeners {
            std::iter::from_fn(|| listener.accept().ok())
                .take(MOST_CALLERS)
                .for_each(|(socket, from)| reception.receive(socket, from));
        }
        let call = |socket: TcpStream| {
            Ok((greeting::call(&socket, &Greeting { is_farewell, ..own.clone() }, other, &hosts.secret)?, socket))
        };
        let called = match (other < rank).then(|| dial(&hosts.addresses[other]).and_then(call)) {
            Some(Ok((Some(why), _))) => {
                let help = "run the same command on the same grammar everywhere";
                return Err(Error::of(ErrorKind::Cluster, format!("{} {why}", name())).help(help).into());
            }
            Some(Ok((None, socket))) => Some(Ok(((other, is_farewell), socket))),
            Some(Err(cause)) => {
                last_trouble = Some(cause.to_string());
                None
            }
            None => None,
        };
        match called.or_else(|| arrived.recv_timeout(PAUSE).ok()) {
            Some(Ok((place, socket))) => {
                missing.remove(&place);
                sockets.insert(place, socket);
                last_trouble = last_trouble.filter(|_| place.0 > rank);
            }
            Some(Err(warning)) => {
                warnings += 1;
                (warnings <= MOST_WARNINGS).then(|| control.warn(&warning));
                last_trouble = Some(warning);
            }
            None => {}
        }
    }
    Ok(sockets)
}
