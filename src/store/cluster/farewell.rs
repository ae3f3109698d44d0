//! Lets all processes end together. A launcher kills the rest as soon as one exits with anything but 0.

use std::net::{Shutdown, TcpStream};

/// Dropping it waits until every other process has dropped its own, or is gone.
#[derive(Default)]
pub(super) struct Farewell {
    /// Those of the search, on which a peer may still be waiting if this process failed.
    pub links: Vec<TcpStream>,
    /// To rank 0, or on rank 0 to each of the others.
    pub sockets: Vec<TcpStream>,
    pub is_leader: bool,
}

impl Drop for Farewell {
    fn drop(&mut self) {
        self.links.iter().for_each(|link| _ = link.shutdown(Shutdown::Write));
        for mut socket in &self.sockets {
            if !self.is_leader {
                let _ = socket.shutdown(Shutdown::Write);
            }
            let _ = std::io::copy(&mut socket, &mut std::io::sink());
        }
    }
}
