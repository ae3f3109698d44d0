//! Writes an answer's certificate. In a cluster rank 0 does, and the others send it their states a batch at a time.

use std::cell::RefCell;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::automaton::packed::Layout;
use crate::checker::Claim;
use crate::engine::Problem;
use crate::engine::bfs::visit_packed;
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::Word;
use crate::proof::{self, ClosedSet, Evidence, StateVisitor};
use crate::run::{Control, Halt, Limit};
use crate::store::Store;
use crate::store::cluster::Cluster;

const BATCH_WORDS: usize = 1 << 17;

/// What rank 0 tells the others. All but the first end the exchange.
#[derive(Serialize, Deserialize)]
enum Request {
    StatesOf(usize),
    Written,
    Cut(Limit),
    Failed(String),
}

fn ask(cluster: &mut Cluster, request: Option<Request>) -> Result<Option<Request>> {
    Ok(cluster.gather(&request)?.swap_remove(0))
}

/// The states of the ranks after 0.
struct Elsewhere<'e>(RefCell<&'e mut Cluster>, &'e Layout);

impl ClosedSet for Elsewhere<'_> {
    fn for_each(&self, visit: &mut StateVisitor<'_>) -> Result<()> {
        let (cluster, mut rank) = (&mut **self.0.borrow_mut(), 1);
        while rank < cluster.processes() {
            ask(cluster, Some(Request::StatesOf(rank)))?;
            let ((), states) = cluster.exchange(&(), Vec::new())?.swap_remove(rank);
            visit_packed(self.1, &states, visit)?;
            rank += usize::from(states.is_empty());
        }
        Ok(())
    }
}

/// The part of every rank after 0. It ends as the writing does, so that all report the same.
pub(super) fn serve(cluster: &mut Cluster, share: Option<&Store>) -> Result<(), Halt> {
    let mut pieces = share.iter().flat_map(|store| (0..store.pieces.len()).map(move |piece| (store, piece)));
    loop {
        let is_asked = match ask(cluster, None)? {
            Some(Request::StatesOf(rank)) => rank == cluster.rank(),
            Some(Request::Cut(limit)) => return Err(Halt::Limit(limit)),
            Some(Request::Failed(cause)) => {
                return Err(Error::of(ErrorKind::Cluster, format!("on rank 0: {cause}")).into());
            }
            Some(Request::Written) | None => return Ok(()),
        };
        let mut states = Vec::new();
        while let Some((store, piece)) = (is_asked && states.len() < BATCH_WORDS).then(|| pieces.next()).flatten() {
            store.read(piece, &mut states)?;
        }
        cluster.exchange(&(), vec![states])?;
    }
}

pub(super) fn write(
    path: &Path,
    problem: &Problem<'_>,
    (claim, witness, evidence): (Claim, Option<&Word>, &Evidence<'_>),
    mut cluster: Option<&mut Cluster>,
    control: &Control,
) -> Result<(), Halt> {
    let elsewhere = match (cluster.as_deref_mut(), evidence) {
        (Some(cluster), Evidence::States(..)) => Some(Elsewhere(cluster.into(), problem.packed(control)?.1)),
        _ => None,
    };
    let evidence = (evidence, elsewhere.as_ref().map(|states| states as &dyn ClosedSet));
    let written =
        crate::files::replace(path, |file| proof::write(file, problem.simplified, claim, witness, evidence, control));
    let outcome = written.or_else(|error| {
        control.check_overtime()?;
        Err(error.help(format!("the answer itself is certain: {claim}")).into())
    });
    let last = match &outcome {
        Err(Halt::Limit(limit)) => Request::Cut(*limit),
        Err(Halt::Failed(error)) => Request::Failed(error.to_string()),
        _ => Request::Written,
    };
    // A peer that is lost now takes nothing from the certificate.
    if let Some(cluster) = cluster {
        let _ = ask(cluster, Some(last));
    }
    outcome
}
