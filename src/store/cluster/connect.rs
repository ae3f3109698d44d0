//! Opens one connection between each pair of processes, and compares what they are about to do.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use socket2::{SockRef, TcpKeepalive};

use super::Hosts;
use crate::error::{Error, Result};
use crate::run::{Control, Halt};
use crate::store::checkpoint::Identity;

/// How long the processes may take to appear.
const PATIENCE: Duration = Duration::from_secs(120);
const ATTEMPT: Duration = Duration::from_millis(500);
const GREETING_TIME: Duration = Duration::from_secs(10);
const GREETING_BYTES: u32 = 1 << 16;

#[derive(Serialize, Deserialize)]
struct Greeting {
    version: String,
    rank: usize,
    identity: Identity,
    /// The options on which all processes must agree.
    options: String,
}

/// Both sides speak first, so both can name a mismatch.
fn greet(socket: &mut TcpStream, own: &Greeting) -> std::io::Result<Greeting> {
    socket.set_nonblocking(false)?;
    socket.set_nodelay(true)?;
    socket.set_read_timeout(Some(GREETING_TIME))?;
    let text = serde_json::to_vec(own)?;
    socket.write_all(&[&(text.len() as u32).to_le_bytes(), &text[..]].concat())?;
    let mut length = [0; 4];
    socket.read_exact(&mut length)?;
    let mut text = vec![0; u32::from_le_bytes(length).min(GREETING_BYTES) as usize];
    socket.read_exact(&mut text)?;
    socket.set_read_timeout(None)?;
    // A machine that dies sends no goodbye; these make its connection fail within about 20 s.
    let probes =
        TcpKeepalive::new().with_time(Duration::from_secs(5)).with_interval(Duration::from_secs(5)).with_retries(3);
    SockRef::from(&*socket).set_tcp_keepalive(&probes)?;
    #[cfg(target_os = "linux")]
    SockRef::from(&*socket).set_tcp_user_timeout(Some(Duration::from_secs(20)))?;
    Ok(serde_json::from_slice(&text)?)
}

fn disagreement(own: &Greeting, other: &Greeting) -> Option<Error> {
    let difference = if other.version != own.version {
        format!("sdg {}, not {}", other.version, own.version)
    } else {
        let options = || {
            (other.options != own.options).then(|| format!("other options ({}, not {})", other.options, own.options))
        };
        own.identity.difference(&other.identity).or_else(options)?
    };
    Some(
        Error::new(format!("rank {} holds {difference}", other.rank))
            .help("run the same command on the same grammar everywhere"),
    )
}

fn dial(address: &str) -> std::io::Result<TcpStream> {
    let mut outcome = Err(std::io::ErrorKind::AddrNotAvailable.into());
    for address in address.to_socket_addrs()? {
        outcome = outcome.or_else(|_| TcpStream::connect_timeout(&address, ATTEMPT));
    }
    outcome
}

/// Each process calls the lower ranks and is called by the higher. Its own place stays empty.
pub(super) fn connect_all(
    hosts: &Hosts,
    identity: &Identity,
    options: &str,
    control: &Control,
) -> Result<Vec<Option<TcpStream>>, Halt> {
    let Hosts { addresses, rank } = hosts;
    let own = Greeting {
        version: env!("CARGO_PKG_VERSION").into(),
        rank: *rank,
        identity: identity.clone(),
        options: options.into(),
    };
    let listen =
        || TcpListener::bind(&addresses[*rank]).and_then(|listener| listener.set_nonblocking(true).map(|()| listener));
    let listener = (rank + 1 < addresses.len()).then(listen).transpose();
    let listener =
        listener.map_err(|cause| Error::new(format!("rank {rank} cannot listen on {}: {cause}", addresses[*rank])))?;
    let mut sockets: Vec<Option<TcpStream>> = addresses.iter().map(|_| None).collect();
    let (began, mut mismatch) = (Instant::now(), None::<(Error, Instant)>);
    while let Some(missing) = (0..sockets.len()).find(|&other| other != *rank && sockets[other].is_none()) {
        if let Some(limit) = control.reached() {
            return Err(Halt::Limit(limit));
        }
        // After a mismatch the rest still get a moment to call, so that they hear of it too.
        if mismatch.as_ref().is_some_and(|(_, found)| found.elapsed() > GREETING_TIME) {
            break;
        }
        if began.elapsed() > PATIENCE {
            return Err(Error::new(format!(
                "rank {missing} at {} did not appear within {} s",
                addresses[missing],
                PATIENCE.as_secs()
            ))
            .into());
        }
        let socket = match &listener {
            Some(listener) if missing > *rank => listener.accept().map(|(socket, _)| socket),
            _ => dial(&addresses[missing]),
        };
        let Ok((other, socket)) = socket.and_then(|mut socket| Ok((greet(&mut socket, &own)?, socket))) else {
            std::thread::sleep(Duration::from_millis(5));
            continue;
        };
        mismatch = mismatch.or_else(|| Some((disagreement(&own, &other)?, Instant::now())));
        match sockets.get_mut(other.rank) {
            Some(place @ None) if other.rank != *rank => *place = Some(socket),
            _ if mismatch.is_some() => {}
            _ => return Err(Error::new(format!("two processes have rank {}", other.rank)).into()),
        }
    }
    mismatch.map_or(Ok(sockets), |(error, _)| Err(error.into()))
}
