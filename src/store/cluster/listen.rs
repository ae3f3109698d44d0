//! Chooses where a process listens: where its callers can reach it, and no wider.

use std::io;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener, ToSocketAddrs, UdpSocket};

use super::Hosts;
use crate::error::{Error, ErrorKind, Result};

fn resolve(address: &str) -> io::Result<Vec<SocketAddr>> {
    let named = |cause: io::Error| io::Error::new(cause.kind(), format!("{address}: {cause}"));
    Ok(address.to_socket_addrs().map_err(named)?.collect())
}

/// This machine's address on the way to the peer. Nothing is sent.
fn facing(peer: SocketAddr) -> io::Result<IpAddr> {
    let any: IpAddr = if peer.is_ipv4() { Ipv4Addr::UNSPECIFIED.into() } else { Ipv6Addr::UNSPECIFIED.into() };
    let socket = UdpSocket::bind((any, 0))?;
    socket.connect(peer)?;
    Ok(socket.local_addr()?.ip())
}

/// Debian and Ubuntu resolve a machine's own name to 127.0.1.1, while its peers know it by another address.
fn addresses(
    hosts: &Hosts,
    resolve: impl Fn(&str) -> io::Result<Vec<SocketAddr>>,
    facing: impl Fn(SocketAddr) -> io::Result<IpAddr>,
) -> io::Result<Vec<SocketAddr>> {
    let (host, port) = hosts.host_and_port(hosts.rank);
    if let Some(chosen) = &hosts.listen {
        let bare = chosen.trim_matches(['[', ']']).parse::<IpAddr>().map(|ip| vec![SocketAddr::new(ip, port)]);
        return bare
            .or_else(|_| resolve(&if chosen.contains(':') { chosen.clone() } else { format!("{chosen}:{port}") }));
    }
    let (own, is_loopback) =
        (resolve(&hosts.addresses[hosts.rank])?, |address: &SocketAddr| address.ip().is_loopback());
    let means_loopback =
        host.eq_ignore_ascii_case("localhost") || hosts.addresses[hosts.rank].parse::<SocketAddr>().is_ok();
    if means_loopback || !own.iter().all(is_loopback) {
        return Ok(own);
    }
    let mut chosen = std::collections::BTreeSet::new();
    for caller in &hosts.addresses[hosts.rank + 1..] {
        let found = resolve(caller)?;
        if found.iter().any(is_loopback) {
            chosen.extend(&own);
        }
        let remote = found.into_iter().filter(|address| !is_loopback(address));
        chosen.extend(remote.filter_map(|peer| facing(peer).ok()).map(|ip| SocketAddr::new(ip, port)));
    }
    Ok(chosen.into_iter().collect())
}

/// The last rank is called by no one, and opens no port.
pub(super) fn listen(hosts: &Hosts) -> Result<Vec<TcpListener>> {
    let bind_all = || {
        let (mut listeners, mut failure) = (Vec::new(), io::Error::other("no route leads to the other machines"));
        for address in addresses(hosts, resolve, facing)? {
            match TcpListener::bind(address) {
                Ok(listener) => listeners.push(listener.set_nonblocking(true).map(|()| listener)?),
                Err(cause) if cause.kind() == io::ErrorKind::AddrInUse => return Err(cause),
                Err(cause) => failure = cause,
            }
        }
        if listeners.is_empty() { Err(failure) } else { Ok(listeners) }
    };
    let own = hosts.listen.as_ref().unwrap_or(&hosts.addresses[hosts.rank]);
    (if hosts.rank + 1 < hosts.addresses.len() { bind_all() } else { Ok(Vec::new()) }).map_err(|cause| {
        Error::of(ErrorKind::Cluster, format!("rank {} cannot listen on {own}: {cause}", hosts.rank))
            .help("choose the address with --listen, or another port in the host file")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_is_loopback_only_here_listens_towards_its_callers() {
        let resolve = |address: &str| {
            let spelled = address.replace("here", "127.0.1.1").replace("far", "192.0.2.2");
            Ok(vec![spelled.replace("localhost", "127.0.0.1").parse().unwrap()])
        };
        for (file, listen, expected) in [
            ("here\nfar", None, "[192.0.2.1:2101]"),
            ("here\nhere\nfar", None, "[127.0.1.1:2101, 192.0.2.1:2101]"),
            ("here\nhere", None, "[127.0.1.1:2101]"),
            ("localhost\nfar", None, "[127.0.0.1:2101]"),
            ("127.0.0.1:7\nfar", None, "[127.0.0.1:7]"),
            ("far\nhere", None, "[192.0.2.2:2101]"),
            ("here\nfar", Some("::"), "[[::]:2101]"),
            ("here\nfar", Some("far:9"), "[192.0.2.2:9]"),
        ] {
            let hosts = Hosts { listen: listen.map(String::from), ..Hosts::parse(file, 0).unwrap() };
            let chosen = addresses(&hosts, resolve, |_| Ok([192, 0, 2, 1].into())).unwrap();
            assert_eq!(format!("{chosen:?}"), expected, "{file}");
        }
    }
}
