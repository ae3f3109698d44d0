//! A set that numbers its members in order of arrival.

pub(crate) type Numbered<T> = indexmap::IndexSet<T, foldhash::fast::RandomState>;
