//! A socket for timely's threads that reports a broken connection, on which timely itself would panic.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use parking_lot::Mutex;
use timely::communication::allocator::zero_copy::stream::Stream;

#[derive(Default)]
pub(super) struct Health {
    /// The ranks that will send no more, in the order in which that showed.
    silent: Mutex<Vec<usize>>,
    /// Connections on which this process has sent its last byte.
    flushed: AtomicUsize,
}

impl Health {
    pub fn first_lost(&self) -> Option<usize> {
        self.silent.lock().first().copied()
    }

    pub fn all_closed(&self, peers: usize) -> bool {
        self.silent.lock().len() == peers && self.flushed.load(Ordering::Relaxed) == peers
    }
}

pub(super) struct Link {
    socket: TcpStream,
    rank: usize,
    health: Arc<Health>,
}

impl Link {
    pub fn new(socket: TcpStream, rank: usize, health: Arc<Health>) -> Self {
        Self { socket, rank, health }
    }
}

impl Read for Link {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.socket.read(buffer) {
                Ok(count @ 1..) => return Ok(count),
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                _ => break,
            }
        }
        self.health.silent.lock().push(self.rank);
        loop {
            std::thread::park();
        }
    }
}

impl Write for Link {
    /// Writing to a lost peer seems to succeed; the reading side reports the loss.
    fn write(&mut self, buffer: &[u8]) -> io::Result<usize> {
        if self.socket.write_all(buffer).is_err() {
            let _ = self.socket.shutdown(Shutdown::Both);
        }
        Ok(buffer.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for Link {
    fn try_clone(&self) -> io::Result<Self> {
        Ok(Self::new(self.socket.try_clone()?, self.rank, self.health.clone()))
    }

    fn set_nonblocking(&self, nonblocking: bool) -> io::Result<()> {
        self.socket.set_nonblocking(nonblocking)
    }

    fn shutdown(&self, how: Shutdown) -> io::Result<()> {
        let _ = self.socket.shutdown(how);
        self.health.flushed.fetch_add(1, Ordering::Relaxed);
        Ok(())
    }
}
