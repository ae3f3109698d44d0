//! Asks the system how much memory the process has and may have.

use std::path::Path;
use std::sync::OnceLock;

use sysinfo::{MemoryRefreshKind, System};

/// Resident bytes of this process, or 0 where the system does not say.
pub(crate) fn resident() -> u64 {
    memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem as u64)
}

/// Hands freed memory back to the system, so that it no longer counts as resident.
pub(super) fn release_freed() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call takes no pointer, and touches only blocks that are free.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// Three quarters of the least of: free memory, the cgroup's limit, the address-space limit.
pub(crate) fn default_limit() -> u64 {
    static LIMIT: OnceLock<u64> = OnceLock::new();
    *LIMIT.get_or_init(|| {
        let mut system = System::new();
        system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
        let machine = Some(system.available_memory()).filter(|&bytes| bytes > 0).map(|bytes| bytes + resident());
        let groups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
        let cgroup = cgroup_limit(Path::new("/sys/fs/cgroup"), &groups);
        [machine, cgroup, address_space_limit()].into_iter().flatten().min().unwrap_or(4 << 30) / 4 * 3
    })
}

/// The tightest limit on the way from the process's own group to the root.
/// Schedulers put a job in a nested group, which `sysinfo` does not look at.
fn cgroup_limit(root: &Path, groups: &str) -> Option<u64> {
    let limits_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (base, file) = match controllers {
            "" => (root.to_owned(), "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => (root.join("memory"), "memory.limit_in_bytes"),
            _ => return None,
        };
        let read = |group: &Path| std::fs::read_to_string(base.join(group).join(file)).ok()?.trim().parse::<u64>().ok();
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(read).min()
    };
    groups.lines().filter_map(limits_of).min()
}

/// Half of `ulimit -v`: stacks and allocator arenas take address space that is never resident.
fn address_space_limit() -> Option<u64> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    let soft = limits.lines().find_map(|line| line.strip_prefix("Max address space"))?.split_whitespace().next()?;
    soft.parse::<u64>().ok().map(|bytes| bytes / 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parent_group_can_set_the_limit() {
        let root = tempfile::tempdir().unwrap();
        let write = |group: &str, file: &str, limit: &str| {
            std::fs::create_dir_all(root.path().join(group)).unwrap();
            std::fs::write(root.path().join(group).join(file), limit).unwrap();
        };
        write("job/step", "memory.max", "max\n");
        write("job", "memory.max", "5000\n");
        write("memory/old", "memory.limit_in_bytes", "700\n");
        assert_eq!(cgroup_limit(root.path(), "0::/job/step\n"), Some(5000));
        assert_eq!(cgroup_limit(root.path(), "3:cpu:/job\n4:memory:/old\n"), Some(700));
        assert_eq!(cgroup_limit(root.path(), "0::/\n"), None);
    }
}
