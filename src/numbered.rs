//! Sets and maps that number their keys in order of arrival.

pub(crate) type Numbered<T> = indexmap::IndexSet<T, foldhash::fast::RandomState>;
pub(crate) type NumberedMap<K, V> = indexmap::IndexMap<K, V, foldhash::fast::RandomState>;
