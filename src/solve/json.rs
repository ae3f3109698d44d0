//! The results as JSON, with the keys that the command prints.

use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::{Answer, Exploration, Status};

impl Serialize for Answer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let witness = self.witnesses.first();
        let json = json!({
            "status": self.status,
            "max": self.max().filter(|_| self.status == Status::Exact),
            "lower": self.lower(),
            "upper": self.upper,
            "witness": witness.map(|witness| &witness.text),
            "witness_length": witness.map(|witness| witness.length),
            "shortest": witness.is_some_and(|witness| witness.shortest),
            "proof": self.proof,
            "states": self.states,
            "seconds": self.elapsed.as_secs_f64(),
            "limit": self.limit,
        });
        json.serialize(serializer)
    }
}

impl Serialize for Exploration {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let values: Map<String, Value> =
            self.values.iter().map(|(name, values)| (name.clone(), json!(values))).collect();
        let json = json!({
            "status": Status::unless(self.limit.is_some()),
            "states": self.states,
            "values": values,
            "seconds": self.elapsed.as_secs_f64(),
            "limit": self.limit,
            "state_bytes": self.state_bytes,
            "spilled_bytes": self.spilled_bytes,
            "own_states": self.own_states,
        });
        json.serialize(serializer)
    }
}
